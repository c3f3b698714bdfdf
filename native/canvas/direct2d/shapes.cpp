// Fills and strokes paths and text.
#include "canvas/direct2d/drawing.h"
#include "canvas/direct2d/glyphs.h"

namespace airchain {
namespace {

// Larger text is filled as a path, since a picture of each glyph would be kept.
constexpr double kLargestKeptEm = 256;

// Collects glyphs' outlines as a path on the canvas.
class Outlines final : public Borrowed<ID2D1SimplifiedGeometrySink> {
 public:
  explicit Outlines(const Matrix& matrix)
      : matrix_(matrix * Matrix{1 / kFiner, 0, 0, 1 / kFiner, 0, 0}) {}

  Path Of(GlyphRun run) {
    for (auto& [right, up] : run.offsets) right *= kFiner, up *= kFiner;
    AC_CALL(run.face, GetGlyphRunOutline, run.size * kFiner, run.indices.data(),
            run.advances.data(), run.offsets.data(), UINT32(run.indices.size()), FALSE, FALSE,
            this);
    Rethrow();
    Confine(path_);
    return std::exchange(path_, {});
  }

  STDMETHODIMP_(void) BeginFigure(D2D1_POINT_2F start, D2D1_FIGURE_BEGIN) noexcept override {
    Add(AC_VERB_MOVE, {start});
  }
  STDMETHODIMP_(void) AddLines(const D2D1_POINT_2F* points, UINT32 count) noexcept override {
    for (UINT32 i = 0; i < count; ++i) Add(AC_VERB_LINE, {points[i]});
  }
  STDMETHODIMP_(void) AddBeziers(const D2D1_BEZIER_SEGMENT* at, UINT32 count) noexcept override {
    for (UINT32 i = 0; i < count; ++i)
      Add(AC_VERB_CUBIC, {at[i].point1, at[i].point2, at[i].point3});
  }
  STDMETHODIMP_(void) EndFigure(D2D1_FIGURE_END) noexcept override { Add(AC_VERB_CLOSE, {}); }
  STDMETHODIMP_(void) SetFillMode(D2D1_FILL_MODE) noexcept override {}
  STDMETHODIMP_(void) SetSegmentFlags(D2D1_PATH_SEGMENT) noexcept override {}
  STDMETHODIMP Close() noexcept override { return S_OK; }

 private:
  // Outlines may be rounded to the size that they are asked for, which would show when enlarged.
  static constexpr float kFiner = 32;

  void Add(ac_verb verb, std::initializer_list<D2D1_POINT_2F> points) noexcept {
    Try([&] {
      path_.verbs.push_back(verb);
      for (const D2D1_POINT_2F& point : points) path_.points.push_back(matrix_({point.x, point.y}));
    });
  }

  const Matrix matrix_;
  Path path_;
};

void Fill(Device& device, const Path& path, bool even_odd, ID2D1Brush* brush) {
  if (const auto box = WholeBoxOf(path)) return device.context()->FillRectangle(ToD2D(*box), brush);
  device.context()->FillGeometry(MakeGeometry(device, path, even_odd).Get(), brush);
}

ComPtr<ID2D1StrokeStyle> MakeStyle(Device& device, const Pen& pen) {
  constexpr D2D1_CAP_STYLE kCaps[] = {D2D1_CAP_STYLE_FLAT, D2D1_CAP_STYLE_ROUND,
                                      D2D1_CAP_STYLE_SQUARE};
  // The plain mitre is cut off at its limit, where the web's becomes a bevel.
  constexpr D2D1_LINE_JOIN kJoins[] = {D2D1_LINE_JOIN_MITER_OR_BEVEL, D2D1_LINE_JOIN_ROUND,
                                       D2D1_LINE_JOIN_BEVEL};
  // Dashes are measured in widths of the pen.
  std::vector<float> dashes;
  for (const double dash : pen.dashes) dashes.push_back(float(std::min(dash / pen.width, 1e12)));
  const D2D1_STROKE_STYLE_PROPERTIES properties{
      kCaps[pen.cap],
      kCaps[pen.cap],
      kCaps[pen.cap],
      kJoins[pen.join],
      float(pen.miter_limit),
      dashes.empty() ? D2D1_DASH_STYLE_SOLID : D2D1_DASH_STYLE_CUSTOM,
      float(std::min(pen.dash_offset / pen.width, 1e12))};
  ComPtr<ID2D1StrokeStyle> style;
  AC_CALL(static_cast<ID2D1Factory*>(device.factory()), CreateStrokeStyle, &properties,
          dashes.empty() ? nullptr : dashes.data(), UINT32(dashes.size()), &style);
  return style;
}

// The pen is round in its own space only. That space is scaled to about pixels, to suit floats.
void Stroke(Device& device, Path path, const Command& command) {
  const Pen& pen = command.pen;
  const double scale = pen.matrix.LargestScale();
  const Matrix space = pen.matrix * Matrix{1 / scale, 0, 0, 1 / scale, 0, 0};
  if (pen.width * scale < 1e-4 || space.SmallestScale() < 1e-6) return;
  const Matrix back = space.Inverse();
  for (Point& point : path.points) point = back(point);
  device.SetSpace(space);
  device.context()->DrawGeometry(MakeGeometry(device, path, false).Get(),
                                 MakeBrush(device, command.paint, command.alpha, space).Get(),
                                 float(pen.width * scale), MakeStyle(device, pen).Get());
}

void DrawGlyphs(Device& device, const Command& command) {
  const Matrix matrix = command.text_matrix * Matrix{1 / kEm, 0, 0, 1 / kEm, 0, 0};
  const bool as_path = !command.antialias || command.text_matrix.LargestScale() > kLargestKeptEm;
  Outlines outlines(matrix);
  for (const GlyphRun& run : static_cast<const GlyphText&>(*command.text).glyphs) {
    if (command.span >= 0 && run.span != command.span) continue;
    if (command.op == AC_OP_STROKE_TEXT) {
      if (!run.colour) Stroke(device, outlines.Of(run), command);
      continue;
    }
    Paint own;
    own.colour = run.colour.value_or(Colour{});
    const Matrix space = as_path ? Matrix{} : matrix;
    const auto brush = MakeBrush(device, run.colour ? own : command.paint, command.alpha, space);
    device.SetSpace(space);
    if (as_path) {
      Fill(device, outlines.Of(run), false, brush.Get());
    } else {
      const DWRITE_GLYPH_RUN view = run.View();
      device.context()->DrawGlyphRun({0, 0}, &view, brush.Get(), DWRITE_MEASURING_MODE_NATURAL);
    }
  }
}

}  // namespace

ComPtr<ID2D1Geometry> MakeGeometry(Device& device, const Path& path, bool even_odd) {
  ComPtr<ID2D1PathGeometry> geometry;
  AC_CALL(static_cast<ID2D1Factory*>(device.factory()), CreatePathGeometry, &geometry);
  ComPtr<ID2D1GeometrySink> sink;
  AC_CALL(geometry, Open, &sink);
  sink->SetFillMode(even_odd ? D2D1_FILL_MODE_ALTERNATE : D2D1_FILL_MODE_WINDING);
  // A figure begins with its first line or curve, since a lone move must leave no mark.
  bool open = false;
  const Point* p = path.points.data();
  for (const ac_verb verb : path.verbs) {
    if (verb == AC_VERB_LINE || verb == AC_VERB_CUBIC) {
      if (!std::exchange(open, true)) sink->BeginFigure(ToD2D(p[-1]), D2D1_FIGURE_BEGIN_FILLED);
      verb == AC_VERB_LINE
          ? sink->AddLine(ToD2D(*p))
          : sink->AddBezier(D2D1::BezierSegment(ToD2D(p[0]), ToD2D(p[1]), ToD2D(p[2])));
    } else if (std::exchange(open, false)) {
      sink->EndFigure(verb == AC_VERB_CLOSE ? D2D1_FIGURE_END_CLOSED : D2D1_FIGURE_END_OPEN);
    }
    p += PointsOf(verb);
  }
  if (open) sink->EndFigure(D2D1_FIGURE_END_OPEN);
  Check(sink->Close(), "Close");
  return geometry;
}

std::optional<Box> WholeBoxOf(const Path& path) {
  constexpr ac_verb kVerbs[] = {AC_VERB_MOVE, AC_VERB_LINE, AC_VERB_LINE, AC_VERB_LINE,
                                AC_VERB_CLOSE};
  // The web starts a new figure after a rectangle, which may leave a lone move.
  const size_t count = path.points.size();
  if ((count != 4 && (count != 5 || path.verbs.size() < 6 || path.verbs[5] != AC_VERB_MOVE)) ||
      path.verbs.size() < 5 || !std::equal(kVerbs, kVerbs + 5, path.verbs.begin())) {
    return {};
  }
  const Point* p = path.points.data();
  const auto whole = [](Point q) { return q.x == int(q.x) && q.y == int(q.y); };
  const auto corner = [&](int a, int b) {
    return p[a].x == p[0].x && p[a].y == p[2].y && p[b].x == p[2].x && p[b].y == p[0].y;
  };
  if (!whole(p[0]) || !whole(p[2]) || !(corner(1, 3) || corner(3, 1))) return {};
  return BoundsOf(p, 4);
}

void DrawShape(Device& device, const Command& command) {
  device.SetAntialias(command.antialias);
  if (command.op == AC_OP_SPRITES) return DrawSpriteBatch(device, command);
  if (command.text) return DrawGlyphs(device, command);
  if (command.op == AC_OP_STROKE) return Stroke(device, command.path, command);
  Fill(device, command.path, command.even_odd,
       MakeBrush(device, command.paint, command.alpha).Get());
}

}  // namespace airchain
