// Shaped text as plain outlines, which any thread can draw without touching a font.
//
// Before 1.18, Cairo puts each glyph on a whole pixel: letters are unevenly spaced, and a ticker
// judders. So glyphs are filled as paths here, and kept for each eighth of a pixel.
#pragma once

#include <pango/pango.h>

#include "canvas/cairo/shared.h"

namespace airchain {

// Fonts are loaded at this size alone, and scaled.
constexpr double kEm = 64;

struct Glyph {
  uint64_t serial;
  Point low{}, high{};  // of its ink, in ems
  Path outline;
  Surface colours;  // in place of an outline, for emoji; it covers the ink
};

struct PlacedGlyph {
  std::shared_ptr<const Glyph> glyph;
  Point origin;
  int span;
};

struct GlyphText final : Text {
  std::vector<PlacedGlyph> glyphs;
};

std::shared_ptr<const Glyph> LoadGlyph(PangoFont* font, PangoGlyph index);

// Fills or strokes a command's text with the current source. `alpha` fades coloured glyphs.
void DrawGlyphs(cairo_t* cr, const Command& command, double alpha);

}  // namespace airchain
