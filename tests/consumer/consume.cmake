# Provides flipq by ROUTE, then configures, builds and runs the outside project, all under WORK.
#   git           FetchContent from a local git URL
#   subdirectory  add_subdirectory, on a system that seems to lack every library, so that flipq fetches its own
#   installed     find_package, after an install that is then moved; with the component feeds if FEEDS
cmake_minimum_required(VERSION 3.21)

function(run)
  execute_process(COMMAND ${ARGN} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

function(configure source binary)
  run("${CMAKE_COMMAND}" -S "${source}" -B "${binary}" -G "${GENERATOR}" --no-warn-unused-cli
      "-DCMAKE_CXX_COMPILER=${COMPILER}" -C "${WORK}/common.cmake" ${ARGN})
endfunction()

file(REMOVE_RECURSE "${WORK}")
unset(ENV{CXXFLAGS})
unset(ENV{CMAKE_BUILD_TYPE})

file(MAKE_DIRECTORY "${WORK}/boost-math/include")
file(CREATE_LINK "${BOOST}/boost" "${WORK}/boost-math/include/boost" SYMBOLIC)
file(WRITE "${WORK}/common.cmake"
     "set(CMAKE_PREFIX_PATH [[${WORK}/moved;${PREFIXES}]] CACHE STRING \"\")\n"
     "set(FETCHCONTENT_SOURCE_DIR_FLIPQ_EIGEN [[${EIGEN}]] CACHE PATH \"\")\n"
     "set(FETCHCONTENT_SOURCE_DIR_FLIPQ_BOOST_MATH [[${WORK}/boost-math]] CACHE PATH \"\")\n")

if(ROUTE STREQUAL "git")
  if(NOT GIT)
    message("Skipped: no git")
    return()
  endif()
  # A repository of its own tests the files as they are now, committed or not.
  foreach(part CMakeLists.txt cmake examples include tests)
    file(COPY "${SOURCE}/${part}" DESTINATION "${WORK}/flipq" PATTERN node_modules EXCLUDE)
  endforeach()
  # Inside a git hook these would point the commands below at the developer's own repository.
  foreach(variable GIT_DIR GIT_INDEX_FILE GIT_WORK_TREE)
    unset(ENV{${variable}})
  endforeach()
  set(git "${GIT}" -C "${WORK}/flipq" -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false)
  run(${git} init --quiet)
  run(${git} checkout --quiet -b pinned)
  run(${git} add --all)
  run(${git} commit --quiet --no-verify --message=snapshot)
  set(options "-DLOCATION=file://${WORK}/flipq")
elseif(ROUTE STREQUAL "subdirectory")
  set(options "-DLOCATION=${SOURCE}")
  foreach(package Eigen3 Boost LibArchive simdjson)
    list(APPEND options -DCMAKE_DISABLE_FIND_PACKAGE_${package}=ON)
  endforeach()
else()
  configure("${SOURCE}" "${WORK}/flipq" -DFLIPQ_BUILD_TESTS=OFF -DFLIPQ_BUILD_EXAMPLES=OFF)
  run("${CMAKE_COMMAND}" --install "${WORK}/flipq" --prefix "${WORK}/prefix")
  file(RENAME "${WORK}/prefix" "${WORK}/moved")
  set(options -DFEEDS=${FEEDS})
endif()

configure("${CMAKE_CURRENT_LIST_DIR}/project" "${WORK}/build" -DROUTE=${ROUTE} ${options})
run("${CMAKE_COMMAND}" --build "${WORK}/build" --config Debug)
run("${CMAKE_CTEST_COMMAND}" --test-dir "${WORK}/build" -C Debug --output-on-failure --no-tests=error)

execute_process(COMMAND "${CMAKE_CTEST_COMMAND}" --test-dir "${WORK}/build" -C Debug --show-only OUTPUT_VARIABLE tests)
if(NOT tests MATCHES "Total Tests: 1\n")
  message(FATAL_ERROR "flipq added tests to the consumer's:\n${tests}")
endif()

run("${CMAKE_COMMAND}" --install "${WORK}/build" --config Debug --prefix "${WORK}/consumer-prefix")
if(EXISTS "${WORK}/consumer-prefix")
  message(FATAL_ERROR "flipq added files to the consumer's install")
endif()
