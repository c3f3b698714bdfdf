// A large picture gets huge pages, which take two or three faults in place of a thousand.
#include <malloc.h>
#include <sys/mman.h>

#include <algorithm>
#include <mutex>
#include <new>
#include <utility>

#include "pixels/pages.h"

namespace airchain {
namespace {

constexpr uint64_t kPage = 4096;
constexpr uint64_t kHugePage = uint64_t{2} << 20;
constexpr uint64_t kStretchBytes = uint64_t{96} << 20;

uint64_t RoundedUp(uint64_t size, uint64_t unit) { return (size + unit - 1) / unit * unit; }

// Addresses that blocks are cut from, one after another. So neighbours share a huge page, of which
// a 1080p picture would otherwise waste nearly half.
class Stretch {
 public:
  void* Cut(uint64_t size) {
    const std::lock_guard lock(mutex_);
    if (size > left_) Renew(std::max(RoundedUp(size, kHugePage), kStretchBytes));
    left_ -= size;
    return std::exchange(next_, next_ + size);
  }

  // Touches the huge page so far past the last block, and gives whether there is one.
  bool Touch(uint64_t ahead) {
    const std::lock_guard lock(mutex_);
    if (!next_) Renew(kStretchBytes);
    if (ahead < left_) *static_cast<volatile char*>(next_ + ahead) = 0;
    return ahead < left_;
  }

 private:
  void Renew(uint64_t size) {
    auto* const mapped = static_cast<char*>(TakeSparsePages(size + kHugePage));
    const uint64_t before = RoundedUp(uintptr_t(mapped), kHugePage) - uintptr_t(mapped);
    if (left_ > 0) munmap(next_, left_);
    if (before > 0) munmap(mapped, before);
    munmap(mapped + before + size, kHugePage - before);
    next_ = mapped + before;
    left_ = size;
    madvise(next_, size, MADV_HUGEPAGE);  // where they are off, small pages serve
  }

  std::mutex mutex_;
  char* next_ = nullptr;
  uint64_t left_ = 0;
};

// Never destroyed: a picture may be under way while the process exits.
Stretch& TheStretch() {
  static Stretch* const stretch = new Stretch;
  return *stretch;
}

}  // namespace

void* TakePages(uint64_t size) {
  if (size < kHugePage) return ::operator new (size, std::align_val_t{kPage});
  return TheStretch().Cut(RoundedUp(size, kPage));
}

void FreePages(void* memory, uint64_t size) {
  if (size < kHugePage) return ::operator delete (memory, std::align_val_t{kPage});
  munmap(memory, RoundedUp(size, kPage));
}

void PreparePages(uint64_t size) {
  for (uint64_t ahead = 0; ahead < size && TheStretch().Touch(ahead);) ahead += kHugePage;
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
