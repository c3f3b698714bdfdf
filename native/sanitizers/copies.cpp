// FFmpeg, GLib and Pango order their threads in ways that ThreadSanitizer can't see, so it is told
// to pass over what libraries copy and free. GCC's then passes over our copies too. The linker
// sends those here, where they count again.
#include <cstddef>

extern "C" {

void __tsan_read_range(void* memory, long size);
void __tsan_write_range(void* memory, long size);
void* __real_memmove(void* to, const void* from, size_t size);
void* __real_memset(void* to, int byte, size_t size);

void* __wrap_memmove(void* to, const void* from, size_t size) {
  __tsan_read_range(const_cast<void*>(from), size);
  __tsan_write_range(to, size);
  return __real_memmove(to, from, size);
}

void* __wrap_memcpy(void* to, const void* from, size_t size) {
  return __wrap_memmove(to, from, size);
}

void* __wrap_memset(void* to, int byte, size_t size) {
  __tsan_write_range(to, size);
  return __real_memset(to, byte, size);
}

}  // extern "C"
