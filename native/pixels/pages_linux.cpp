// A large picture gets huge pages, which take two or three faults in place of a thousand.
#include <malloc.h>
#include <sys/mman.h>

#include <new>

#include "pixels/pages.h"

namespace airchain {
namespace {

constexpr std::align_val_t kPage{4096};
constexpr uint64_t kHugePage = uint64_t{2} << 20;

uint64_t RoundedUp(uint64_t size) { return (size + kHugePage - 1) / kHugePage * kHugePage; }

}  // namespace

void* TakePages(uint64_t size) {
  if (size < kHugePage) return ::operator new(size, kPage);
  size = RoundedUp(size);
  auto* const mapped = static_cast<char*>(
      mmap(nullptr, size + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  const uint64_t before = RoundedUp(uintptr_t(mapped)) - uintptr_t(mapped);
  if (before > 0) munmap(mapped, before);
  munmap(mapped + before + size, kHugePage - before);
  madvise(mapped + before, size, MADV_HUGEPAGE);  // where they are off, small pages serve
  return mapped + before;
}

void FreePages(void* memory, uint64_t size) {
  if (size < kHugePage) return ::operator delete(memory, kPage);
  munmap(memory, RoundedUp(size));
}

// From the heap it would lie over pages that others had touched, and keep them in memory.
void* TakeSparsePages(uint64_t size) {
  void* mapped = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  return mapped;
}

void FreeSparsePages(void* memory, uint64_t size) { munmap(memory, size); }

void TrimHeap() { malloc_trim(0); }

}  // namespace airchain
