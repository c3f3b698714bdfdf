# The steps behind ./run and airchain.sh, which set $root. Each does nothing when its work is done,
# and speaks on standard error only, since standard output belongs to the command.

DENO_VERSION=2.9.6
cache=$root/.cache
bundle=$root/.bundle
export DENO_NO_UPDATE_CHECK=1

speaker=run
say() { printf '%s: %s\n' "$speaker" "$*" >&2; }
fail() {
  say "$*"
  exit 1
}

# Runs a noisy step, and shows its output only if it fails.
quietly() {
  "$@" >"$cache/setup.log" 2>&1 </dev/null && return
  tail -n 40 "$cache/setup.log" >&2
  return 1
}

# Prints the packages of the given groups.
packages_of() {
  for group; do sed -n "s/^$group //p" "$root/tools/packages.txt"; done | tr '\n' ' '
}

install_packages() {
  wanted=$(packages_of "$@")
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    say "this is not Debian, so install your system's equivalents of: $wanted"
    return
  fi
  installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' $wanted 2>/dev/null || true)
  missing=
  for package in $wanted; do
    printf '%s\n' "$installed" | grep -qxF "installed $package" || missing="$missing $package"
  done
  [ -n "$missing" ] || return 0
  say "installing system packages:$missing"
  sudo=
  if [ "$(id -u)" != 0 ]; then
    command -v sudo >/dev/null || fail "there is no sudo. As root, run: apt-get install$missing"
    sudo=sudo
  fi
  # One unreachable source fails the update, though the others may hold all that is needed.
  quietly $sudo apt-get update || true
  quietly $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
    -o DPkg::Lock::Timeout=300 $missing || fail "apt-get could not install:$missing"
}

# Sets $deno to the pinned copy, or to one on the PATH of the same major version and no older.
find_deno() {
  deno=$cache/deno-$DENO_VERSION/deno
  [ -x "$deno" ] && return
  found=$(deno -V 2>/dev/null) || return 1
  found=${found#deno }
  [ "${found%%.*}" = "${DENO_VERSION%%.*}" ] || return 1
  oldest=$(printf '%s\n' "$found" "$DENO_VERSION" | sort -t. -k2,2n -k3,3n | head -n 1)
  [ "$oldest" = "$DENO_VERSION" ] && deno=$(command -v deno)
}

install_deno() {
  command -v npm >/dev/null || fail "install npm, or put Deno $DENO_VERSION on the PATH"
  say "installing Deno $DENO_VERSION in $cache"
  quietly npm install --prefix "$cache/npm" --ignore-scripts --no-save "deno@$DENO_VERSION" ||
    fail "npm could not install deno@$DENO_VERSION"
  mkdir -p "$cache/deno-$DENO_VERSION"
  mv "$cache"/npm/node_modules/@deno/*/deno "$cache/deno-$DENO_VERSION/deno"
  rm -rf "$cache/npm"
}

# Whether $stamp is no older than these files and all that is in these folders. Starting "find" would
# take several times as long.
is_current() {
  for path; do
    [ "$path" -nt "$stamp" ] && return 1
    case $path in *.ts | *.cpp | *.h) continue ;; esac
    [ ! -d "$path" ] || is_current "$path"/* || return 1
  done
  return 0
}

is_built() {
  stamp=$root/build/built
  [ -e "$stamp" ] && is_current "$root/native" "$root/tools/packages.txt"
}

# Builds native/ in a folder, with any further arguments for CMake.
build_in() {
  folder=$1
  shift
  # CMake refuses a build folder that was made at another path.
  grep -qsxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root/native" "$folder/CMakeCache.txt" ||
    rm -rf "$folder"
  mkdir -p "$folder"
  touch "$folder/building"
  quietly cmake -S "$root/native" -B "$folder" "$@" &&
    quietly cmake --build "$folder" --parallel "$(getconf _NPROCESSORS_ONLN)" ||
    fail "the native build failed: the whole log is $cache/setup.log"
}

build_native() {
  say "building native/"
  build_in "$root/build"
  mv "$root/build/building" "$root/build/built"
}

# Deno gets esbuild from npm when it first bundles. With that done, "compile --portable" works offline.
fetch_bundler() {
  "$deno" bundle --quiet --no-config data:text/javascript, >/dev/null 2>&1 </dev/null || true
}

is_bundled() {
  stamp=$bundle/made
  [ -e "$stamp" ] || return 1
  for name in mod.ts package.json tools/package.ts broadcast cli core elements ffi graphics media \
    playout testing; do
    is_current "$root/$name" || return 1
  done
}

bundle_sources() {
  ! is_bundled || return 0
  touch "$cache/bundling"
  quietly "$deno" run -A --no-config "$root/tools/package.ts" "${bundle##*/}" || rm -rf "$bundle"
  mkdir -p "$bundle"
  mv "$cache/bundling" "$bundle/made"
}

# Sets up to run the product, and $bundled to whether $bundle holds the sources as they are now. Where
# they can't be bundled, as when one has a mistake, they are run themselves, and Deno tells what is wrong.
set_up_to_run() {
  is_bundled & # on another core, since looking at every file takes milliseconds
  set_up
  bundled=false
  if wait $! || { [ -w "$root" ] && alone bundle_sources; } && [ -e "$bundle/cli.js" ]; then
    bundled=true
  fi
}

# Runs a step while no other process runs one: two started together must not build over each other.
alone() {
  mkdir -p "$cache"
  (
    if command -v flock >/dev/null; then flock 9; fi
    "$@"
  ) 9>"$cache/setup.lock"
}

set_up_missing() {
  install_packages build "$@"
  find_deno || install_deno
  find_deno
  if ! is_built; then
    fetch_bundler
    build_native
  fi
}

# Takes the package groups that are needed beyond "build".
set_up() {
  if [ $# -gt 0 ] || ! find_deno || ! is_built; then
    alone set_up_missing "$@"
    find_deno
  fi
}

# Runs a script in this process's place, so that it gets every signal itself. cli/deno.ts gives the
# reasons for the settings.
start() {
  export MALLOC_ARENA_MAX="${MALLOC_ARENA_MAX:-1}"
  exec "$deno" run -A --no-lock --v8-flags=--min-semi-space-size=4,--max-semi-space-size=4,--heap-growing-percent=20,--no-lazy "$@"
}
