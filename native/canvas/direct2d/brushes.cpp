// Turns a list's paints into Direct2D's brushes.
#include "canvas/direct2d/drawing.h"

namespace airchain {
namespace {

ComPtr<ID2D1Brush> BitmapBrush(Device& device, ID2D1Bitmap* bitmap, const Matrix& matrix,
                               const D2D1_BITMAP_BRUSH_PROPERTIES1& sampling) {
  ComPtr<ID2D1BitmapBrush1> brush;
  AC_CALL(device.context(), CreateBitmapBrush, bitmap, &sampling, nullptr, brush.GetAddressOf());
  brush->SetTransform(ToD2D(matrix));
  return brush;
}

// `matrix` maps the canvas to the space that the brush is used in.
ComPtr<ID2D1Brush> PlacedBrush(Device& device, ID2D1Bitmap* bitmap, const Box& box,
                               const Matrix& matrix) {
  return BitmapBrush(
      device, bitmap, matrix * Translation(box.left, box.top),
      {D2D1_EXTEND_MODE_CLAMP, D2D1_EXTEND_MODE_CLAMP, D2D1_INTERPOLATION_MODE_NEAREST_NEIGHBOR});
}

ComPtr<ID2D1Brush> ImageBrush(Device& device, const Paint& paint, const Matrix& from_canvas) {
  // No brush ends at its image's edge, so there the image gets a clear frame to stretch.
  const auto frame = [](ac_extend extend, int side) {
    return int(extend == AC_EXTEND_CLEAR && side + 2 <= D3D11_REQ_TEXTURE2D_U_OR_V_DIMENSION);
  };
  const auto mode = [](ac_extend extend) {
    return extend == AC_EXTEND_REPEAT ? D2D1_EXTEND_MODE_WRAP : D2D1_EXTEND_MODE_CLAMP;
  };
  const int x = frame(paint.extend_x, paint.image.width);
  const int y = frame(paint.extend_y, paint.image.height);
  // Only the best filter averages, and the plain one would skip pixels below half size.
  const bool best = paint.filter == AC_FILTER_BEST || paint.matrix.SmallestScale() < 0.5;
  const auto filter = paint.filter == AC_FILTER_NEAREST ? D2D1_INTERPOLATION_MODE_NEAREST_NEIGHBOR
                      : best                            ? D2D1_INTERPOLATION_MODE_HIGH_QUALITY_CUBIC
                                                        : D2D1_INTERPOLATION_MODE_LINEAR;
  return BitmapBrush(device, device.ImageOf(paint.image, x, y).Get(),
                     from_canvas * paint.matrix * Translation(-x, -y),
                     {mode(paint.extend_x), mode(paint.extend_y), filter});
}

// The stops, with their range from 0 to 1 moved to lie from `first` to `last`.
ComPtr<ID2D1GradientStopCollection> MakeStops(Device& device, const Paint& paint, double first,
                                              double last) {
  std::vector<D2D1_GRADIENT_STOP> stops;
  for (const auto& [offset, colour] : paint.stops) {
    stops.push_back({float(first + offset * (last - first)), ToD2D(colour)});
  }
  if (last < first) std::reverse(stops.begin(), stops.end());
  ComPtr<ID2D1GradientStopCollection> collection;
  AC_CALL(device.context(), CreateGradientStopCollection, stops.data(), UINT32(stops.size()),
          D2D1_GAMMA_2_2, D2D1_EXTEND_MODE_CLAMP, collection.GetAddressOf());
  return collection;
}

ComPtr<ID2D1Brush> LinearBrush(Device& device, const Paint& paint) {
  ComPtr<ID2D1LinearGradientBrush> brush;
  AC_CALL(device.context(), CreateLinearGradientBrush,
          D2D1::LinearGradientBrushProperties(ToD2D(paint.from), ToD2D(paint.to)),
          MakeStops(device, paint, 0, 1).Get(), &brush);
  return brush;
}

// Direct2D's gradient runs from a point to a circle around it. When one of the web's two circles
// lies inside the other, that point is where the circles shrink to nothing.
ComPtr<ID2D1Brush> RadialBrush(Device& device, const Paint& paint) {
  const bool grows = paint.to_radius > paint.from_radius;
  const Point inner = grows ? paint.from : paint.to, outer = grows ? paint.to : paint.from;
  const double radius = std::max(paint.from_radius, paint.to_radius);
  const double reach = radius / std::abs(paint.to_radius - paint.from_radius);
  const Point apex{(inner.x - outer.x) * reach, (inner.y - outer.y) * reach};
  ComPtr<ID2D1RadialGradientBrush> brush;
  AC_CALL(
      device.context(), CreateRadialGradientBrush,
      D2D1::RadialGradientBrushProperties(ToD2D(outer), ToD2D(apex), float(radius), float(radius)),
      MakeStops(device, paint, paint.from_radius / radius, paint.to_radius / radius).Get(), &brush);
  return brush;
}

Colour ColourAt(const std::vector<Stop>& stops, double offset) {
  const auto next = std::partition_point(stops.begin(), stops.end(),
                                         [&](const Stop& stop) { return stop.offset <= offset; });
  if (next == stops.begin()) return next->colour;
  const auto& [from, a] = next[-1];
  if (next == stops.end()) return a;
  const double t = (offset - from) / (next->offset - from);
  const Colour& b = next->colour;
  return {a.red + t * (b.red - a.red), a.green + t * (b.green - a.green),
          a.blue + t * (b.blue - a.blue), a.alpha + t * (b.alpha - a.alpha)};
}

// Otherwise the circles sweep a cone, for which Direct2D has no brush. A pixel's colour is that of
// the last circle through it whose radius is positive (HTML, "createRadialGradient").
ComPtr<ID2D1Brush> ConeBrush(Device& device, const Paint& paint, const Matrix& from_canvas) {
  const Box box = device.area();
  const Scratch cone(box.width(), box.height());
  const Matrix back = paint.matrix.Inverse();
  const double dx = paint.to.x - paint.from.x, dy = paint.to.y - paint.from.y;
  const double r = paint.from_radius, dr = paint.to_radius - r, a = dx * dx + dy * dy - dr * dr;
  for (int row = 0; row < box.height(); ++row) {
    for (int column = 0; column < box.width(); ++column) {
      const Point p = back({box.left + column + 0.5, box.top + row + 0.5});
      const double x = p.x - paint.from.x, y = p.y - paint.from.y;
      // The circles through it are the roots of a t² - 2 b t + c.
      const double b = x * dx + y * dy + r * dr, c = x * x + y * y - r * r;
      const double t = a > 0 ? (b + std::sqrt(b * b - a * c)) / a : c / (2 * b);
      if (!std::isfinite(t) || r + t * dr < 0) continue;
      cone.pixels.Row(row)[column] = Premultiplied(ColourAt(paint.stops, t));
    }
  }
  return PlacedBrush(device, device.Upload(cone.pixels).Get(), box, from_canvas);
}

ComPtr<ID2D1Brush> OpaqueBrush(Device& device, const Paint& paint, const Matrix& from_canvas) {
  if (paint.kind == AC_PAINT_COLOUR) {
    ComPtr<ID2D1SolidColorBrush> brush;
    AC_CALL(device.context(), CreateSolidColorBrush, ToD2D(paint.colour), &brush);
    return brush;
  }
  if (paint.kind == AC_PAINT_IMAGE) return ImageBrush(device, paint, from_canvas);
  const bool radial = paint.kind == AC_PAINT_RADIAL;
  const double apart = std::hypot(paint.to.x - paint.from.x, paint.to.y - paint.from.y);
  if (radial && apart >= std::abs(paint.to_radius - paint.from_radius)) {
    return ConeBrush(device, paint, from_canvas);
  }
  const auto brush = radial ? RadialBrush(device, paint) : LinearBrush(device, paint);
  brush->SetTransform(ToD2D(from_canvas * paint.matrix));
  return brush;
}

}  // namespace

ComPtr<ID2D1Brush> MakeBrush(Device& device, const Paint& paint, double alpha,
                             const Matrix& space) {
  const auto brush = OpaqueBrush(device, paint, space.Inverse());
  brush->SetOpacity(float(alpha));
  return brush;
}

ComPtr<ID2D1Brush> MakeBrush(Device& device, const Surface& layer) {
  return PlacedBrush(device, layer.bitmap.Get(), layer.box, {});
}

}  // namespace airchain
