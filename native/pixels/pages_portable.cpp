#include <new>

#include "pixels/pages.h"

namespace airchain {

constexpr std::align_val_t kPage{4096};

void* TakePages(uint64_t size) { return ::operator new(size, kPage); }

void FreePages(void* memory, uint64_t) { ::operator delete(memory, kPage); }

void PreparePages(uint64_t) {}

void* TakeSparsePages(uint64_t size) { return TakePages(size); }

void FreeSparsePages(void* memory, uint64_t size) { FreePages(memory, size); }

void TrimHeap() {}

}  // namespace airchain
