#!/bin/sh
# The airchain command of an installed package, which comes with its shim built.
set -eu

self=$(readlink -f -- "$0")
root=${self%/tools/*}
[ ! -x "$root/run" ] || exec "$root/run" "$@" # npm has linked to a checkout
. "$root/tools/setup.sh"
speaker=airchain

# npm puts Deno beside the package, or inside it. Its own "deno" command would start Node first.
for deno in "$root"/node_modules/@deno/*/deno "$root"/../@deno/*/deno; do
  [ ! -x "$deno" ] || break
done
[ -x "$deno" ] || find_deno || fail "put Deno $DENO_VERSION or a later 2.x on the PATH"
[ -f "$root/dist/cli.js" ] || fail 'npm did not run "prepare". Install a tarball from "npm pack"'

shim_loads() {
  found=$(ldd "$root"/build/lib/*.so 2>&1) || return 1
  case $found in *"not found"*) return 1 ;; esac
}

# A package that was built on another system is built again for this one, once.
mend_shim() {
  shim_loads || install_packages build
  shim_loads && return
  say "building the shim for this machine"
  build_in "$cache/build"
  mkdir -p "$root/build"
  rm -rf "$root/build/lib"
  mv "$cache/build/lib" "$root/build/lib"
  rm -rf "$cache/build"
}

if [ "${1:-}" = setup ]; then
  if ! shim_loads; then
    [ -w "$root" ] || fail "can't write in $root. Run this as the user who installed it"
    alone mend_shim
  fi
  fetch_bundler
  say "the libraries are in place"
  exit
fi

start --quiet --no-config "$root/dist/cli.js" "$@"
