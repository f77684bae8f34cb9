#!/bin/sh
# From a fresh Debian machine to a result: installs what is missing, builds in build/, and runs it.
set -eu

usage() {
  cat <<'END'
usage: cmake/run.sh demo [OPTION...]   build the flipq program and run `flipq demo OPTION...`
       cmake/run.sh test [OPTION...]   configure with CMake's OPTIONs, build everything and run the tests
END
}

root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
build=$root/build
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}

install_with() {
  sh "$root/cmake/install-packages.sh" g++ cmake ninja-build tzdata \
    libeigen3-dev libboost-dev libcli11-dev libarchive-dev zlib1g-dev libcctz-dev libsimdjson-dev libexpat1-dev "$@"
}

configure() {
  # Unlike -G, the variable yields to the generator of a build folder that already exists.
  CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja} cmake -S "$root" -B "$build" \
    -DCMAKE_UNITY_BUILD=ON -DFLIPQ_BUILD_PROGRAM=ON "$@"
}

case ${1:-} in
  demo)
    shift
    install_with
    configure -DFLIPQ_BUILD_TESTS=OFF -DFLIPQ_BUILD_EXAMPLES=OFF
    cmake --build "$build" --parallel "$jobs" --target flipq
    exec "$build/bin/flipq" demo "$@"
    ;;
  test)
    shift
    install_with catch2 git python3
    configure -DFLIPQ_BUILD_TESTS=ON -DFLIPQ_BUILD_EXAMPLES=ON "$@"
    cmake --build "$build" --parallel "$jobs"
    exec ctest --test-dir "$build" --parallel "$jobs" --output-on-failure --no-tests=error
    ;;
  -h | --help)
    usage
    ;;
  *)
    usage >&2
    exit 2
    ;;
esac
