#include "virtual-card/blanking.h"

#include <algorithm>
#include <cstring>

namespace airchain::card {
namespace {

// A line's samples in the order Cb Y' Cr Y'.
using Samples = std::vector<uint16_t>;

Samples BlankLine(const Mode& mode) {
  Samples samples(2 * mode.width);
  for (size_t i = 0; i < samples.size(); i++) samples[i] = i % 2 ? 64 : 512;
  return samples;
}

Samples Unpack(const Mode& mode, uint32_t format, const std::vector<uint8_t>& bytes) {
  Samples samples = BlankLine(mode);
  if (bytes.size() < size_t(RowBytes(format, mode.width))) return samples;
  for (size_t i = 0; i < samples.size(); i++) {
    uint32_t word = 0;
    if (format == kV210) std::memcpy(&word, &bytes[i / 3 * 4], 4);
    samples[i] = format == kV210 ? word >> (i % 3 * 10) & 0x3FF : bytes[i] << 2;
  }
  return samples;
}

// Eight bits lose the low two of each word, and with them every packet's data.
std::vector<uint8_t> Pack(const Mode& mode, uint32_t format, const Samples& samples) {
  std::vector<uint8_t> bytes(RowBytes(format, mode.width));
  for (size_t i = 0; i < samples.size(); i++) {
    if (format != kV210) {
      bytes[i] = uint8_t(samples[i] >> 2);
      continue;
    }
    const uint32_t bits = uint32_t(samples[i]) << (i % 3 * 10);
    for (int byte = 0; byte < 4; byte++) bytes[i / 3 * 4 + byte] |= uint8_t(bits >> 8 * byte);
  }
  return bytes;
}

// Standard definition spreads packets over all samples, and the rest over luma (ST 334-1, 4).
size_t StepOf(const Mode& mode) { return mode.standard_definition() ? 1 : 2; }

Samples WordsOf(const PacketData& packet) {
  Samples words = {0, 0x3FF, 0x3FF, WithParity(packet.did), WithParity(packet.sdid)};
  words.push_back(WithParity(uint8_t(packet.bytes.size())));
  for (uint8_t byte : packet.bytes) words.push_back(WithParity(byte));
  uint16_t sum = 0;
  for (size_t i = 3; i < words.size(); i++) sum = (sum + words[i]) & 0x1FF;
  words.push_back(sum & 0x100 ? sum : sum | 0x200);
  return words;
}

// A captured frame that is played again has its packets both in its list and on its lines.
bool Has(const std::vector<PacketData>& packets, const PacketData& one) {
  return std::any_of(packets.begin(), packets.end(), [&](const PacketData& it) {
    return it.line == one.line && it.did == one.did && it.sdid == one.sdid && it.bytes == one.bytes;
  });
}

// Adds the line's packets to `found`, and gives the first sample after them.
size_t Scan(const Mode& mode, const Samples& samples, uint32_t line,
            std::vector<PacketData>& found) {
  const size_t step = StepOf(mode);
  size_t end = step - 1;
  for (size_t at = end; at + 6 * step < samples.size(); at += step) {
    const auto word = [&](size_t i) { return samples[at + i * step]; };
    if (word(0) != 0 || word(1) != 0x3FF || word(2) != 0x3FF) continue;
    const size_t count = word(5) & 0xFF;
    if (at + (6 + count) * step >= samples.size()) break;
    PacketData packet{uint8_t(word(3)), uint8_t(word(4)), 0, false, line, {}};
    for (size_t i = 0; i < count; i++) packet.bytes.push_back(uint8_t(word(6 + i)));
    const Samples expected = WordsOf(packet);
    bool intact = true;
    for (size_t i = 0; i < expected.size(); i++) intact = intact && word(i) == expected[i];
    if (!intact) continue;
    found.push_back(std::move(packet));
    end = at + expected.size() * step;
    at = end - step;
  }
  return end;
}

}  // namespace

std::vector<PacketData> Blanking::AllPackets(const Mode& mode) const {
  std::vector<PacketData> all = packets, raw;
  for (const auto& [line, bytes] : lines) Scan(mode, Unpack(mode, kV210, bytes), line, raw);
  std::copy_if(raw.begin(), raw.end(), std::back_inserter(all),
               [&](const PacketData& packet) { return !Has(packets, packet); });
  return all;
}

Lines::Lines(std::shared_ptr<Unit> unit, const Mode& mode, uint32_t format, Blanking content)
    : Part(std::move(unit)), mode_(mode), format_(format), content_(std::move(content)) {}

Result Lines::GetBufferForVerticalBlankingLine(uint32_t line, void** bytes) {
  if (!bytes) return kInvalidArgument;
  *bytes = nullptr;
  if (!mode_.IsBlankingLine(line)) return kInvalidArgument;
  const std::lock_guard lock(mutex_);
  std::vector<uint8_t>& made = lines_[line];
  if (made.empty()) {
    const auto raw = content_.lines.find(line);
    Samples samples =
        raw == content_.lines.end() ? BlankLine(mode_) : Unpack(mode_, kV210, raw->second);
    std::vector<PacketData> already;
    size_t at = Scan(mode_, samples, line, already);
    for (const PacketData& packet : content_.packets) {
      if (packet.line != line || packet.horizontal || Has(already, packet)) continue;
      const Samples words = WordsOf(packet);
      if (at + (words.size() - 1) * StepOf(mode_) >= samples.size()) break;
      for (uint16_t word : words) samples[std::exchange(at, at + StepOf(mode_))] = word;
    }
    made = Pack(mode_, format_, samples);
  }
  return Give(bytes, made.data());
}

std::map<uint32_t, std::vector<uint8_t>> Lines::Written() {
  const std::lock_guard lock(mutex_);
  std::map<uint32_t, std::vector<uint8_t>> written = content_.lines;
  for (const auto& [line, bytes] : lines_) {
    written[line] = Pack(mode_, kV210, Unpack(mode_, format_, bytes));
  }
  return written;
}

}  // namespace airchain::card
