// The sound that an output has been given, each run of samples at its place in the stream.
#pragma once

#include <cstdint>
#include <deque>
#include <vector>

namespace airchain::card {

class SoundQueue {
 public:
  static constexpr uint32_t kCapacity = 48'000;  // sample frames

  // No channels means no sound output.
  void Reset(uint32_t channels, uint32_t bits);
  void Clear();
  uint32_t channels() const { return channels_; }
  uint32_t frame_bytes() const { return channels_ * bits_ / 8; }
  uint32_t buffered() const { return buffered_; }
  // Where the last run ends, or `otherwise` if there is none.
  int64_t End(int64_t otherwise) const;
  // Gives how many sample frames there was room for.
  uint32_t Add(const void* samples, uint32_t count, int64_t position);
  // Gives that span as embedded sound has it, in 24 bits with silence in the gaps, and forgets all
  // before its end. `sound` may be null.
  void Take(int64_t position, uint32_t count, std::vector<int32_t>* sound);

 private:
  struct Run {
    int64_t position;
    uint32_t count;
    uint32_t used;
    std::vector<uint8_t> bytes;
  };

  uint32_t channels_ = 0;
  uint32_t bits_ = 0;
  uint32_t buffered_ = 0;
  std::deque<Run> runs_;
  std::vector<std::vector<uint8_t>> spare_;
};

}  // namespace airchain::card
