// A thread's own object, for types that have a destructor.
#pragma once

#ifdef __MINGW32__
#include <pthread.h>
#endif

namespace airchain {

// One value-initialised T for each thread and type, which ends with the thread.
template <class T>
T& PerThread() {
#ifdef __MINGW32__
  // MinGW frees a thread_local's memory before it runs the destructor (GCC bug 83562).
  static const pthread_key_t key = [] {
    pthread_key_t made;
    pthread_key_create(&made, [](void* object) { delete static_cast<T*>(object); });
    return made;
  }();
  if (!pthread_getspecific(key)) pthread_setspecific(key, new T());
  return *static_cast<T*>(pthread_getspecific(key));
#else
  thread_local T object{};
  return object;
#endif
}

}  // namespace airchain
