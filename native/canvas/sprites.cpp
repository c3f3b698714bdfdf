#include <cstring>
#include <map>

#include "canvas/sprites.h"
#include "common/highway.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "canvas/sprites.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace airchain {
namespace HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR
// One lane can't hold a pixel's channels. Highway has 128-bit vectors on every 64-bit processor.
void DrawBatch(const Command&, const Pixels&, const Box&) {}
#else
namespace hn = hwy::HWY_NAMESPACE;

const hn::CappedTag<uint32_t, 16> kPixels;
const hn::RebindToSigned<decltype(kPixels)> kWhole;
const hn::RebindToFloat<decltype(kPixels)> kReal;
const hn::Repartition<uint16_t, decltype(kPixels)> kHalves;
using PixelVector = hn::Vec<decltype(kPixels)>;
using Halves = hn::Vec<decltype(kHalves)>;

// Room for a vector past the end of a row.
constexpr int kSpare = 16;

// Pixels are worked on as two vectors of 16-bit lanes: blue with red, and green with alpha.
HWY_INLINE Halves BlueRed(PixelVector v) {
  return hn::And(hn::BitCast(kHalves, v), hn::Set(kHalves, 255));
}
HWY_INLINE Halves GreenAlpha(PixelVector v) { return hn::ShiftRight<8>(hn::BitCast(kHalves, v)); }
HWY_INLINE Halves Pair(uint32_t low, uint32_t high) {
  return hn::BitCast(kHalves, hn::Set(kPixels, low | high << 16));
}
template <typename Vector>
HWY_INLINE Halves Twice(Vector v) {
  return hn::BitCast(kHalves, hn::Or(v, hn::ShiftLeft<16>(v)));
}

// Weights run from 0 to 256. The sum can't leave 16 bits, so the difference may wrap.
HWY_INLINE Halves Mix(Halves from, Halves to, Halves weight) {
  const Halves base = hn::Add(hn::ShiftLeft<8>(from), hn::Set(kHalves, 128));
  return hn::ShiftRight<8>(hn::Add(base, hn::Mul(hn::Sub(to, from), weight)));
}
HWY_INLINE Halves Scale(Halves v, Halves weight) {
  return hn::ShiftRight<8>(hn::Add(hn::Mul(v, weight), hn::Set(kHalves, 128)));
}

// Lays `count` pixels, or a whole vector of them, over those at `to`.
HWY_INLINE void Over(Halves blue_red, Halves green_alpha, int count, uint32_t* to) {
  const int lanes = int(hn::Lanes(kPixels));
  uint32_t last[kSpare];
  if (HWY_UNLIKELY(count < lanes)) std::memcpy(last, to, 4 * count);
  uint32_t* const place = count < lanes ? last : to;
  const PixelVector below = hn::LoadU(kPixels, place);
  const Halves rest =
      hn::Sub(hn::Set(kHalves, 255), Twice(hn::ShiftRight<16>(hn::BitCast(kPixels, green_alpha))));
  const auto add = [&](Halves above, Halves under) HWY_ATTR {
    const Halves product = hn::Add(hn::Mul(under, rest), hn::Set(kHalves, 128));
    return hn::Add(above, hn::MulHigh(product, hn::Set(kHalves, 257)));  // divides by 255
  };
  const Halves sum =
      hn::Or(add(blue_red, BlueRed(below)), hn::ShiftLeft<8>(add(green_alpha, GreenAlpha(below))));
  hn::StoreU(hn::BitCast(kPixels, sum), kPixels, place);
  if (HWY_UNLIKELY(count < lanes)) std::memcpy(to, last, 4 * count);
}

struct Tint {
  uint32_t red, green, blue, alpha;  // premultiplied, from 0 to 256
};

// One sprite, and where it goes. Vectors may run past `box`, where they lay nothing.
struct Job {
  const Pixels& target;
  Box box;        // in the target
  Matrix matrix;  // to the target
  Tint tint;
};

// A sprite's pixels in a clear frame, so that its edges need no special case.
class Framed {
 public:
  explicit Framed(const Pixels& image)
      : stride_(image.width + 2 + kSpare), pixels_(size_t(stride_) * (image.height + 2)) {
    for (int y = 0; y < image.height; ++y) {
      std::copy_n(image.Row(y), image.width, &pixels_[size_t(y + 1) * stride_ + 1]);
    }
  }
  const uint32_t* Row(int y) const { return &pixels_[size_t(y + 1) * stride_ + 1]; }

 private:
  int stride_;
  std::vector<uint32_t> pixels_;
};

// A sprite that is only moved has the same weights at every pixel, and is read row by row.
void DrawMoved(const Framed& image, const Job& job) {
  const int lanes = int(hn::Lanes(kPixels));
  const int left = int(std::floor(job.matrix.e)), top = int(std::floor(job.matrix.f));
  const int across = int((job.matrix.e - left) * 256 + 0.5),
            down = int((job.matrix.f - top) * 256 + 0.5);
  const Halves weight_x = Pair(across, across), weight_y = Pair(down, down);
  const Halves tint_br = Pair(job.tint.blue, job.tint.red),
               tint_ga = Pair(job.tint.green, job.tint.alpha);
  for (int x = job.box.left; x < job.box.right; x += lanes) {
    const auto read = [&](int y, Halves& blue_red, Halves& green_alpha) HWY_ATTR {
      const uint32_t* const from = image.Row(y - top) + x - left;
      const PixelVector here = hn::LoadU(kPixels, from), before = hn::LoadU(kPixels, from - 1);
      blue_red = Mix(BlueRed(here), BlueRed(before), weight_x);
      green_alpha = Mix(GreenAlpha(here), GreenAlpha(before), weight_x);
    };
    Halves above_br, above_ga, br, ga;
    read(job.box.top - 1, above_br, above_ga);
    for (int y = job.box.top; y < job.box.bottom; ++y) {
      read(y, br, ga);
      Over(Scale(Mix(br, above_br, weight_y), tint_br), Scale(Mix(ga, above_ga, weight_y), tint_ga),
           job.target.width - x, job.target.Row(y) + x);
      above_br = br;
      above_ga = ga;
    }
  }
}

// Any other sprite is sampled pixel by pixel, and its edges are smoothed by their distance.
void DrawTransformed(const Pixels& image, const Job& job, bool smooth, bool antialias) {
  const int lanes = int(hn::Lanes(kPixels));
  const Matrix back = job.matrix.Inverse();
  const auto all = [](double value)
                       HWY_ATTR { return hn::Set(kReal, float(std::clamp(value, -1e9, 1e9))); };
  const auto zero = hn::Zero(kReal), one = all(1), half = all(0.5);
  const auto width = all(image.width), height = all(image.height);
  const auto last_x = hn::Set(kWhole, image.width - 1), last_y = hn::Set(kWhole, image.height - 1);
  // Pixels of the target for each of the image's, across its edges.
  const double sharpness = antialias ? 1 : 1e6;
  const auto slope_u = all(sharpness / std::sqrt(back.a * back.a + back.c * back.c));
  const auto slope_v = all(sharpness / std::sqrt(back.b * back.b + back.d * back.d));
  const auto lane_u = hn::Mul(hn::Iota(kReal, 0), all(back.a)),
             lane_v = hn::Mul(hn::Iota(kReal, 0), all(back.b));
  const auto stride = hn::Set(kWhole, image.stride / 4);
  const Halves tint_br = Pair(job.tint.blue, job.tint.red),
               tint_ga = Pair(job.tint.green, job.tint.alpha);
  const uint32_t* const pixels = image.Row(0);

  for (int y = job.box.top; y < job.box.bottom; ++y) {
    for (int x = job.box.left; x < job.box.right; x += lanes) {
      const Point start = back({x + 0.5, y + 0.5});
      const auto u = hn::Add(all(start.x), lane_u), v = hn::Add(all(start.y), lane_v);
      const auto inside = [&](auto at, auto size, auto slope) HWY_ATTR {
        return hn::Clamp(hn::MulAdd(hn::Min(at, hn::Sub(size, at)), slope, half), zero, one);
      };
      const auto covered =
          hn::IfThenElseZero(hn::FirstN(kReal, job.box.right - x),
                             hn::Mul(inside(u, width, slope_u), inside(v, height, slope_v)));
      if (hn::AllTrue(kReal, hn::Eq(covered, zero))) continue;

      // In 256ths of a pixel, from the middle of the first.
      const auto fixed = [&](auto at, auto size) HWY_ATTR {
        const auto near = hn::Clamp(hn::Sub(at, half), zero, hn::Sub(size, one));
        return hn::NearestInt(hn::Mul(smooth ? near : hn::Round(near), all(256)));
      };
      const auto fixed_u = fixed(u, width), fixed_v = fixed(v, height);
      const auto x0 = hn::ShiftRight<8>(fixed_u), y0 = hn::ShiftRight<8>(fixed_v);
      const auto x1 = hn::Min(hn::Add(x0, hn::Set(kWhole, 1)), last_x);
      const auto row0 = hn::Mul(y0, stride);
      const auto row1 = hn::Add(row0, hn::IfThenElseZero(hn::Lt(y0, last_y), stride));
      const PixelVector p00 = hn::GatherIndex(kPixels, pixels, hn::Add(row0, x0));
      const PixelVector p01 = hn::GatherIndex(kPixels, pixels, hn::Add(row0, x1));
      const PixelVector p10 = hn::GatherIndex(kPixels, pixels, hn::Add(row1, x0));
      const PixelVector p11 = hn::GatherIndex(kPixels, pixels, hn::Add(row1, x1));
      const Halves weight_x = Twice(hn::And(fixed_u, hn::Set(kWhole, 255)));
      const Halves weight_y = Twice(hn::And(fixed_v, hn::Set(kWhole, 255)));
      const Halves coverage = Twice(hn::NearestInt(hn::Mul(covered, all(256))));
      const Halves br = Mix(Mix(BlueRed(p00), BlueRed(p01), weight_x),
                            Mix(BlueRed(p10), BlueRed(p11), weight_x), weight_y);
      const Halves ga = Mix(Mix(GreenAlpha(p00), GreenAlpha(p01), weight_x),
                            Mix(GreenAlpha(p10), GreenAlpha(p11), weight_x), weight_y);
      Over(Scale(Scale(br, tint_br), coverage), Scale(Scale(ga, tint_ga), coverage),
           job.target.width - x, job.target.Row(y) + x);
    }
  }
}

void DrawBatch(const Command& command, const Pixels& target, const Box& view) {
  const bool smooth = command.paint.filter != AC_FILTER_NEAREST;
  // Enough for any atlas, and a bound for a batch whose sprites all differ.
  constexpr size_t kMostFramedPixels = size_t{16} << 20;
  std::map<uint64_t, Framed> framed;
  size_t framed_pixels = 0;
  for (const Sprite& sprite : command.sprites) {
    const Box box = Intersection(sprite.bounds, view);
    if (box.empty()) continue;
    const double alpha = 256 * sprite.tint.alpha * command.alpha;
    const auto weight = [alpha](double value) { return uint32_t(value * alpha + 0.5); };
    Job job{
        target,
        box.Moved(-view.left, -view.top),
        sprite.matrix,
        {weight(sprite.tint.red), weight(sprite.tint.green), weight(sprite.tint.blue), weight(1)}};
    Matrix& m = job.matrix;
    m.e -= view.left;
    m.f -= view.top;
    const Pixels image = command.paint.image.Part(sprite.area);
    if (m.a != 1 || m.b != 0 || m.c != 0 || m.d != 1 || !smooth || !command.antialias) {
      DrawTransformed(image, job, smooth, command.antialias);
      continue;
    }
    // Moving the matrix may have rounded it, and the frame is only one pixel wide.
    const Box reach = BoundsOf(m, {0, 0}, {double(image.width), double(image.height)});
    job.box = Intersection(job.box, reach);
    if (job.box.empty()) continue;
    if (framed_pixels > kMostFramedPixels) {
      framed.clear();
      framed_pixels = 0;
    }
    const Box& a = sprite.area;
    const uint64_t key = uint64_t(a.left) << 48 | uint64_t(a.top) << 32 | a.right << 16 | a.bottom;
    const auto [found, added] = framed.try_emplace(key, image);
    if (added) framed_pixels += size_t(image.width + kSpare) * image.height;
    DrawMoved(found->second, job);
  }
}
#endif

}  // namespace HWY_NAMESPACE
}  // namespace airchain
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace airchain {

HWY_EXPORT(DrawBatch);

void DrawSprites(const Command& command, const Pixels& target, const Box& view) {
  HWY_DYNAMIC_DISPATCH(DrawBatch)(command, target, view);
}

}  // namespace airchain
#endif
