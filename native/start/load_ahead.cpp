#include <dlfcn.h>
#include <pthread.h>

#include <cstdlib>
#include <cstring>

#include "include/start.h"

// A new thread starts on an idle core, where one of Deno's that is woken may queue behind its
// caller.
void ac_load_ahead(const char* path) {
  const auto load = [](void* name) -> void* {
    dlopen(static_cast<char*>(name), RTLD_LAZY);
    std::free(name);
    return nullptr;
  };
  char* const name = strdup(path);
  pthread_t thread;
  if (name && pthread_create(&thread, nullptr, load, name) == 0)
    pthread_detach(thread);
  else
    std::free(name);
}
