// The interfaces of a device's output and input.
#pragma once

#include "decklink/com/frame_interfaces.h"

namespace airchain::com {

struct IDisplayMode : Unknown {
  static constexpr Iid kId = MakeIid(0x3EB2C1AB0A3D4523, 0xA3ADF40D7FB14E78);
  virtual Result GetName(String* name) = 0;
  virtual uint32_t GetDisplayMode() = 0;
  virtual Long GetWidth() = 0;
  virtual Long GetHeight() = 0;
  virtual Result GetFrameRate(int64_t* duration, int64_t* scale) = 0;
  virtual uint32_t GetFieldDominance() = 0;
  virtual uint32_t GetFlags() = 0;
};

struct IDisplayModeIterator : Unknown {
  static constexpr Iid kId = MakeIid(0x9C88499FF6014021, 0xB80B032E4EB41C35);
  virtual Result Next(IDisplayMode** mode) = 0;
};

template <class G>
struct IScreenPreviewCallback : Unknown {
  static constexpr Iid kId = kIsCurrent<G> ? MakeIid(0xD4FA23459FBA4497, 0x95C3C0C3CED3CDA8)
                                           : MakeIid(0xB1D3F49A85FE4C5D, 0x95C80B5D5DCCD438);
  static constexpr uint32_t kSince = G::kSince;
  virtual Result DrawFrame(IVideoFrame<G>* frame) = 0;
};

template <class G>
struct IVideoOutputCallback : Unknown {
  static constexpr Iid kId = kIsCurrent<G> ? MakeIid(0x5BE6DF2602CE433E, 0x99D99A87C3AC171F)
                                           : MakeIid(0x20AA5225195847CB, 0x820B80A8D521A6EE);
  static constexpr uint32_t kSince = G::kSince;
  virtual Result ScheduledFrameCompleted(IVideoFrame<G>* frame, uint32_t result) = 0;
  virtual Result ScheduledPlaybackHasStopped() = 0;
};

struct IAudioOutputCallback : Unknown {
  static constexpr Iid kId = MakeIid(0x403C681B7F464A12, 0xB9932BB127084EE6);
  virtual Result RenderAudioSamples(Bool preroll) = 0;
};

template <class G>
struct IInputCallback : Unknown {
  static constexpr Iid kId = kIsCurrent<G> ? MakeIid(0x3A94F075C37D4BA8, 0xBCC01D778C8F881B)
                                           : MakeIid(0xC6FCE4C9C4E44047, 0x82FB5D238232A902);
  static constexpr uint32_t kSince = G::kSince;
  virtual Result VideoInputFormatChanged(uint32_t changes, IDisplayMode* mode,
                                         uint32_t detected) = 0;
  virtual Result VideoInputFrameArrived(IVideoInputFrame<G>* frame, IAudioInputPacket* sound) = 0;
};

// How both an output and an input begin.
template <class G>
struct Port : Unknown {
  virtual Result DoesSupportVideoMode(uint32_t connection, uint32_t mode, uint32_t format,
                                      uint32_t conversion, uint32_t flags, uint32_t* actual,
                                      Bool* supported) = 0;
  virtual Result GetDisplayMode(uint32_t code, IDisplayMode** mode) = 0;
  virtual Result GetDisplayModeIterator(IDisplayModeIterator** iterator) = 0;
  virtual Result SetScreenPreviewCallback(IScreenPreviewCallback<G>* callback) = 0;
};

template <class G>
struct OutputSwitch : Port<G> {
  virtual Result EnableVideoOutput(uint32_t mode, uint32_t flags) = 0;
  virtual Result DisableVideoOutput() = 0;
};

template <class G>
struct OutputFrames : OutputSwitch<G> {
  virtual Result CreateVideoFrame(int32_t width, int32_t height, int32_t row_bytes, uint32_t format,
                                  uint32_t flags, IMutableVideoFrame<G>** frame) = 0;
  virtual Result CreateVideoFrameWithBuffer(int32_t width, int32_t height, int32_t row_bytes,
                                            uint32_t format, uint32_t flags, IVideoBuffer* buffer,
                                            IMutableVideoFrame<G>** frame) = 0;
  virtual Result RowBytesForPixelFormat(uint32_t format, int32_t width, int32_t* row_bytes) = 0;
};

template <>
struct OutputFrames<Legacy> : OutputSwitch<Legacy> {
  virtual Result SetVideoOutputFrameMemoryAllocator(IMemoryAllocator* allocator) = 0;
  virtual Result CreateVideoFrame(int32_t width, int32_t height, int32_t row_bytes, uint32_t format,
                                  uint32_t flags, IMutableVideoFrame<Legacy>** frame) = 0;
};

template <class G>
struct IOutput : OutputFrames<G> {
  static constexpr Iid kId = kIsCurrent<G> ? MakeIid(0x1A8077F19FE24533, 0x81472294305E253F)
                                           : MakeIid(0xBE2D9020461E442F, 0x84B7E949CB953B9D);
  static constexpr uint32_t kSince = G::kSince;
  virtual Result CreateAncillaryData(uint32_t format, IVideoFrameAncillary** lines) = 0;
  virtual Result DisplayVideoFrameSync(IVideoFrame<G>* frame) = 0;
  virtual Result ScheduleVideoFrame(IVideoFrame<G>* frame, int64_t time, int64_t duration,
                                    int64_t scale) = 0;
  virtual Result SetScheduledFrameCompletionCallback(IVideoOutputCallback<G>* callback) = 0;
  virtual Result GetBufferedVideoFrameCount(uint32_t* count) = 0;
  virtual Result EnableAudioOutput(uint32_t rate, uint32_t bits, uint32_t channels,
                                   uint32_t stream) = 0;
  virtual Result DisableAudioOutput() = 0;
  virtual Result WriteAudioSamplesSync(void* samples, uint32_t count, uint32_t* written) = 0;
  virtual Result BeginAudioPreroll() = 0;
  virtual Result EndAudioPreroll() = 0;
  virtual Result ScheduleAudioSamples(void* samples, uint32_t count, int64_t time, int64_t scale,
                                      uint32_t* written) = 0;
  virtual Result GetBufferedAudioSampleFrameCount(uint32_t* count) = 0;
  virtual Result FlushBufferedAudioSamples() = 0;
  virtual Result SetAudioCallback(IAudioOutputCallback* callback) = 0;
  virtual Result StartScheduledPlayback(int64_t time, int64_t scale, double speed) = 0;
  virtual Result StopScheduledPlayback(int64_t time, int64_t* actual, int64_t scale) = 0;
  virtual Result IsScheduledPlaybackRunning(Bool* running) = 0;
  virtual Result GetScheduledStreamTime(int64_t scale, int64_t* time, double* speed) = 0;
  virtual Result GetReferenceStatus(uint32_t* status) = 0;
  virtual Result GetHardwareReferenceClock(int64_t scale, int64_t* time, int64_t* in_frame,
                                           int64_t* per_frame) = 0;
  virtual Result GetFrameCompletionReferenceTimestamp(IVideoFrame<G>* frame, int64_t scale,
                                                      int64_t* time) = 0;
};

template <class G>
struct InputVideo : Port<G> {
  virtual Result EnableVideoInput(uint32_t mode, uint32_t format, uint32_t flags) = 0;
  virtual Result EnableVideoInputWithAllocatorProvider(uint32_t mode, uint32_t format,
                                                       uint32_t flags,
                                                       IVideoBufferAllocatorProvider* provider) = 0;
  virtual Result DisableVideoInput() = 0;
  virtual Result GetAvailableVideoFrameCount(uint32_t* count) = 0;
};

template <>
struct InputVideo<Legacy> : Port<Legacy> {
  virtual Result EnableVideoInput(uint32_t mode, uint32_t format, uint32_t flags) = 0;
  virtual Result DisableVideoInput() = 0;
  virtual Result GetAvailableVideoFrameCount(uint32_t* count) = 0;
  virtual Result SetVideoInputFrameMemoryAllocator(IMemoryAllocator* allocator) = 0;
};

template <class G>
struct IInput : InputVideo<G> {
  static constexpr Iid kId = kIsCurrent<G> ? MakeIid(0x4095DB82E2944B8C, 0xAAA83B9E80C49336)
                                           : MakeIid(0xC21CDB6EF41446E4, 0xA63680A566E0ED37);
  static constexpr uint32_t kSince = G::kSince;
  virtual Result EnableAudioInput(uint32_t rate, uint32_t bits, uint32_t channels) = 0;
  virtual Result DisableAudioInput() = 0;
  virtual Result GetAvailableAudioSampleFrameCount(uint32_t* count) = 0;
  virtual Result StartStreams() = 0;
  virtual Result StopStreams() = 0;
  virtual Result PauseStreams() = 0;
  virtual Result FlushStreams() = 0;
  virtual Result SetCallback(IInputCallback<G>* callback) = 0;
  virtual Result GetHardwareReferenceClock(int64_t scale, int64_t* time, int64_t* in_frame,
                                           int64_t* per_frame) = 0;
};

struct IKeyer : Unknown {
  static constexpr Iid kId = MakeIid(0x89AFCAF565F8421E, 0x98F796FE5F5BFBA3);
  virtual Result Enable(Bool external) = 0;
  virtual Result SetLevel(uint8_t level) = 0;
  virtual Result RampUp(uint32_t frames) = 0;
  virtual Result RampDown(uint32_t frames) = 0;
  virtual Result Disable() = 0;
};

}  // namespace airchain::com
