// Reading anybody's frame through its interfaces, in either generation.
#pragma once

#include <vector>

#include "decklink/com/frame_interfaces.h"

namespace airchain::com {

using AnyFrame = Either<IVideoFrame>;

struct Shape {
  int32_t width = 0;
  int32_t height = 0;
  int32_t row_bytes = 0;
  uint32_t format = 0;
  uint32_t flags = 0;

  size_t bytes() const { return size_t(row_bytes) * height; }
};

struct TimecodeWord {
  bool present = false;
  uint32_t bcd = 0;
  uint32_t flags = 0;
  uint32_t user_bits = 0;
};

struct Colour {
  bool hdr = false;
  int64_t space = 0;  // 0 if not stated
  int64_t transfer = 0;
  double values[kHdrValueCount] = {};
};

// One SMPTE ST 291 packet.
struct PacketData {
  uint8_t did = 0;
  uint8_t sdid = 0;
  uint8_t stream = 0;
  bool horizontal = false;
  uint32_t line = 0;  // 0 leaves the choice to the card
  std::vector<uint8_t> bytes;
};

// A frame's pixels, for as long as this lives. `bytes()` is null if the frame refused.
class PixelAccess {
 public:
  PixelAccess(const AnyFrame& frame, Access access);
  ~PixelAccess();
  PixelAccess(const PixelAccess&) = delete;
  uint8_t* bytes() const { return static_cast<uint8_t*>(bytes_); }

 private:
  Ref<IVideoBuffer> buffer_;
  Access access_;
  void* bytes_ = nullptr;
};

Shape ReadShape(const AnyFrame& frame);
TimecodeWord ReadTimecode(ITimecode* timecode);
TimecodeWord ReadTimecode(const AnyFrame& frame, uint32_t format);
Colour ReadColour(const AnyFrame& frame);
std::vector<PacketData> ReadPackets(Unknown* frame);
PacketData ReadPacket(const Either<IAncillaryPacket>& packet);

// A byte as a 10-bit word: even parity in bit 8, and its inverse in bit 9 (ST 291-1, 6.2).
uint16_t WithParity(uint8_t byte);

// A packet in both generations. `Base` is an Object with those interfaces.
template <class Base>
class PacketObject : public Base {
 public:
  template <class... Arguments>
  explicit PacketObject(PacketData data, Arguments&&... arguments)
      : Base(std::forward<Arguments>(arguments)...), data_(std::move(data)) {
    for (uint8_t byte : data_.bytes) words_.push_back(WithParity(byte));
  }
  Result GetBytes(uint32_t format, const void** bytes, uint32_t* size) override {
    if (format != kPacketBytes && format != kPacketWords) return kNotImplemented;
    if (bytes && format == kPacketBytes) *bytes = data_.bytes.data();
    if (bytes && format == kPacketWords) *bytes = words_.data();
    if (size) *size = uint32_t(words_.size());
    return kOk;
  }
  uint8_t GetDID() override { return data_.did; }
  uint8_t GetSDID() override { return data_.sdid; }
  uint32_t GetLineNumber() override { return data_.line; }
  uint8_t GetDataStreamIndex() override { return data_.stream; }
  uint32_t GetDataSpace() override { return data_.horizontal; }

 private:
  const PacketData data_;
  std::vector<uint16_t> words_;
};

}  // namespace airchain::com
