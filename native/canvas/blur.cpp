// Three box filters in a row are within a few percent of a Gaussian, at a cost that doesn't grow
// with its width. Each box's two outermost samples count in part, so any sigma is met exactly.
#include "canvas/blur.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace airchain {
namespace {

struct BoxFilter {
  int radius;  // of the samples that count in full
  float edge;  // the weight of the next one out
};

BoxFilter BoxFor(double sigma) {
  const double variance = sigma * sigma / 3;
  const int r = int((std::sqrt(12 * variance + 1) - 1) / 2);
  const double edge =
      (2 * r + 1) * (variance - r * (r + 1) / 3.0) / 2 / ((r + 1) * (r + 1) - variance);
  return {r, float(edge)};
}

// Lines are filtered side by side, which the compiler turns into vector code.
constexpr int kLanes = 16;
struct Lanes {
  float lane[kLanes];
};

// `from` has radius + 1 clear samples before it and after it.
void Filter(const Lanes* __restrict from, int count, BoxFilter box, Lanes* __restrict to) {
  const float scale = 1 / (2 * box.radius + 1 + 2 * box.edge);
  Lanes sum{};
  for (int i = 0; i <= box.radius; ++i) {
    for (int l = 0; l < kLanes; ++l) sum.lane[l] += from[i].lane[l];
  }
  for (int i = 0; i < count; ++i) {
    const Lanes &before = from[i - box.radius - 1], &after = from[i + box.radius + 1];
    for (int l = 0; l < kLanes; ++l) {
      to[i].lane[l] = (sum.lane[l] + box.edge * (before.lane[l] + after.lane[l])) * scale;
      sum.lane[l] += after.lane[l] - from[i - box.radius].lane[l];
    }
  }
}

// Blurs `lines` lines that lie `apart`, each of `count` samples that lie `step` apart.
void BlurLines(uint8_t* alpha, int lines, ptrdiff_t apart, int count, ptrdiff_t step,
               double sigma) {
  if (sigma <= 0) return;
  const BoxFilter box = BoxFor(sigma);
  const int margin = box.radius + 1;
  std::vector<Lanes> first(count + 2 * margin), second(first.size());
  Lanes *const a = &first[margin], *const b = &second[margin];
  for (int line = 0; line < lines; line += kLanes, alpha += kLanes * apart) {
    const int lanes = std::min(kLanes, lines - line);
    for (int i = 0; i < count; ++i) {
      for (int l = 0; l < lanes; ++l) a[i].lane[l] = alpha[l * apart + i * step];
    }
    Filter(a, count, box, b);
    Filter(b, count, box, a);
    Filter(a, count, box, b);
    for (int i = 0; i < count; ++i) {
      for (int l = 0; l < lanes; ++l) alpha[l * apart + i * step] = uint8_t(b[i].lane[l] + 0.5f);
    }
  }
}

}  // namespace

int BlurRadius(double sigma) { return sigma > 0 ? 3 * (BoxFor(sigma).radius + 1) : 0; }

void Blur(uint8_t* alpha, int width, int height, int stride, double sigma_x, double sigma_y) {
  BlurLines(alpha, height, stride, width, 1, sigma_x);
  BlurLines(alpha, width, 1, height, stride, sigma_y);
}

}  // namespace airchain
