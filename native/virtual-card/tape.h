// A cassette, striped with timecode. What nobody has recorded over holds the test pattern.
#pragma once

#include <optional>

#include "virtual-card/pattern.h"

namespace airchain::card {

// The tracks of an edit, as StartExport numbers them.
constexpr uint32_t kVideoTrack = 1;
constexpr uint32_t kFirstSoundTrack = 2;
constexpr uint32_t kSoundTracks = 12;
constexpr uint32_t kAssemble = 0x4000;
constexpr uint32_t kRehearse = 0x8000;

class Tape {
 public:
  static constexpr int kHours = 11;

  // Each recorded frame is a file in `folder`.
  Tape(std::filesystem::path folder, bool drop_frame)
      : folder_(std::move(folder)), drop_frame_(drop_frame) {}

  // The frame at a position, valid until the next call. The pattern comes in `blank`'s mode.
  Signal& Read(int64_t position, const Mode& blank);
  // False if the disk is full.
  bool Write(int64_t position, const Signal& signal, uint32_t tracks);

 private:
  std::filesystem::path PathOf(int64_t position, const Mode& mode) const;

  const std::filesystem::path folder_;
  const bool drop_frame_;
  std::optional<Pattern> pattern_;
  Signal recorded_;
  std::vector<uint8_t> packed_;
  std::vector<uint8_t> pixels_;
};

}  // namespace airchain::card
