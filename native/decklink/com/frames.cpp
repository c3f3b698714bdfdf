#include "decklink/com/frames.h"

#include <bitset>

namespace airchain::com {

PixelAccess::PixelAccess(const AnyFrame& frame, Access access) : access_(access) {
  if (frame.legacy) {
    if (frame.legacy->GetBytes(&bytes_) != kOk) bytes_ = nullptr;
    return;
  }
  const auto buffer = Query<IVideoBuffer>(frame.current.get());
  if (!buffer || buffer->StartAccess(access) != kOk) return;
  buffer_ = buffer;
  if (buffer_->GetBytes(&bytes_) != kOk) bytes_ = nullptr;
}

PixelAccess::~PixelAccess() {
  if (buffer_) buffer_->EndAccess(access_);
}

Shape ReadShape(const AnyFrame& frame) {
  return frame([](auto* it) {
    return Shape{int32_t(it->GetWidth()), int32_t(it->GetHeight()), int32_t(it->GetRowBytes()),
                 it->GetPixelFormat(), it->GetFlags()};
  });
}

TimecodeWord ReadTimecode(ITimecode* timecode) {
  if (!timecode) return {};
  // Some programs' own timecode objects set flag bits in their BCD, so it is made from the parts.
  uint8_t parts[4] = {};
  if (timecode->GetComponents(&parts[0], &parts[1], &parts[2], &parts[3]) != kOk) return {};
  TimecodeWord word{true, 0, timecode->GetFlags(), 0};
  for (uint8_t part : parts) word.bcd = word.bcd << 8 | (part / 10 & 15) << 4 | part % 10;
  if (timecode->GetTimecodeUserBits(&word.user_bits) != kOk) word.user_bits = 0;
  return word;
}

TimecodeWord ReadTimecode(const AnyFrame& frame, uint32_t format) {
  Ref<ITimecode> timecode;
  frame([&](auto* it) { it->GetTimecode(format, timecode.Receive()); });
  return ReadTimecode(timecode.get());
}

Colour ReadColour(const AnyFrame& frame) {
  Colour colour;
  const auto metadata = Query<IVideoFrameMetadataExtensions>(frame.unknown());
  if (!metadata) return colour;
  if (metadata->GetInt(kColourSpace, &colour.space) != kOk) colour.space = 0;
  colour.hdr = ReadShape(frame).flags & kHasHdr;
  if (!colour.hdr) return colour;
  metadata->GetInt(kTransferFunction, &colour.transfer);
  for (int i = 0; i < kHdrValueCount; i++) metadata->GetFloat(kHdrValues[i], &colour.values[i]);
  return colour;
}

PacketData ReadPacket(const Either<IAncillaryPacket>& packet) {
  return packet([&](auto* it) {
    PacketData data{it->GetDID(),
                    it->GetSDID(),
                    it->GetDataStreamIndex(),
                    packet.current && it->GetDataSpace() != 0,
                    it->GetLineNumber(),
                    {}};
    const void* bytes = nullptr;
    uint32_t size = 0;
    if (it->GetBytes(kPacketBytes, &bytes, &size) == kOk && bytes) {
      const auto* first = static_cast<const uint8_t*>(bytes);
      data.bytes.assign(first, first + size);
    } else if (it->GetBytes(kPacketWords, &bytes, &size) == kOk && bytes) {
      const auto* first = static_cast<const uint16_t*>(bytes);
      for (uint32_t i = 0; i < size; i++) data.bytes.push_back(uint8_t(first[i]));
    }
    return data;
  });
}

namespace {

template <class G>
std::vector<PacketData> ReadAll(IVideoFrameAncillaryPackets<G>* packets) {
  std::vector<PacketData> all;
  Ref<IAncillaryPacketIterator<G>> iterator;
  if (packets->GetPacketIterator(iterator.Receive()) != kOk) return all;
  for (Ref<IAncillaryPacket<G>> packet; iterator->Next(packet.Receive()) == kOk;) {
    all.push_back(ReadPacket(packet.get()));
  }
  return all;
}

}  // namespace

std::vector<PacketData> ReadPackets(Unknown* frame) {
  const auto packets = Either<IVideoFrameAncillaryPackets>::Of(frame);
  if (!packets) return {};
  return packets([](auto* it) { return ReadAll(it); });
}

uint16_t WithParity(uint8_t byte) {
  return byte | (std::bitset<8>(byte).count() % 2 ? 0x100 : 0x200);
}

}  // namespace airchain::com
