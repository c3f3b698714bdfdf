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
const hn::Repartition<int16_t, decltype(kPixels)> kHalves;
const hn::RebindToUnsigned<decltype(kHalves)> kUnsigned;
using PixelVector = hn::Vec<decltype(kPixels)>;
using Halves = hn::Vec<decltype(kHalves)>;

// Room for a vector past either end of a row.
constexpr int kSpare = 16;
constexpr int kBandBytes = 256 << 10;

// Pixels are worked on as two vectors of 16-bit lanes: blue with red, and green with alpha.
HWY_INLINE Halves BlueRed(PixelVector v) {
  return hn::BitCast(kHalves, hn::And(v, hn::Set(kPixels, 0x00ff00ff)));
}
HWY_INLINE Halves GreenAlpha(PixelVector v) {
  return hn::BitCast(kHalves, hn::ShiftRight<8>(hn::BitCast(kUnsigned, v)));
}
HWY_INLINE Halves Pair(uint32_t low, uint32_t high) {
  return hn::BitCast(kHalves, hn::Set(kPixels, low | high << 16));
}
template <typename Vector>
HWY_INLINE Halves Twice(Vector v) {
  return hn::BitCast(kHalves, hn::Or(v, hn::ShiftLeft<16>(v)));
}

// The weight of 1.0. It is a hair short, which an 8-bit value doesn't show.
constexpr int kFull = 32767;

HWY_INLINE Halves Scale(Halves v, Halves weight) { return hn::MulFixedPoint15(v, weight); }
HWY_INLINE Halves Mix(Halves from, Halves to, Halves weight) {
  return hn::Add(from, Scale(hn::Sub(to, from), weight));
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
    const auto product =
        hn::BitCast(kUnsigned, hn::Add(hn::Mul(under, rest), hn::Set(kHalves, 128)));
    const auto showing = hn::MulHigh(product, hn::Set(kUnsigned, 257));  // divides by 255
    return hn::Add(hn::BitCast(kUnsigned, above), showing);
  };
  const auto sum =
      hn::Or(add(blue_red, BlueRed(below)), hn::ShiftLeft<8>(add(green_alpha, GreenAlpha(below))));
  hn::StoreU(hn::BitCast(kPixels, sum), kPixels, place);
  if (HWY_UNLIKELY(count < lanes)) std::memcpy(to, last, 4 * count);
}

struct Tint {
  uint32_t red, green, blue, alpha;  // premultiplied weights
};

// One sprite, and where it goes. Vectors may run past `box`, where they lay nothing.
struct Job {
  Pixels target;
  Box box;        // in the target
  Matrix matrix;  // to the target
  Tint tint;
};

// A sprite's pixels in a clear frame, so that its edges need no special case.
class Framed {
 public:
  explicit Framed(const Pixels& image)
      : width(image.width),
        height(image.height),
        stride(width + 2 * kSpare + 1),
        pixels_(size_t(stride) * (height + 2)) {
    for (int y = 0; y < height; ++y) {
      std::copy_n(image.Row(y), width, &pixels_[size_t(y + 1) * stride + kSpare]);
    }
  }
  const uint32_t* Row(int y) const { return &pixels_[size_t(y + 1) * stride + kSpare]; }

  const int width, height, stride;

 private:
  std::vector<uint32_t> pixels_;
};

// The framed copy of each part of an atlas that is in use.
class Frames {
 public:
  explicit Frames(const Pixels& atlas) : atlas_(atlas) {}

  const Framed& Of(const Box& area) {
    if (pixels_ > kMostPixels) {
      framed_.clear();
      pixels_ = 0;
    }
    const uint64_t key =
        uint64_t(area.left) << 48 | uint64_t(area.top) << 32 | area.right << 16 | area.bottom;
    const auto [found, added] = framed_.try_emplace(key, atlas_.Part(area));
    if (added) pixels_ += size_t(found->second.stride) * area.height();
    return found->second;
  }

 private:
  // Enough for any usual atlas, and a bound for a batch whose sprites all differ.
  static constexpr size_t kMostPixels = size_t{32} << 20;
  const Pixels atlas_;
  std::map<uint64_t, Framed> framed_;
  size_t pixels_ = 0;
};

// A sprite that is only moved has the same weights at every pixel, and is read row by row.
void DrawMoved(const Framed& image, const Job job) {
  const int lanes = int(hn::Lanes(kPixels));
  const int left = int(std::floor(job.matrix.e)), top = int(std::floor(job.matrix.f));
  // Moving the matrix may have rounded it, and the frame is only one row high.
  const Box box =
      Intersection(job.box, {left, top, left + image.width + 1, top + image.height + 1});
  const int across = int((job.matrix.e - left) * kFull + 0.5),
            down = int((job.matrix.f - top) * kFull + 0.5);
  const Halves weight_x = Pair(across, across), weight_y = Pair(down, down);
  const Halves tint_br = Pair(job.tint.blue, job.tint.red),
               tint_ga = Pair(job.tint.green, job.tint.alpha);
  const int stride = image.stride;
  // Starting on a whole vector of the target keeps its loads and stores within cache lines.
  for (int x = box.left / lanes * lanes; x < box.right; x += lanes) {
    const uint32_t* from = image.Row(box.top - 1 - top) + x - left;
    const auto read = [&](Halves& blue_red, Halves& green_alpha) HWY_ATTR {
      const PixelVector here = hn::LoadU(kPixels, from), before = hn::LoadU(kPixels, from - 1);
      blue_red = Mix(BlueRed(here), BlueRed(before), weight_x);
      green_alpha = Mix(GreenAlpha(here), GreenAlpha(before), weight_x);
      from += stride;
    };
    Halves above_br, above_ga, br, ga;
    read(above_br, above_ga);
    for (int y = box.top; y < box.bottom; ++y) {
      read(br, ga);
      Over(Scale(Mix(br, above_br, weight_y), tint_br), Scale(Mix(ga, above_ga, weight_y), tint_ga),
           job.target.width - x, job.target.Row(y) + x);
      above_br = br;
      above_ga = ga;
    }
  }
}

// Reads the pixel at each byte offset, and the one to its right. Gathering costs by the element.
template <typename Offsets>
HWY_INLINE void GatherPairs(const uint32_t* pixels, Offsets offsets, PixelVector& left,
                            PixelVector& right) {
  const hn::Repartition<int64_t, decltype(kPixels)> pairs;
  const hn::Half<decltype(kWhole)> half;
  const auto gather = [&](auto some) HWY_ATTR {
    const auto* const base = reinterpret_cast<const int64_t*>(pixels);
    return hn::BitCast(kPixels, hn::GatherOffset(pairs, base, hn::PromoteTo(pairs, some)));
  };
  const PixelVector low = gather(hn::LowerHalf(half, offsets)),
                    high = gather(hn::UpperHalf(half, offsets));
  left = hn::ConcatEven(kPixels, high, low);
  right = hn::ConcatOdd(kPixels, high, low);
}

// Narrows `from` and `to` to where `start + step * x` lies within `margin` of 0 to `size`.
void Narrow(double start, double step, double size, double margin, double& from, double& to) {
  if (std::abs(step) < 1e-12) return;
  const double a = (-margin - start) / step, b = (size + margin - start) / step;
  from = std::max(from, std::min(a, b));
  to = std::min(to, std::max(a, b) + 1);
}

// Any other sprite is sampled pixel by pixel, and its edges are smoothed by their distance.
void DrawTransformed(const Framed& image, const Job job, bool smooth, bool antialias) {
  const int lanes = int(hn::Lanes(kPixels));
  const Matrix back = job.matrix.Inverse();
  const auto all = [](double value)
                       HWY_ATTR { return hn::Set(kReal, float(std::clamp(value, -1e9, 1e9))); };
  const auto zero = hn::Zero(kReal), one = all(1), half = all(0.5);
  const auto width = all(image.width), height = all(image.height);
  // The image's pixels for each of the target's, across its edges.
  const double pitch_u = std::sqrt(back.a * back.a + back.c * back.c);
  const double pitch_v = std::sqrt(back.b * back.b + back.d * back.d);
  const double sharpness = antialias ? 1 : 1e6;
  const auto slope_u = all(sharpness / pitch_u), slope_v = all(sharpness / pitch_v);
  const auto lane_u = hn::Mul(hn::Iota(kReal, 0), all(back.a)),
             lane_v = hn::Mul(hn::Iota(kReal, 0), all(back.b));
  const Halves tint_br = Pair(job.tint.blue, job.tint.red),
               tint_ga = Pair(job.tint.green, job.tint.alpha);
  const auto stride = hn::Set(kWhole, image.stride);
  const uint32_t *const upper = image.Row(0), *const lower = image.Row(1);

  for (int y = job.box.top; y < job.box.bottom; ++y) {
    const Point origin = back({0.5, y + 0.5});
    double from = job.box.left, to = job.box.right;
    Narrow(origin.x, back.a, image.width, pitch_u / 2, from, to);
    Narrow(origin.y, back.b, image.height, pitch_v / 2, from, to);
    if (from >= to) continue;
    for (int x = int(from); x < int(to); x += lanes) {
      const auto u = hn::Add(all(origin.x + back.a * x), lane_u),
                 v = hn::Add(all(origin.y + back.b * x), lane_v);
      const auto inside = [&](auto at, auto size, auto slope) HWY_ATTR {
        return hn::Clamp(hn::MulAdd(hn::Min(at, hn::Sub(size, at)), slope, half), zero, one);
      };
      const auto covered =
          hn::IfThenElseZero(hn::FirstN(kReal, job.box.right - x),
                             hn::Mul(inside(u, width, slope_u), inside(v, height, slope_v)));
      // In 256ths of a pixel, from the middle of the first. At the last, the frame has no weight.
      const auto fixed = [&](auto at, auto size) HWY_ATTR {
        const auto near = hn::Clamp(hn::Sub(at, half), zero, hn::Sub(size, one));
        return hn::NearestInt(hn::Mul(smooth ? near : hn::Round(near), all(256)));
      };
      const auto fixed_u = fixed(u, width), fixed_v = fixed(v, height);
      const auto offsets = hn::ShiftLeft<2>(
          hn::Add(hn::Mul(hn::ShiftRight<8>(fixed_v), stride), hn::ShiftRight<8>(fixed_u)));
      PixelVector p00, p01, p10, p11;
      GatherPairs(upper, offsets, p00, p01);
      GatherPairs(lower, offsets, p10, p11);
      const Halves weight_x = Twice(hn::ShiftLeft<7>(hn::And(fixed_u, hn::Set(kWhole, 255))));
      const Halves weight_y = Twice(hn::ShiftLeft<7>(hn::And(fixed_v, hn::Set(kWhole, 255))));
      const Halves coverage = Twice(hn::NearestInt(hn::Mul(covered, all(kFull))));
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
  Frames frames(command.paint.image);
  // Sprites land anywhere, so they are sorted into bands that the second-level cache can hold.
  const int rows = std::max(32, kBandBytes / (4 * target.width));
  std::vector<std::vector<const Sprite*> > bands(target.height / rows + 1);
  for (const Sprite& sprite : command.sprites) {
    const Box box = Intersection(sprite.bounds, view);
    for (int band = (box.top - view.top) / rows;
         !box.empty() && band * rows < box.bottom - view.top; ++band) {
      bands[band].push_back(&sprite);
    }
  }
  for (int band = 0; band < int(bands.size()); ++band) {
    const Box strip = Intersection(target.box(), {0, band * rows, target.width, (band + 1) * rows});
    for (const Sprite* const sprite : bands[band]) {
      const Colour& tint = sprite->tint;
      const auto weight = [&](double value) {
        return uint32_t(kFull * value * tint.alpha * command.alpha + 0.5);
      };
      Matrix m = sprite->matrix;
      m.e -= view.left;
      m.f -= view.top;
      const Job job{target,
                    Intersection(sprite->bounds.Moved(-view.left, -view.top), strip),
                    m,
                    {weight(tint.red), weight(tint.green), weight(tint.blue), weight(1)}};
      const Framed& image = frames.Of(sprite->area);
      const bool moved =
          m.a == 1 && m.b == 0 && m.c == 0 && m.d == 1 && smooth && command.antialias;
      moved ? DrawMoved(image, job) : DrawTransformed(image, job, smooth, command.antialias);
    }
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
