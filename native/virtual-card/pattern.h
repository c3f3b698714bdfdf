// The test signal of the virtual card's generator and of its unrecorded tapes.
#pragma once

#include "virtual-card/signal.h"

namespace airchain::card {

// Colour bars and a 1 kHz tone at -20 dBFS. Along the bottom, 32 cells show the frame's BCD
// timecode, white for 1, so that a picture can be matched with its label.
class Pattern {
 public:
  explicit Pattern(const Mode& mode);
  const Mode& mode() const { return mode_; }
  // The frame that many after midnight, valid until the next call.
  Signal& Frame(int64_t frame, bool drop_frame);

 private:
  const Mode& mode_;
  std::vector<uint8_t> pixels_;
  Signal signal_;
};

// Gives a signal the timecode of that frame, in the words that its mode carries.
void Label(Signal& signal, int64_t frame, bool drop_frame);

}  // namespace airchain::card
