// Turns a list's paths, pens and paints into Cairo's.
#include "canvas/cairo/shared.h"

namespace airchain {
namespace {

cairo_matrix_t ToCairo(const Matrix& m) { return {m.a, m.b, m.c, m.d, m.e, m.f}; }

// Averages each pair of columns, of rows, or both. An odd last one stands alone.
Surface Halved(const Pixels& from, int shift_x, int shift_y) {
  Surface surface = MakeSurface(CAIRO_FORMAT_ARGB32, {0, 0, (from.width + shift_x) >> shift_x,
                                                      (from.height + shift_y) >> shift_y});
  const Pixels to = PixelsOf(surface.get());
  const auto mean = [](uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
    const auto sum = [&](int shift) {
      constexpr uint32_t kMask = 0x00ff00ff;
      const uint32_t total =
          (a >> shift & kMask) + (b >> shift & kMask) + (c >> shift & kMask) + (d >> shift & kMask);
      return ((total + 0x00020002) >> 2 & kMask) << shift;
    };
    return sum(0) | sum(8);
  };
  const int pairs = shift_x ? from.width / 2 : 0;
  for (int y = 0; y < to.height; ++y) {
    const uint32_t* const upper = from.Row(y << shift_y);
    const uint32_t* const lower = from.Row(std::min((y << shift_y) + shift_y, from.height - 1));
    uint32_t* const row = to.Row(y);
    for (int x = 0; x < pairs; ++x)
      row[x] = mean(upper[2 * x], upper[2 * x + 1], lower[2 * x], lower[2 * x + 1]);
    for (int x = 2 * pairs; x < from.width; ++x)
      row[x - pairs] = mean(upper[x], upper[x], lower[x], lower[x]);
  }
  cairo_surface_mark_dirty(surface.get());
  return surface;
}

// Changes `matrix` to suit the pattern's own pixels.
Pattern MakeImagePattern(const Paint& paint, Matrix& matrix) {
  const auto either = [&](ac_extend e) { return paint.extend_x == e || paint.extend_y == e; };
  const bool repeats = either(AC_EXTEND_REPEAT);
  // Cairo's own filter for shrinking takes 20 times as long as halving and then interpolating. A
  // tile that repeats can't be halved, since an odd side would change its period.
  const bool quick = paint.filter == AC_FILTER_GOOD && !repeats;
  Surface surface = Wrap(paint.image);
  while (quick) {
    const Pixels pixels = PixelsOf(surface.get());
    const int shift_x = pixels.width > 1 && std::hypot(matrix.a, matrix.b) < 0.5;
    const int shift_y = pixels.height > 1 && std::hypot(matrix.c, matrix.d) < 0.5;
    if (!shift_x && !shift_y) break;
    surface = Halved(pixels, shift_x, shift_y);
    matrix = matrix * Matrix{1.0 + shift_x, 0, 0, 1.0 + shift_y, 0, 0};
  }
  Pattern pattern(cairo_pattern_create_for_surface(surface.get()));
  cairo_pattern_set_extend(pattern.get(), repeats                  ? CAIRO_EXTEND_REPEAT
                                          : either(AC_EXTEND_EDGE) ? CAIRO_EXTEND_PAD
                                                                   : CAIRO_EXTEND_NONE);
  constexpr cairo_filter_t kFilters[] = {CAIRO_FILTER_NEAREST, CAIRO_FILTER_GOOD,
                                         CAIRO_FILTER_BEST};
  cairo_pattern_set_filter(pattern.get(), quick ? CAIRO_FILTER_BILINEAR : kFilters[paint.filter]);
  return pattern;
}

Pattern MakeGradient(const Paint& paint, double alpha) {
  const Point from = paint.from, to = paint.to;
  Pattern pattern(paint.kind == AC_PAINT_LINEAR
                      ? cairo_pattern_create_linear(from.x, from.y, to.x, to.y)
                      : cairo_pattern_create_radial(from.x, from.y, paint.from_radius, to.x, to.y,
                                                    paint.to_radius));
  for (const auto& [offset, c] : paint.stops) {
    cairo_pattern_add_color_stop_rgba(pattern.get(), offset, c.red, c.green, c.blue,
                                      c.alpha * alpha);
  }
  return pattern;
}

}  // namespace

Surface Wrap(const Pixels& pixels) {
  return Surface(cairo_image_surface_create_for_data(pixels.data, CAIRO_FORMAT_ARGB32, pixels.width,
                                                     pixels.height, pixels.stride));
}

Pixels PixelsOf(cairo_surface_t* surface) {
  cairo_surface_flush(surface);
  return {cairo_image_surface_get_data(surface), cairo_image_surface_get_width(surface),
          cairo_image_surface_get_height(surface), cairo_image_surface_get_stride(surface)};
}

Surface MakeSurface(cairo_format_t format, const Box& box) {
  Surface surface(cairo_image_surface_create(format, box.width(), box.height()));
  if (cairo_surface_status(surface.get()) != CAIRO_STATUS_SUCCESS) throw std::bad_alloc();
  cairo_surface_set_device_offset(surface.get(), -box.left, -box.top);
  return surface;
}

Box ClipBox(cairo_t* cr) {
  Point corners[2];
  cairo_clip_extents(cr, &corners[0].x, &corners[0].y, &corners[1].x, &corners[1].y);
  return BoundsOf(corners, 2);
}

void AppendPath(cairo_t* cr, const Path& path) {
  const Point* p = path.points.data();
  for (const ac_verb verb : path.verbs) {
    if (verb == AC_VERB_MOVE) cairo_move_to(cr, p->x, p->y);
    if (verb == AC_VERB_LINE) cairo_line_to(cr, p->x, p->y);
    if (verb == AC_VERB_CUBIC) cairo_curve_to(cr, p[0].x, p[0].y, p[1].x, p[1].y, p[2].x, p[2].y);
    if (verb == AC_VERB_CLOSE) cairo_close_path(cr);
    p += PointsOf(verb);
  }
}

void Stroke(cairo_t* cr, const Pen& pen) {
  const cairo_matrix_t matrix = ToCairo(pen.matrix);
  cairo_set_matrix(cr, &matrix);
  cairo_set_line_width(cr, pen.width);
  cairo_set_line_cap(cr, cairo_line_cap_t(pen.cap));
  cairo_set_line_join(cr, cairo_line_join_t(pen.join));
  cairo_set_miter_limit(cr, pen.miter_limit);
  cairo_set_dash(cr, pen.dashes.data(), int(pen.dashes.size()), pen.dash_offset);
  cairo_stroke(cr);
  cairo_identity_matrix(cr);
}

Pattern MakePattern(const Paint& paint, double alpha) {
  if (paint.kind == AC_PAINT_COLOUR) {
    const Colour& c = paint.colour;
    return Pattern(cairo_pattern_create_rgba(c.red, c.green, c.blue, c.alpha * alpha));
  }
  Matrix matrix = paint.matrix;
  Pattern pattern =
      paint.kind == AC_PAINT_IMAGE ? MakeImagePattern(paint, matrix) : MakeGradient(paint, alpha);
  const cairo_matrix_t back = ToCairo(matrix.Inverse());
  cairo_pattern_set_matrix(pattern.get(), &back);
  return pattern;
}

void ClipToPaint(cairo_t* cr, const Paint& paint) {
  const bool ends_x = paint.extend_x == AC_EXTEND_CLEAR, ends_y = paint.extend_y == AC_EXTEND_CLEAR;
  if (paint.kind != AC_PAINT_IMAGE || ends_x == ends_y) return;
  const double far = 1e9;
  const double left = ends_x ? 0 : -far, right = ends_x ? paint.image.width : far;
  const double top = ends_y ? 0 : -far, bottom = ends_y ? paint.image.height : far;
  const Matrix& m = paint.matrix;
  Path strip{{AC_VERB_MOVE, AC_VERB_LINE, AC_VERB_LINE, AC_VERB_LINE, AC_VERB_CLOSE},
             {m({left, top}), m({right, top}), m({right, bottom}), m({left, bottom})}};
  Confine(strip);
  AppendPath(cr, strip);
  cairo_clip(cr);
}

}  // namespace airchain
