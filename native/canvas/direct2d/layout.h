// A paragraph in DirectWrite's hands: one line at kEm, without letter or word spacing. It may end
// in one more unit than the paragraph, which has no width.
#pragma once

#include "canvas/backend.h"
#include "canvas/direct2d/fonts.h"

namespace airchain {

struct Layout {
  explicit Layout(const Paragraph& paragraph);

  ComPtr<IDWriteTextLayout> layout;
  ComPtr<IDWriteFont> first_font;
  bool rtl;
};

}  // namespace airchain
