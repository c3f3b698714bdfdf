#include "virtual-card/pattern.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace airchain::card {
namespace {

// 75% bars as 8-bit Y', Cb and Cr.
constexpr uint8_t kBars601[8][3] = {{180, 128, 128}, {162, 44, 142}, {131, 156, 44},
                                    {112, 72, 58},   {84, 184, 198}, {65, 100, 212},
                                    {35, 212, 114},  {16, 128, 128}};
constexpr uint8_t kBars709[8][3] = {{180, 128, 128}, {168, 44, 136}, {145, 147, 44},
                                    {133, 63, 52},   {63, 193, 204}, {51, 109, 212},
                                    {28, 212, 120},  {16, 128, 128}};
constexpr uint8_t kCells[2][3] = {{16, 128, 128}, {235, 128, 128}};

// Fills rows with equal stripes, whose colours `colour_of` gives.
template <class ColourOf>
void Stripes(const Shape& shape, uint8_t* pixels, int from, int to, int count, ColourOf colour_of) {
  uint8_t* row = pixels + size_t(from) * shape.row_bytes;
  for (int x = 0; x < shape.width; x += 2) {
    const uint8_t* colour = colour_of(x * count / shape.width);
    const uint8_t pair[] = {colour[1], colour[0], colour[2], colour[0]};
    std::memcpy(row + 2 * x, pair, sizeof pair);
  }
  for (int y = 1; y < to - from; y++) {
    std::memcpy(row + size_t(y) * shape.row_bytes, row, shape.row_bytes);
  }
}

}  // namespace

Pattern::Pattern(const Mode& mode) : mode_(mode), pixels_(mode.ShapeIn(kUyvy).bytes()) {
  signal_.mode = mode.code;
  signal_.shape = mode.ShapeIn(kUyvy);
  signal_.pixels = pixels_.data();
  signal_.channels = 2;
  const auto& bars = mode.standard_definition() ? kBars601 : kBars709;
  Stripes(signal_.shape, pixels_.data(), 0, mode.height, 8, [&](int bar) { return bars[bar]; });
}

Signal& Pattern::Frame(int64_t frame, bool drop_frame) {
  const uint32_t bcd = LabelOf(frame, mode_.labels_a_second(), drop_frame);
  Stripes(signal_.shape, pixels_.data(), mode_.height * 7 / 8, mode_.height, 32,
          [bcd](int cell) { return kCells[bcd >> (31 - cell) & 1]; });
  signal_.sound.clear();
  const int64_t end = SampleAt((frame + 1) * mode_.duration());
  for (int64_t sample = SampleAt(frame * mode_.duration()); sample < end; sample++) {
    const double level = 0.1 * std::sin(std::acos(-1.0) * double(sample % 48) / 24);
    signal_.sound.insert(signal_.sound.end(), 2, int32_t(std::lround(level * 0x800000)) * 256);
  }
  Label(signal_, frame, drop_frame);
  return signal_;
}

void Label(Signal& signal, int64_t frame, bool drop_frame) {
  const Mode& mode = *FindMode(signal.mode);
  // Above 30 frames a second a label covers two frames, and a flag marks the second (ST 12-1, 12).
  const int share = mode.labels_a_second() > 30 ? 2 : 1;
  const bool second = frame % share;
  std::fill(std::begin(signal.timecodes), std::end(signal.timecodes), TimecodeWord());
  signal.timecodes[(mode.standard_definition() ? 4 : 0) + second] = {
      true, LabelOf(frame / share, mode.labels_a_second() / share, drop_frame),
      (drop_frame ? uint32_t(kDropFrame) : 0) | (second ? uint32_t(kFieldMark) : 0), 0};
}

}  // namespace airchain::card
