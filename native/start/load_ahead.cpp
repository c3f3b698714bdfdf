#include <dlfcn.h>
#include <pthread.h>

#include <atomic>
#include <cstdlib>
#include <cstring>

#include "include/start.h"

namespace {

// The loader looks for each symbol in all the libraries that are opened together, and FFmpeg has
// over a hundred. Opened one at a time, each with only what it needs, they take a quarter less.
constexpr const char* kParts[] = {AIRCHAIN_FFMPEG_NEEDS nullptr};

pthread_t loader;
std::atomic<bool> exiting{false};

void* Load(void* path) {
  for (const char* const* part = kParts; *part && !exiting; ++part) dlopen(*part, RTLD_LAZY);
  if (!exiting) dlopen(static_cast<char*>(path), RTLD_LAZY);
  std::free(path);
  return nullptr;
}

// No library may start while the others are being shut down.
void StopLoading() {
  exiting = true;
  pthread_join(loader, nullptr);
}

}  // namespace

// A new thread starts on an idle core, where one of Deno's that is woken may queue behind its
// caller.
void ac_load_ahead(const char* path) {
  static std::atomic_flag begun = ATOMIC_FLAG_INIT;
  if (begun.test_and_set()) return;
  char* const name = strdup(path);
  if (name && pthread_create(&loader, nullptr, Load, name) == 0)
    std::atexit(StopLoading);
  else
    std::free(name);
}
