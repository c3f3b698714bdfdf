// Tells ThreadSanitizer what Deno does for a slow call: all that the script did before the call
// comes before it, and the call comes before whatever follows its promise. Deno is not built with
// the sanitizer, which can't see its hand-offs. tests/sanitizers/relay.ts is the other half.
#include <sanitizer/tsan_interface.h>

#include "include/base.h"

// Each call has a baton of its own, so that two calls in flight are not ordered by it.
AC_API void* relay_begin() {
  char* const baton = new char;
  __tsan_release(baton);
  return baton;
}

AC_API void relay_end(char* baton) {
  __tsan_acquire(baton);
  delete baton;
}

// On x86-64 and AArch64, integers and doubles are passed apart, and a function ignores those that
// it doesn't take. So one signature serves for all.
using W = uint64_t;
AC_API W relay_call(W (*call)(W, W, W, W, W, W, W, W, W, W, double, double, double, double),
                    void* baton, W a, W b, W c, W d, W e, W f, W g, W h, W i, W j, double k,
                    double l, double m, double n) {
  __tsan_acquire(baton);
  const W result = call(a, b, c, d, e, f, g, h, i, j, k, l, m, n);
  __tsan_release(baton);
  return result;
}
