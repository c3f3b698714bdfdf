#include "canvas/cairo/glyphs.h"

#include <hb-ot.h>
#include <pango/pangocairo.h>

#include <atomic>
#include <map>
#include <mutex>
#include <tuple>

namespace airchain {
namespace {

constexpr int kPhases = 8;
constexpr double kLargestKeptEm = 256;
constexpr size_t kMostKeptBytes = size_t{16} << 20;

// A glyph's coverage. Its box is relative to the whole pixel that its origin is in.
struct Coverage {
  Box box;
  std::vector<uint8_t> alpha;
};

Path Transformed(const Path& path, const Matrix& matrix) {
  Path result = path;
  for (Point& point : result.points) point = matrix(point);
  Confine(result);
  return result;
}

std::shared_ptr<const Coverage> Rasterise(const Glyph& glyph, const Matrix& matrix) {
  auto coverage = std::make_shared<Coverage>();
  const Box box = coverage->box = BoundsOf(matrix, glyph.low, glyph.high);
  if (box.empty()) return coverage;
  const Surface surface = MakeSurface(CAIRO_FORMAT_A8, box);
  const Context cr(cairo_create(surface.get()));
  cairo_set_tolerance(cr.get(), 0.03);
  AppendPath(cr.get(), Transformed(glyph.outline, matrix));
  cairo_fill(cr.get());
  const Pixels pixels = PixelsOf(surface.get());
  for (int y = 0; y < box.height(); ++y) {
    const uint8_t* const row = pixels.data + y * pixels.stride;
    coverage->alpha.insert(coverage->alpha.end(), row, row + box.width());
  }
  return coverage;
}

class CoverageCache {
 public:
  // `matrix` only scales, and moves by less than a pixel.
  std::shared_ptr<const Coverage> Get(const Glyph& glyph, const Matrix& matrix) {
    const std::lock_guard lock(mutex_);
    if (bytes_ > kMostKeptBytes) {
      kept_.clear();
      bytes_ = 0;
    }
    auto& coverage = kept_[{glyph.serial, matrix.a, matrix.d, matrix.e, matrix.f}];
    if (!coverage) {
      coverage = Rasterise(glyph, matrix);
      bytes_ += coverage->alpha.size() + 256;
    }
    return coverage;
  }

 private:
  std::mutex mutex_;
  std::map<std::tuple<uint64_t, double, double, double, double>, std::shared_ptr<const Coverage>>
      kept_;
  size_t bytes_ = 0;
};

// Adds a glyph to a mask that lies at `box`.
void AddGlyph(const Glyph& glyph, const Matrix& matrix, const Pixels& mask, const Box& box) {
  // Never destroyed: a worker may still be painting while the process exits.
  static CoverageCache* const cache = new CoverageCache;
  const double x = std::round(matrix.e * kPhases) / kPhases,
               y = std::round(matrix.f * kPhases) / kPhases;
  const auto coverage =
      cache->Get(glyph, {matrix.a, 0, 0, matrix.d, x - std::floor(x), y - std::floor(y)});
  const Box placed = coverage->box.Moved(int(std::floor(x)), int(std::floor(y)));
  const Box seen = Intersection(placed, box);
  const int width = seen.width();
  for (int row = seen.top; row < seen.bottom; ++row) {
    const uint8_t* __restrict from =
        &coverage->alpha[size_t(row - placed.top) * placed.width() + seen.left - placed.left];
    uint8_t* __restrict to =
        mask.data + ptrdiff_t(row - box.top) * mask.stride + seen.left - box.left;
    for (int i = 0; i < width; ++i) to[i] += std::min<uint8_t>(from[i], ~to[i]);
  }
}

void DrawColours(cairo_t* cr, const Glyph& glyph, const Matrix& matrix, double alpha) {
  Paint paint;
  paint.kind = AC_PAINT_IMAGE;
  cairo_surface_t* const surface = glyph.colours.get();
  // Threads share the pixels, but not the surface.
  paint.image = {cairo_image_surface_get_data(surface), cairo_image_surface_get_width(surface),
                 cairo_image_surface_get_height(surface), cairo_image_surface_get_stride(surface)};
  paint.matrix =
      matrix * Matrix{(glyph.high.x - glyph.low.x) / paint.image.width,  0,           0,
                      (glyph.high.y - glyph.low.y) / paint.image.height, glyph.low.x, glyph.low.y};
  cairo_save(cr);
  cairo_set_source(cr, MakePattern(paint, 1).get());
  cairo_paint_with_alpha(cr, alpha);
  cairo_restore(cr);
}

void LoadColours(cairo_scaled_font_t* font, const cairo_glyph_t& placed, Glyph& glyph) {
  constexpr double kScale = 2;  // emoji fonts hold pictures of about 128 pixels
  cairo_text_extents_t ink;
  cairo_scaled_font_glyph_extents(font, &placed, 1, &ink);
  const Box box = BoundsOf({kScale, 0, 0, kScale, 0, 0}, {ink.x_bearing, ink.y_bearing},
                           {ink.x_bearing + ink.width, ink.y_bearing + ink.height}, 1);
  if (ink.width <= 0 || box.width() > 2048 || box.height() > 2048) return;
  glyph.colours = MakeSurface(CAIRO_FORMAT_ARGB32, box.Moved(-box.left, -box.top));
  const Context cr(cairo_create(glyph.colours.get()));
  cairo_translate(cr.get(), -box.left, -box.top);
  cairo_scale(cr.get(), kScale, kScale);
  cairo_set_scaled_font(cr.get(), font);
  cairo_show_glyphs(cr.get(), &placed, 1);
  cairo_surface_flush(glyph.colours.get());
  glyph.low = {box.left / kScale / kEm, box.top / kScale / kEm};
  glyph.high = {box.right / kScale / kEm, box.bottom / kScale / kEm};
}

void LoadOutline(cairo_scaled_font_t* font, const cairo_glyph_t& placed, Glyph& glyph) {
  const Context cr(cairo_create(MakeSurface(CAIRO_FORMAT_A8, {0, 0, 1, 1}).get()));
  cairo_scale(cr.get(), 16, 16);  // outlines are rounded to a 64th of a pixel
  cairo_set_scaled_font(cr.get(), font);
  cairo_glyph_path(cr.get(), &placed, 1);
  cairo_path_extents(cr.get(), &glyph.low.x, &glyph.low.y, &glyph.high.x, &glyph.high.y);
  for (Point* corner : {&glyph.low, &glyph.high}) *corner = {corner->x / kEm, corner->y / kEm};
  const Owned<cairo_path_t, cairo_path_destroy> path(cairo_copy_path(cr.get()));
  for (int i = 0; i < path->num_data; i += path->data[i].header.length) {
    const ac_verb verb = ac_verb(path->data[i].header.type);  // they are in the same order
    glyph.outline.verbs.push_back(verb);
    for (int p = 1; p <= PointsOf(verb); ++p) {
      glyph.outline.points.push_back(
          {path->data[i + p].point.x / kEm, path->data[i + p].point.y / kEm});
    }
  }
}

}  // namespace

std::shared_ptr<const Glyph> LoadGlyph(PangoFont* font, PangoGlyph index) {
  static std::atomic<uint64_t> serial{0};
  auto glyph = std::make_shared<Glyph>();
  glyph->serial = ++serial;
  cairo_scaled_font_t* const scaled = pango_cairo_font_get_scaled_font(PANGO_CAIRO_FONT(font));
  if (!scaled) return glyph;
  hb_face_t* const face = hb_font_get_face(pango_font_get_hb_font(font));
  const bool coloured = hb_ot_color_has_png(face) ||
                        hb_ot_color_glyph_get_layers(face, index, 0, nullptr, nullptr) > 0;
  (coloured ? LoadColours : LoadOutline)(scaled, {index, 0, 0}, *glyph);
  return glyph;
}

void DrawGlyphs(cairo_t* cr, const Command& command, double alpha) {
  const Box box = Intersection(ClipBox(cr), command.shape);
  if (box.empty()) return;
  const Matrix& m = command.text_matrix;
  const bool filled = command.op == AC_OP_FILL_TEXT;
  const bool kept =
      filled && command.antialias && m.b == 0 && m.c == 0 && m.LargestScale() <= kLargestKeptEm;
  const Surface mask = kept ? MakeSurface(CAIRO_FORMAT_A8, box) : nullptr;
  const Pixels mask_pixels = kept ? PixelsOf(mask.get()) : Pixels{};
  for (const auto& [glyph, origin, span] : static_cast<const GlyphText&>(*command.text).glyphs) {
    if (command.span >= 0 && span != command.span) continue;
    const Matrix matrix = m * Matrix{1, 0, 0, 1, origin.x, origin.y};
    if (filled && Intersection(BoundsOf(matrix, glyph->low, glyph->high, 1), box).empty()) continue;
    if (glyph->colours) {
      if (filled) DrawColours(cr, *glyph, matrix, alpha);
    } else if (kept) {
      AddGlyph(*glyph, matrix, mask_pixels, box);
    } else {
      AppendPath(cr, Transformed(glyph->outline, matrix));
    }
  }
  if (!kept) return filled ? cairo_fill(cr) : Stroke(cr, command.pen);
  cairo_surface_mark_dirty(mask.get());
  cairo_mask_surface(cr, mask.get(), 0, 0);
}

}  // namespace airchain
