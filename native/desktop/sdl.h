// Starting SDL, and its errors as exceptions.
#pragma once

#include <SDL.h>

#include <mutex>

#include "common/status.h"

namespace airchain {

inline void CheckSdl(bool succeeded) {
  if (!succeeded) throw Error(AC_ERROR_FAILED, SDL_GetError());
}

inline void StartSdl(Uint32 subsystem) {
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");  // signals are the script's
  // The pictures are already at the window's size, so OpenGL would add only a dependency.
  SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
  SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
  if (!SDL_WasInit(subsystem)) CheckSdl(SDL_InitSubSystem(subsystem) == 0);
}

}  // namespace airchain
