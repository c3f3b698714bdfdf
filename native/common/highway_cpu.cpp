// The two functions that Highway's headers expect of its library, for GCC on x86-64 where there is
// no such library. The compiler's own test also asks whether the system saves the wide registers.
#include <hwy/targets.h>

#include <cstdio>
#include <cstdlib>

namespace hwy {

// Each target needs what its HWY_TARGET_STR in hwy/ops/set_macros-inl.h names.
int64_t SupportedTargets() {
  __builtin_cpu_init();
  const bool ciphers = __builtin_cpu_supports("aes") && __builtin_cpu_supports("pclmul");
  return HWY_SCALAR | HWY_EMU128 | (__builtin_cpu_supports("ssse3") ? HWY_SSSE3 : 0) |
         (ciphers && __builtin_cpu_supports("x86-64-v2") ? HWY_SSE4 : 0) |
         (ciphers && __builtin_cpu_supports("x86-64-v3") ? HWY_AVX2 : 0) |
         (ciphers && __builtin_cpu_supports("x86-64-v4") ? HWY_AVX3 : 0);
}

void Abort(const char* file, int line, const char*, ...) {
  std::fprintf(stderr, "airchain: an assertion of Highway's failed at %s:%d\n", file, line);
  std::abort();
}

}  // namespace hwy
