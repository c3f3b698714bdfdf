#!/bin/sh
# Cross-builds the DLLs with warnings as errors, and runs tests/windows on them under Wine.
set -eu

root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
. "$root/tools/setup.sh"
find_deno
build=$cache/windows/build

export WINEPREFIX="$cache/windows/wine" WINEARCH=win64 LC_ALL=C.UTF-8
# Otherwise Wine offers to download .NET and a browser, and adds to the user's menus.
export WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='

if [ "${1:-}" = --on-display ]; then
  shift
  trap 'wineserver -k || true' EXIT # ends this prefix's programs, and no others
  [ -e "$WINEPREFIX/made" ] || say "preparing Wine in $WINEPREFIX"
  wineserver -k || true
  mkdir -p "$WINEPREFIX"
  wineserver -p 60
  quietly wineboot || fail "Wine won't start"
  touch "$WINEPREFIX/made"
  AIRCHAIN_WINDOWS_BUILD=$build "$deno" test -A --no-check --config "$root/deno.json" \
    "$root/tests/windows/all.ts" "$@"
  exit
fi

say "building native/ for Windows"
build_in "$build" --toolchain "$root/native/windows/mingw.cmake" -DAIRCHAIN_WERROR=ON
# Debian's Wine now and then finds its heap where Windows' fixed pages must go, unless addresses are
# left unrandomised. Where that is not allowed, tests/windows starts its program again.
steady='setarch --addr-no-randomize'
$steady true 2>/dev/null || steady=
xvfb-run -a $steady sh "$0" --on-display "$@"
