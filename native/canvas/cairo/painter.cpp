// Replays commands with Cairo. User space is always the canvas's pixels.
#include "canvas/backend.h"
#include "canvas/blur.h"
#include "canvas/cairo/glyphs.h"
#include "canvas/cairo/shared.h"
#include "canvas/sprites.h"

namespace airchain {
namespace {

// In the order of ac_composite.
constexpr cairo_operator_t kOperators[] = {
    CAIRO_OPERATOR_OVER,        CAIRO_OPERATOR_IN,
    CAIRO_OPERATOR_OUT,         CAIRO_OPERATOR_ATOP,
    CAIRO_OPERATOR_DEST_OVER,   CAIRO_OPERATOR_DEST_IN,
    CAIRO_OPERATOR_DEST_OUT,    CAIRO_OPERATOR_DEST_ATOP,
    CAIRO_OPERATOR_ADD,         CAIRO_OPERATOR_SOURCE,
    CAIRO_OPERATOR_XOR,         CAIRO_OPERATOR_MULTIPLY,
    CAIRO_OPERATOR_SCREEN,      CAIRO_OPERATOR_OVERLAY,
    CAIRO_OPERATOR_DARKEN,      CAIRO_OPERATOR_LIGHTEN,
    CAIRO_OPERATOR_COLOR_DODGE, CAIRO_OPERATOR_COLOR_BURN,
    CAIRO_OPERATOR_HARD_LIGHT,  CAIRO_OPERATOR_SOFT_LIGHT,
    CAIRO_OPERATOR_DIFFERENCE,  CAIRO_OPERATOR_EXCLUSION,
    CAIRO_OPERATOR_HSL_HUE,     CAIRO_OPERATOR_HSL_SATURATION,
    CAIRO_OPERATOR_HSL_COLOR,   CAIRO_OPERATOR_HSL_LUMINOSITY,
};

void SetRules(cairo_t* cr, bool antialias, bool even_odd) {
  cairo_set_antialias(cr, antialias ? CAIRO_ANTIALIAS_DEFAULT : CAIRO_ANTIALIAS_NONE);
  cairo_set_fill_rule(cr, even_odd ? CAIRO_FILL_RULE_EVEN_ODD : CAIRO_FILL_RULE_WINDING);
}

// Runs `draw` on a clear layer, and paints that with the current operator.
template <typename Draw>
void InLayer(cairo_t* cr, double alpha, Draw&& draw) {
  cairo_push_group(cr);
  cairo_set_operator(cr, CAIRO_OPERATOR_OVER);
  draw();
  cairo_pop_group_to_source(cr);
  cairo_paint_with_alpha(cr, alpha);
}

void DrawSpriteLayer(cairo_t* cr, const Command& command) {
  const Box box = Intersection(ClipBox(cr), command.shape);
  if (box.empty()) return;
  const Surface layer = MakeSurface(CAIRO_FORMAT_ARGB32, box);
  DrawSprites(command, PixelsOf(layer.get()), box);
  cairo_surface_mark_dirty(layer.get());
  cairo_set_source_surface(cr, layer.get(), 0, 0);
  cairo_paint(cr);
}

// Draws the shape alone, with the current operator.
void DrawShape(cairo_t* cr, const Command& command) {
  if (command.op == AC_OP_SPRITES) return DrawSpriteLayer(cr, command);
  const auto draw = [&](double alpha) {
    cairo_set_source(cr, MakePattern(command.paint, alpha).get());
    if (command.text) return DrawGlyphs(cr, command, alpha);
    AppendPath(cr, command.path);
    command.op == AC_OP_FILL ? cairo_fill(cr) : Stroke(cr, command.pen);
  };
  cairo_save(cr);
  ClipToPaint(cr, command.paint);
  SetRules(cr, command.antialias, command.even_odd);
  if (command.paint.kind != AC_PAINT_IMAGE || command.alpha == 1) {
    draw(command.alpha);
  } else {
    InLayer(cr, command.alpha, [&] { draw(1); });
  }
  cairo_restore(cr);
}

void DrawShadow(cairo_t* cr, const Command& command, const Box& area) {
  const auto& [colour, offset, sigma] = *command.shadow;
  const int x = BlurRadius(sigma.x) + 1, y = BlurRadius(sigma.y) + 1;
  const Box box = Intersection(area.Moved(-int(offset.x), -int(offset.y)).Grown(x, y),
                               command.shape.Grown(x, y));
  if (box.empty()) return;
  const Surface coverage = MakeSurface(CAIRO_FORMAT_A8, box);
  DrawShape(Context(cairo_create(coverage.get())).get(), command);
  const Pixels alpha = PixelsOf(coverage.get());
  Blur(alpha.data, alpha.width, alpha.height, alpha.stride, sigma.x, sigma.y);
  cairo_surface_mark_dirty(coverage.get());
  cairo_set_source_rgba(cr, colour.red, colour.green, colour.blue, colour.alpha);
  cairo_mask_surface(cr, coverage.get(), offset.x, offset.y);
}

// The product of a clip's masks, or null if it has none.
Surface MaskOf(const Clip* clip, const Box& area) {
  Surface product;
  for (; clip; clip = clip->parent) {
    if (!clip->mask) continue;
    const bool first = !product;
    if (first) product = MakeSurface(CAIRO_FORMAT_A8, area);
    const Context cr(cairo_create(product.get()));
    cairo_set_operator(cr.get(), first ? CAIRO_OPERATOR_SOURCE : CAIRO_OPERATOR_IN);
    const Pattern pattern = MakePattern(*clip->mask, 1);
    // A small mask that is stretched would otherwise fade towards its edges.
    const Matrix& m = clip->mask->matrix;
    if (m.b == 0 && m.c == 0) cairo_pattern_set_extend(pattern.get(), CAIRO_EXTEND_PAD);
    cairo_set_source(cr.get(), pattern.get());
    cairo_paint(cr.get());
  }
  return product;
}

class CairoPainter final : public Painter {
 public:
  CairoPainter(const Pixels& target, const Box& view) : target_(target), view_(view) {}

  void Draw(const Command& command, const Box& area) override {
    if (command.op == AC_OP_SPRITES && !command.clip && !command.shadow &&
        command.composite == AC_COMPOSITE_SOURCE_OVER) {
      return DrawSprites(command, target_, view_);
    }
    // An error sticks to a surface and its context. Each command has its own, so a matrix that
    // Cairo refuses costs that command only.
    const Surface surface = Wrap(target_);
    cairo_surface_set_device_offset(surface.get(), -view_.left, -view_.top);
    const Context context(cairo_create(surface.get()));
    cairo_t* const cr = context.get();
    cairo_rectangle(cr, area.left, area.top, area.width(), area.height());
    cairo_clip(cr);
    if (const Surface mask = MaskOf(command.clip, area)) {
      // Drawing on a copy and mixing that back makes a mask work with every operator.
      cairo_push_group(cr);
      cairo_set_source_surface(cr, surface.get(), 0, 0);
      cairo_paint(cr);
      DrawClipped(cr, command, area);
      cairo_pop_group_to_source(cr);
      cairo_set_operator(cr, CAIRO_OPERATOR_SOURCE);
      cairo_mask_surface(cr, mask.get(), 0, 0);
    } else {
      DrawClipped(cr, command, area);
    }
  }

  void Finish() override {}

 private:
  static void DrawClipped(cairo_t* cr, const Command& command, const Box& area) {
    for (const Clip* clip = command.clip; clip; clip = clip->parent) {
      if (clip->mask) continue;
      SetRules(cr, clip->antialias, clip->even_odd);
      AppendPath(cr, clip->path);
      cairo_clip(cr);
    }
    cairo_set_operator(cr, kOperators[command.composite]);
    const auto composite = [&](auto&& draw) {
      IsUnbounded(command.composite) ? InLayer(cr, 1, draw) : draw();
    };
    if (command.shadow) composite([&] { DrawShadow(cr, command, area); });
    composite([&] { DrawShape(cr, command); });
  }

  const Pixels target_;
  const Box view_;
};

}  // namespace

std::unique_ptr<Painter> MakePainter(const Pixels& target, const Box& view) {
  return std::make_unique<CairoPainter>(target, view);
}

}  // namespace airchain
