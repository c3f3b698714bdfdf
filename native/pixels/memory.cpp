// A pool of picture-sized blocks. Fresh memory costs a page fault for every 4 KB, which takes
// longer than converting the picture does.
#include <atomic>
#include <mutex>
#include <vector>

#include "common/status.h"
#include "include/pixels.h"
#include "pixels/pages.h"

namespace airchain {
namespace {

constexpr uint64_t kLargestBlock = uint64_t{1} << 31;
constexpr uint64_t kMostIdleBytes = uint64_t{256} << 20;
#ifdef __SANITIZE_ADDRESS__
constexpr size_t kMostIdleBlocks = 0;  // the sanitizer must see each block freed
#else
constexpr size_t kMostIdleBlocks = 64;
#endif
// A block that sits idle while this many others come and go was for a burst, or for another clip.
constexpr uint64_t kLongestIdle = 256;

class Pool {
 public:
  Pool() { idle_.reserve(kMostIdleBlocks + 1); }

  void* Take(uint64_t size) {
    {
      const std::lock_guard lock(mutex_);
      // The newest block is the likeliest to be in a cache.
      for (size_t i = idle_.size(); i-- > 0;) {
        if (idle_[i].size == size) return Remove(i);
      }
    }
    ++allocations;
    return TakePages(size);
  }

  void Free(void* memory, uint64_t size) {
    const std::lock_guard lock(mutex_);
    idle_.push_back({memory, size, ++freed_});
    idle_bytes_ += size;
    while (idle_bytes_ > kMostIdleBytes || idle_.size() > kMostIdleBlocks ||
           (!idle_.empty() && freed_ - idle_.front().since > kLongestIdle)) {
      const uint64_t oldest = idle_.front().size;
      FreePages(Remove(0), oldest);
    }
  }

  std::atomic<uint64_t> allocations{0};

 private:
  struct Block {
    void* memory;
    uint64_t size;
    uint64_t since;
  };

  void* Remove(size_t index) {
    const Block block = idle_[index];
    idle_.erase(idle_.begin() + index);
    idle_bytes_ -= block.size;
    return block.memory;
  }

  std::mutex mutex_;
  std::vector<Block> idle_;
  uint64_t idle_bytes_ = 0;
  uint64_t freed_ = 0;
};

// Never destroyed: worker threads may still free blocks while the process exits.
Pool& ThePool() {
  static Pool* const pool = new Pool;
  return *pool;
}

}  // namespace
}  // namespace airchain

using namespace airchain;

void* ac_memory_take(uint64_t size, ac_status* status) {
  return Guard(status, [&] {
    Require(size > 0 && size <= kLargestBlock, "a block of memory must be 1 byte to 2 GiB");
    return ThePool().Take(size);
  });
}

void ac_memory_free(void* memory, uint64_t size) { ThePool().Free(memory, size); }

void ac_memory_prepare(uint64_t size) {
  ac_status ignored;  // whoever needs the memory meets the failure
  Guard(&ignored, [&] { PreparePages(size); });
}

void ac_memory_trim() { TrimHeap(); }

uint64_t ac_memory_allocations() { return ThePool().allocations; }
