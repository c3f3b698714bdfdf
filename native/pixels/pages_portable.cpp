#include <new>

#include "pixels/pages.h"

namespace airchain {

constexpr std::align_val_t kPage{4096};

void* TakePages(uint64_t size) { return ::operator new(size, kPage); }

void FreePages(void* memory, uint64_t) { ::operator delete(memory, kPage); }

}  // namespace airchain
