#include "virtual-card/tap.h"

namespace airchain::card {

void Tap::Switch(bool on) {
  on_ = on;
  taken_.notify_all();
}

bool Tap::AwaitRoom() {
  constexpr size_t kMostFrames = 6;
  std::unique_lock lock(mutex_);
  return taken_.wait_for(lock, Span(20 * kMillisecond),
                         [this] { return !on_ || frames_.size() < kMostFrames; });
}

void Tap::Write(const std::shared_ptr<Unit>& unit, const Signal& signal) {
  const Mode& mode = *FindMode(signal.mode);
  const Shape shape = mode.ShapeIn(kV210);
  auto buffer = MakeBuffer(unit, shape.bytes());
  if (!buffer) return;
  auto frame = Make<Frame>(unit, shape, std::move(buffer));
  const int64_t time = signal.played * mode.duration();
  frame->Capture(mode, signal, time);
  const auto sound = Make<Sound>(unit, signal, signal.samples(), signal.channels, 32, time);
  frame->SetInterfaceProvider(IAudioInputPacket::kId, sound.get());
  const std::lock_guard lock(mutex_);
  frames_.push_back(std::move(frame));
}

Ref<Frame> Tap::Take() {
  const std::lock_guard lock(mutex_);
  if (frames_.empty()) return nullptr;
  Ref<Frame> frame = std::move(frames_.front());
  frames_.pop_front();
  taken_.notify_all();
  return frame;
}

void Tap::Clear() {
  Switch(false);
  while (Take()) continue;
}

}  // namespace airchain::card
