#include "virtual-card/tape.h"

#include <algorithm>
#include <fstream>

namespace airchain::card {

// A position means something only at one rate and in one way of counting.
std::filesystem::path Tape::PathOf(int64_t position, const Mode& mode) const {
  return folder_ /
         (std::to_string(mode.duration()) + (drop_frame_ ? "d" : "n") + std::to_string(position));
}

Signal& Tape::Read(int64_t position, const Mode& blank) {
  std::ifstream file(PathOf(position, blank), std::ios::binary);
  const auto read = [&](void* to, size_t size) {
    return bool(file.read(static_cast<char*>(to), size));
  };
  if (uint32_t size = 0; read(&size, sizeof size) && size <= kMostPackedBytes) {
    packed_.resize(size);
    if (read(packed_.data(), size) && UnpackSignal(packed_, recorded_)) {
      pixels_.resize(recorded_.shape.bytes());
      recorded_.pixels = read(pixels_.data(), pixels_.size()) ? pixels_.data() : nullptr;
      Label(recorded_, position, drop_frame_);
      return recorded_;
    }
  }
  if (!pattern_ || &pattern_->mode() != &blank) pattern_.emplace(blank);
  return pattern_->Frame(position, drop_frame_);
}

bool Tape::Write(int64_t position, const Signal& signal, uint32_t tracks) {
  if (tracks & kRehearse) return true;
  const Mode& mode = *FindMode(signal.mode);
  Signal edited = signal;
  if (!(tracks & kAssemble)) {
    const Signal& old = Read(position, mode);
    if (!(tracks & kVideoTrack)) edited = old;
    edited.channels = std::max(old.channels, signal.channels);
    edited.sound.assign(signal.samples() * edited.channels, 0);
    for (uint32_t channel = 0; channel < edited.channels; channel++) {
      const bool inserted = channel < kSoundTracks && tracks & kFirstSoundTrack << channel;
      const Signal& from = inserted ? signal : old;
      for (size_t i = 0; channel < from.channels && from.samples() && i < signal.samples(); i++) {
        // The two may be a sample apart in length.
        const size_t sample = std::min(i, from.samples() - 1);
        edited.sound[i * edited.channels + channel] = from.sound[sample * from.channels + channel];
      }
    }
  }
  PackSignal(edited, packed_);
  const auto size = uint32_t(packed_.size());
  std::error_code ignored;
  std::filesystem::create_directory(folder_, ignored);
  std::ofstream file(PathOf(position, mode), std::ios::binary);
  file.write(reinterpret_cast<const char*>(&size), sizeof size);
  file.write(reinterpret_cast<const char*>(packed_.data()), size);
  if (edited.pixels) file.write(reinterpret_cast<const char*>(edited.pixels), edited.shape.bytes());
  return bool(file.flush());
}

}  // namespace airchain::card
