#include "virtual-card/input.h"

#include <algorithm>

namespace airchain::card {

Result Input::EnableVideoInputWithAllocatorProvider(uint32_t code, uint32_t format, uint32_t flags,
                                                    IVideoBufferAllocatorProvider* provider) {
  const Mode* mode = FindMode(code);
  if (!mode || RowBytes(format, 1) == 0 || flags & ~kDetectFormat) return kInvalidArgument;
  if (unit_->Is(AC_VIRTUAL_UNPLUGGED)) return kFail;
  SharedMemory& memory = unit_->rack->memory();
  if (unit_->Is(AC_VIRTUAL_HALF_DUPLEX) && memory.IsClaimed(WriterClaim(unit_->index))) {
    return kAccessDenied;
  }
  const Shape shape = mode->ShapeIn(format);
  Ref<IVideoBufferAllocator> buffers;
  if (provider &&
      provider->GetVideoBufferAllocator(uint32_t(shape.bytes()), shape.width, shape.height,
                                        shape.row_bytes, format, buffers.Receive()) != kOk) {
    return kOutOfMemory;
  }
  std::unique_lock lock(mutex_);
  if (setup_.streams == kRunning) return kAccessDenied;
  const bool first = !claim_;
  if (first && !(claim_ = memory.TryClaim(InputClaim(unit_->index)))) return kAccessDenied;
  setup_.mode = mode;
  setup_.format = format;
  setup_.flags = flags;
  std::swap(setup_.buffers, buffers);
  unit_->input_mode = code;
  unit_->input_format = format;
  const auto allocator = setup_.allocator;
  lock.unlock();
  if (!first) return kOk;
  if (allocator) allocator->Commit();
  announced_ = {code, format != kV210 && format != kUyvy};
  thread_.Start([self = Ref<Input>(this)] { return self->Tick(); });
  return kOk;
}

Result Input::DisableVideoInput() {
  if (!Copy(setup_.mode)) return kOk;
  StopStreams();
  thread_.Stop();
  if (const auto allocator = Copy(setup_.allocator)) allocator->Decommit();
  Keep(setup_.buffers, static_cast<IVideoBufferAllocator*>(nullptr));
  const std::lock_guard lock(mutex_);
  setup_.mode = nullptr;
  unit_->input_mode = 0;
  claim_.reset();
  return kOk;
}

Result Input::EnableAudioInput(uint32_t rate, uint32_t bits, uint32_t channels) {
  if (!IsSoundFormat(rate, bits, channels)) return kInvalidArgument;
  const std::lock_guard lock(mutex_);
  setup_.channels = channels;
  setup_.bits = bits;
  return kOk;
}

Result Input::DisableAudioInput() {
  const std::lock_guard lock(mutex_);
  setup_.channels = 0;
  return kOk;
}

Result Input::StartStreams() {
  {
    const std::lock_guard lock(mutex_);
    if (!setup_.mode || setup_.streams == kRunning) return kAccessDenied;
    if (unit_->Is(AC_VIRTUAL_UNPLUGGED)) return kFail;
  }
  // The cable is joined before this returns, so that no frame sent afterwards is missed.
  const std::lock_guard delivering(delivering_);
  if (!feed_) feed_.emplace(*unit_);
  frames_ = 0;
  const std::lock_guard lock(mutex_);
  blank_due_ = Now() + setup_.mode->duration();
  setup_.streams = kRunning;
  thread_.Wake();
  return kOk;
}

Result Input::StopStreams() {
  {
    const std::lock_guard lock(mutex_);
    if (std::exchange(setup_.streams, kStopped) == kStopped) return kAccessDenied;
  }
  const std::lock_guard delivering(delivering_);
  if (!announcing_) feed_.reset();
  return kOk;
}

Result Input::PauseStreams() {
  const std::lock_guard lock(mutex_);
  if (setup_.streams == kStopped) return kAccessDenied;
  setup_.streams = setup_.streams == kPaused ? kRunning : kPaused;
  thread_.Wake();
  return kOk;
}

Result Input::GetHardwareReferenceClock(int64_t scale, int64_t* time, int64_t* in_frame,
                                        int64_t* per_frame) {
  const Mode* mode = Copy(setup_.mode);
  if (!mode || scale <= 0 || unit_->Is(AC_VIRTUAL_UNPLUGGED)) return kFail;
  const int64_t now = Now();
  if (in_frame) *in_frame = Rescale(now % mode->duration(), kFlicks, scale);
  if (per_frame) *per_frame = Rescale(mode->duration(), kFlicks, scale);
  return Give(time, Rescale(now, kFlicks, scale));
}

int64_t Input::Tick() {
  constexpr int64_t kPatience = 10 * kMillisecond;
  if (Copy(setup_.streams) != kRunning) return Loop::kUntilWoken;
  const std::lock_guard delivering(delivering_);
  const Setup setup = Copy(setup_);
  if (setup.streams != kRunning || !feed_) return 0;
  if (unit_->Is(AC_VIRTUAL_UNPLUGGED)) return kPatience;

  const Signal* signal = feed_->Peek(std::clamp<int64_t>(blank_due_ - Now(), 0, kPatience));
  if (!signal) {
    if (feed_->Present()) blank_due_ = Now() + setup.mode->duration();
    if (Now() < blank_due_) return 0;
    blank_due_ = std::max(blank_due_, Now() - kPatience) + setup.mode->duration();
    Deliver(setup, nullptr);
    return 0;
  }
  blank_due_ = Now() + setup.mode->duration();
  if (const uint32_t held = held_->count; signal->stepped && held >= kMostHeldStepped) {
    AwaitChange(held_->count, held, kPatience);
    return 0;
  }
  // The frame that showed a change stays on the cable, for the streams that the program restarts.
  if (!Announce(setup, *signal)) Deliver(setup, signal);
  return 0;
}

bool Input::Announce(const Setup& setup, const Signal& signal) {
  // Black has no format of its own.
  const std::pair now(signal.mode,
                      signal.pixels ? signal.shape.format == kR210 : announced_.second);
  if (!(setup.flags & kDetectFormat) || !setup.callback || now == announced_) return false;
  constexpr uint32_t kModeChanged = 1, kDominanceChanged = 2, kColourChanged = 4;
  const Mode& mode = *FindMode(signal.mode);
  const uint32_t changes = (now.first != announced_.first ? kModeChanged : 0) |
                           (mode.dominance != setup.mode->dominance ? kDominanceChanged : 0) |
                           (now.second != announced_.second ? kColourChanged : 0);
  announced_ = now;
  const auto described = DescribeMode(unit_, mode);
  announcing_ = true;
  setup.callback([&](auto* it) {
    it->VideoInputFormatChanged(changes, described.get(),
                                (now.second ? kRgb444 : kYCbCr422) | kTenBits);
  });
  announcing_ = false;
  if (Copy(setup_.streams) == kStopped) feed_.reset();
  return true;
}

void Input::Deliver(const Setup& setup, const Signal* arrived) {
  const Mode& mode = *setup.mode;
  const bool locked = arrived && arrived->mode == mode.code;
  Signal blank;
  blank.end = Now();
  const Signal& signal = locked ? *arrived : blank;
  // Frames that the cable lost leave a gap in the stream's time.
  frames_ += feed_->TakeLost();
  if (locked) unit_->input_stepped = signal.stepped;
  const int64_t time = frames_++ * mode.duration();

  Shape shape = mode.ShapeIn(setup.format);
  if (!locked) shape.flags = kNoInputSource;
  Ref<IVideoBuffer> buffer;
  if (held_->count < kMostHeld) {
    if (setup.buffers) setup.buffers->AllocateVideoBuffer(buffer.Receive());
    if (!setup.buffers) buffer = MakeBuffer(unit_, shape.bytes(), setup.allocator.get());
  }
  Ref<Frame> frame;
  if (buffer) {
    frame = Make<Frame>(unit_, shape, std::move(buffer));
    ++held_->count;
    frame->Capture(mode, signal, time, std::shared_ptr<void>(nullptr, [held = held_](void*) {
                     --held->count;
                     Wake(held->count);
                   }));
  }
  Ref<Sound> sound;
  if (setup.channels) {
    const size_t usual = size_t(SampleAt(time + mode.duration()) - SampleAt(time));
    sound = Make<Sound>(unit_, signal, signal.samples() ? signal.samples() : usual, setup.channels,
                        setup.bits, time);
  }
  if (arrived && !feed_->Advance()) return;
  if (frame) Preview(frame->unknown());
  if (!setup.callback || (!frame && !sound)) return;
  setup.callback([&](auto* it) { it->VideoInputFrameArrived(frame.get(), sound.get()); });
}

}  // namespace airchain::card
