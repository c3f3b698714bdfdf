#!/bin/sh
# Starts a portable Airchain tool. Keep it beside _files, and link to it from anywhere.
set -eu

self=$0
[ ! -L "$self" ] || self=$(readlink -f -- "$self")
case $self in */*) ;; *) self=./$self ;; esac
files=$(CDPATH='' cd -P -- "${self%/*}/_files" && pwd)

# The machine's glibc suits its drivers and name services best, so the tool's own is used only where
# that is older or missing. Giving the path to the loader keeps it from programs that the tool starts.
glibc=$(getconf GNU_LIBC_VERSION 2>/dev/null) || glibc=0.0
glibc=${glibc#*.}
loader=@SYSTEM_LOADER@
libraries='$ORIGIN/lib'
if [ "${glibc%%.*}" -lt @GLIBC_MINOR@ ] || [ ! -x "$loader" ]; then
  loader=$files/glibc/${loader##*/}
  libraries=$libraries:'$ORIGIN/glibc'
fi

# Unless it may read everything, the tool is given its own files, in a list that commas divide.
case @READS@:$files in
  some:*,*)
    printf '%s\n' "${0##*/}: Deno can't give access to $files. Move it to a path with no comma." >&2
    exit 1
    ;;
esac

export FONTCONFIG_PATH="$files/fonts" FONTCONFIG_FILE="$files/fonts/fonts.conf"
export GDK_PIXBUF_MODULE_FILE="$files/image-loaders"
export MALLOC_ARENA_MAX="${MALLOC_ARENA_MAX:-@MALLOC_ARENA_MAX@}"
export DENO_NO_UPDATE_CHECK=1 DENO_NO_PACKAGE_JSON=1
exec "$loader" --library-path "$libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}" "$files/deno" run \
  --quiet --no-config --no-prompt --cached-only @FLAGS@ "$files/script/main.mjs" "$@"
