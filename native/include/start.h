// What shortens the time before a first frame. Nothing depends on it, and only Linux has it.
#pragma once

#include "base.h"

// Starts to load a library that needs FFmpeg, on a thread of its own. It is never unloaded, and a
// failure is left for the real load to meet. Only the first call does anything. Any thread.
//
// It returns at once, but is marked as slow: Deno's first slow call of any kind needs the loader's
// lock, and must have had it before this takes it.
AC_SLOW void ac_load_ahead(const char* path);
