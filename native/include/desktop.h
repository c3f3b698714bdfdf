// A window and a sound card, on SDL2. An object takes one call at a time, from any thread: the
// windows are served by one thread of the shim's own, as SDL requires.
#pragma once

#include "picture.h"

typedef struct ac_window ac_window;
typedef struct ac_speaker ac_speaker;

typedef enum {
  AC_WINDOW_CLOSED = 0,
  AC_WINDOW_DAMAGED = 1,  // it has been uncovered or resized: x and y are its size
  AC_WINDOW_POINTER_MOVE = 2,
  AC_WINDOW_POINTER_DOWN = 3,
  AC_WINDOW_POINTER_UP = 4,
  AC_WINDOW_KEY_DOWN = 5,
  AC_WINDOW_KEY_UP = 6,
} ac_window_action;

typedef struct {
  ac_window_action action;
  int32_t x;
  int32_t y;
  int32_t button;  // 0 is the main one
  char key[32];
} ac_window_event;

// Opens a window, or with `foreign` draws into that one. Its first event gives its size.
AC_SLOW ac_window* ac_window_open(const char* title, int32_t width, int32_t height,
                                  uint64_t foreign, ac_status* status);
// Copies a BGRA picture to a place in the window.
AC_SLOW void ac_window_show(ac_window* window, const ac_picture* picture, int32_t x, int32_t y,
                            ac_status* status);
// Gives false when no event is waiting. It may be called during another call.
AC_API bool ac_window_take(ac_window* window, ac_window_event* event);
AC_API void ac_window_free(ac_window* window);

// The name of a sound card, which lasts until the next call, or null past the last.
AC_API const char* ac_speaker_name(int32_t index, ac_status* status);
// Opens a sound card for interleaved floats, paused. An empty name is the system's default.
AC_SLOW ac_speaker* ac_speaker_open(const char* name, int32_t rate, int32_t channels,
                                    ac_status* status);
AC_API void ac_speaker_queue(ac_speaker* speaker, const float* samples, int32_t count,
                             ac_status* status);
// The floats that it has yet to play.
AC_API int32_t ac_speaker_waiting(ac_speaker* speaker);
AC_API void ac_speaker_pause(ac_speaker* speaker, bool paused);
AC_API void ac_speaker_free(ac_speaker* speaker);
