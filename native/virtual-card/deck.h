// A tape deck's mechanism, and its end of the Sony 9-pin protocol.
#pragma once

#include "virtual-card/signal.h"

namespace airchain::card {

using Bytes = std::vector<uint8_t>;

// The second byte of each transport command, whose first is 0x20 plus the count of its data.
enum Motion : uint8_t {
  kStop = 0x00,
  kPlay = 0x01,
  kRecord = 0x02,
  kStandbyOff = 0x04,
  kStandbyOn = 0x05,
  kEject = 0x0F,
  kFastForward = 0x10,
  kJog = 0x11,
  kVariable = 0x12,
  kShuttle = 0x13,
  kStep = 0x14,
  kReverse = 0x10,  // added to each of the five before it
  kCue = 0x31,
};

class Deck {
 public:
  // It takes up where the last program left it, with the tape as far on as it has run since.
  Deck(Unit& unit, const Mode& mode, bool drop_frame);
  // Leaves the mechanism as it is for the next program, if this one has moved it.
  ~Deck();

  // The reply to a command, both without their checksums.
  Bytes Answer(const Bytes& command);
  // Moves the tape on by that many frames' time.
  void Run(double frames);
  void Locate(int64_t position);

  const Mode& mode() const { return mode_; }
  bool drop_frame() const { return drop_frame_; }
  int64_t position() const { return int64_t(position_); }
  int64_t length() const { return length_; }
  Motion motion() const { return motion_; }
  double speed() const { return speed_; }
  // Above 30 frames a second, a label stands for two frames.
  TimecodeWord Timecode() const;
  uint32_t LabelAt(int64_t position) const;
  // -1 if no frame has that label.
  int64_t PositionOf(uint32_t bcd) const;

 private:
  bool Move(const Bytes& command);
  Bytes Status(uint8_t range) const;

  Unit& unit_;
  const Mode& mode_;
  const bool drop_frame_;
  const int share_;
  const int64_t length_;
  double position_;
  Motion motion_ = kStop;  // never with kReverse, which is in the speed's sign
  double speed_ = 0;
  int64_t cue_ = 0;
  bool standby_ = true;
  bool moved_ = false;
};

}  // namespace airchain::card
