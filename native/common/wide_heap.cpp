// Loading a library that has this file makes the next 50 MB of glibc's heap come in huge pages, as
// they are touched. Opening a clip otherwise costs thousands of page faults, which take longer than
// decoding its first picture.
#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>

namespace {

constexpr size_t kPage = 4096;
// Just under the largest block whose freeing teaches glibc to keep such blocks: see mallopt(3).
constexpr size_t kBlock = size_t{30} << 20;
constexpr size_t kSize = kBlock - (size_t{4} << 20);

[[gnu::constructor]] void WidenHeap() {
  // The first block is mapped apart. Once it is freed, the others come from the heap and stay in
  // it.
  void* volatile const first = std::malloc(kBlock);  // or the compiler would leave both calls out
  std::free(first);
  void* const blocks[] = {std::malloc(kSize), std::malloc(kSize)};
  for (void* block : blocks) {
    if (block) madvise(static_cast<char*>(block) - uintptr_t(block) % kPage, kSize, MADV_HUGEPAGE);
  }
  for (void* block : blocks) std::free(block);
}

}  // namespace
