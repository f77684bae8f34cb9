#!/bin/sh
# Installs those of the named Debian packages that are missing, as root or through sudo.
set -eu

if ! command -v apt-get >/dev/null 2>&1; then
  echo "There is no apt-get here, so nothing is installed. On Debian this needs: $*" >&2
  exit 0
fi

missing=
for package in "$@"; do
  dpkg-query --show --showformat '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
    missing="$missing $package"
done
[ -n "$missing" ] || exit 0

sudo=
if [ "$(id -u)" -ne 0 ]; then
  if ! command -v sudo >/dev/null 2>&1; then
    echo "There is no sudo here. As root, run: apt-get install$missing" >&2
    exit 1
  fi
  sudo=sudo
fi

echo "Installing$missing"
# One unreachable third-party source fails the update, though the lists that matter did arrive.
$sudo apt-get update -qq || echo "Some package lists could not be updated; going on with the rest." >&2
# shellcheck disable=SC2086 # The list is meant to split.
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $missing
