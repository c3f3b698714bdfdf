// A cable: a ring of frames in shared memory, with one writer and a few readers.
//
// In real time the writer never waits, and a reader that falls behind loses frames. A stepped
// writer waits for every reader. With no reader, nothing is copied.
#pragma once

#include "virtual-card/signal.h"

namespace airchain::card {

class CableWriter {
 public:
  // Null if the cable has a writer already.
  static std::unique_ptr<CableWriter> Open(Rack& rack, int cable, const Mode& mode, bool stepped);

  // Turns the signal on, if it is not yet, and tells whether anyone would read a frame.
  bool Listened();
  // Whether a write would cost no reader a frame. If not, it waits a little for that first.
  bool AwaitRoom();
  void Write(const Signal& signal);

 private:
  CableWriter(Rack& rack, int cable) : rack_(rack), cable_(cable), state_(rack.cable(cable)) {}

  Rack& rack_;
  const int cable_;
  CableState& state_;
  std::unique_ptr<Claim> claim_;
  std::vector<uint8_t> packed_;
  size_t committed_[kSlots] = {};
  bool warned_ = false;
};

class CableReader {
 public:
  // It starts with the next frame to be written.
  CableReader(Rack& rack, int cable);
  ~CableReader();

  int cable() const { return cable_; }
  bool Driven() const { return rack_.HasSignal(cable_); }
  bool Pending() const { return claim_ && next_ < state_.written; }
  // The next frame, if one comes within the time. It stays the next until Advance.
  const Signal* Peek(int64_t most_flicks);
  // Moves on, and tells whether the frame's pixels stayed intact until now.
  bool Advance();
  // How many frames Peek has passed over since the last call, because they were overwritten.
  int64_t TakeLost() { return std::exchange(lost_, 0); }

 private:
  bool Intact() const;

  Rack& rack_;
  const int cable_;
  CableState& state_;
  std::unique_ptr<Claim> claim_;
  int reader_ = 0;
  uint64_t next_ = 0;
  int64_t lost_ = 0;
  std::vector<uint8_t> packed_;
  Signal signal_;
};

}  // namespace airchain::card
