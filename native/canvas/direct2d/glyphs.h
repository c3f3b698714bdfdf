// Shaped text as DirectWrite's glyph runs, which belong to no device.
#pragma once

#include "canvas/direct2d/system.h"
#include "canvas/list.h"

namespace airchain {

// Text is shaped at this size alone, and scaled.
constexpr float kEm = 64;

// Glyphs of one font and span. Each is placed by its offset from the start of the line.
struct GlyphRun {
  GlyphRun(IDWriteFontFace* face, float size, int span) : face(face), size(size), span(span) {}

  void Add(UINT16 index, float right, float up) {
    indices.push_back(index);
    advances.push_back(0);
    offsets.push_back({right, up});
  }

  ComPtr<IDWriteFontFace> face;
  float size;
  int span;
  std::vector<UINT16> indices;
  std::vector<FLOAT> advances;
  std::vector<DWRITE_GLYPH_OFFSET> offsets;
  std::optional<Colour> colour;  // for a layer of an emoji, which is never stroked

  DWRITE_GLYPH_RUN View() const {
    return {
        face.Get(), size, UINT32(indices.size()), indices.data(), advances.data(), offsets.data(),
        FALSE,      0};
  }
};

struct GlyphText final : Text {
  std::vector<GlyphRun> glyphs;
};

}  // namespace airchain
