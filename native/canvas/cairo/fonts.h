// The system's fonts and the script's own, behind one lock: Pango is not thread-safe.
#pragma once

#include <mutex>

#include "canvas/cairo/glyphs.h"

namespace airchain {

// Holds the lock while it lives. Pango's objects must not outlive it.
class Fonts {
 public:
  Fonts();
  PangoContext* context() const;
  std::shared_ptr<const Glyph> GlyphOf(PangoFont* font, PangoGlyph index) const;

 private:
  std::unique_lock<std::mutex> lock_;
};

}  // namespace airchain
