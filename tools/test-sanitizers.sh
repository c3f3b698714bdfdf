#!/bin/sh
# Builds native/ with sanitizers, and runs tests/sanitizers on each build. Name "address" or
# "thread" to run one of them. Further arguments go to "deno test".
set -eu

root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
. "$root/tools/setup.sh"
find_deno

# Takes a name, the compiler's sanitizers and their runtime.
prepare() {
  here=$cache/sanitizers/$1
  say "building native/ with -fsanitize=$2"
  build_in "$here/build" -DCMAKE_BUILD_TYPE=Sanitize -DAIRCHAIN_SANITIZE="$2"

  # The runtime must be the first library in the process. LD_PRELOAD would also put it in ffmpeg
  # and every other program that a test starts, so a copy of Deno is made to depend on it.
  [ -e "$here/deno-$DENO_VERSION/deno" ] || {
    mkdir -p "$here/deno-$DENO_VERSION"
    # The runtime looks for the C++ functions that it stands in for only as it starts.
    patchelf --add-needed libstdc++.so.6 --output "$here/deno.new" "$deno"
    patchelf --add-needed "$(c++ -print-file-name="$3")" "$here/deno.new"
    mv "$here/deno.new" "$here/deno-$DENO_VERSION/deno"
  }

  # In a copy of the checkout, the product and the tests find that build and that Deno unchanged.
  rm -rf "$here/checkout"
  mkdir -p "$here/checkout/.cache"
  tar -C "$root" -c --exclude=./.git --exclude=./.cache --exclude=./build . | tar -C "$here/checkout" -x
  ln -s "$here/build" "$here/checkout/build"
  ln -s "$here/deno-$DENO_VERSION" "$here/checkout/.cache/"
  touch "$here/build/built"
}

case ${1:-} in
  address | thread) names=$1 && shift ;;
  *) names="address thread" ;;
esac
for name in $names; do
  case $name in
    address) prepare address address,undefined,float-cast-overflow libasan.so ;;
    thread)
      prepare thread thread libtsan.so
      echo 'import "../tests/sanitizers/relay.ts";' >>"$here/checkout/ffi/library.ts"
      ;;
  esac
  set -- "$root/tests/sanitizers/$name.ts" "$@"
done
exec "$deno" test -A --no-check --parallel --config "$root/deno.json" "$@"
