// The vertical blanking, as packets and as lines of samples. A card turns each into the other.
#pragma once

#include <map>

#include "virtual-card/modes.h"

namespace airchain::card {

struct Blanking {
  std::vector<PacketData> packets;
  std::map<uint32_t, std::vector<uint8_t>> lines;  // in v210, as a program wrote them

  // Those packets, and then the ones in the lines whose parity and checksum are right.
  std::vector<PacketData> AllPackets(const Mode& mode) const;
};

// Lines of the blanking, in v210 or UYVY. Each is made when it is first asked for.
class Lines : public Part<IVideoFrameAncillary> {
 public:
  // An ID of our own, by which the card knows its own lines from a program's.
  static constexpr Iid kId = MakeIid(0x5B0C7A61E2D94F37, 0x9A41C6D0837F12E5);

  Lines(std::shared_ptr<Unit> unit, const Mode& mode, uint32_t format, Blanking content = {});

  Result QueryInterface(IidArgument iid, void** out) override {
    return SameIid(iid, kId) ? Give(out, Ref<Lines>(this)) : Part::QueryInterface(iid, out);
  }
  Result GetBufferForVerticalBlankingLine(uint32_t line, void** bytes) override;
  uint32_t GetPixelFormat() override { return format_; }
  uint32_t GetDisplayMode() override { return mode_.code; }

  // The lines that it came with or was asked for, as the wire carries them.
  std::map<uint32_t, std::vector<uint8_t>> Written();

 private:
  const Mode& mode_;
  const uint32_t format_;
  const Blanking content_;
  std::mutex mutex_;
  std::map<uint32_t, std::vector<uint8_t>> lines_;
};

}  // namespace airchain::card
