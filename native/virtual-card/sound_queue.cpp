#include "virtual-card/sound_queue.h"

#include <algorithm>
#include <cstring>

namespace airchain::card {

void SoundQueue::Reset(uint32_t channels, uint32_t bits) {
  Clear();
  channels_ = channels;
  bits_ = bits;
}

void SoundQueue::Clear() {
  runs_.clear();
  buffered_ = 0;
}

int64_t SoundQueue::End(int64_t otherwise) const {
  return runs_.empty() ? otherwise : runs_.back().position + runs_.back().count;
}

uint32_t SoundQueue::Add(const void* samples, uint32_t count, int64_t position) {
  count = std::min(count, kCapacity - buffered_);
  if (count == 0) return 0;
  Run run = {position, count, 0, {}};
  if (!spare_.empty()) {
    run.bytes = std::move(spare_.back());
    spare_.pop_back();
  }
  const auto* first = static_cast<const uint8_t*>(samples);
  run.bytes.assign(first, first + size_t(count) * frame_bytes());
  const auto later = [position](const Run& other) { return other.position > position; };
  runs_.insert(std::find_if(runs_.begin(), runs_.end(), later), std::move(run));
  buffered_ += count;
  return count;
}

void SoundQueue::Take(int64_t position, uint32_t count, std::vector<int32_t>* sound) {
  if (sound) sound->assign(size_t(count) * channels_, 0);
  for (Run& run : runs_) {
    if (run.position >= position + count) break;
    const int64_t from = std::max<int64_t>(run.used, position - run.position);
    const int64_t to = std::clamp<int64_t>(position + count - run.position, run.used, run.count);
    for (int64_t i = from * channels_; sound && i < to * channels_; i++) {
      uint32_t value = 0;
      std::memcpy(&value, &run.bytes[i * bits_ / 8], bits_ / 8);
      (*sound)[i + (run.position - position) * channels_] = int32_t(value << (32 - bits_) & ~255u);
    }
    buffered_ -= uint32_t(to) - run.used;
    run.used = uint32_t(to);
  }
  for (; !runs_.empty() && runs_.front().used == runs_.front().count; runs_.pop_front()) {
    spare_.push_back(std::move(runs_.front().bytes));
  }
}

}  // namespace airchain::card
