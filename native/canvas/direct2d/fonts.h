// The system's fonts and the script's own. Any thread may call.
#pragma once

#include "canvas/direct2d/system.h"

namespace airchain {

IDWriteFactory5* TextFactory();

// What a layout must be told in order to choose `font`.
struct Face {
  ComPtr<IDWriteFontCollection> collection;
  std::wstring family;
  DWRITE_FONT_WEIGHT weight;
  DWRITE_FONT_STYLE style;
  DWRITE_FONT_STRETCH stretch;
  ComPtr<IDWriteFont> font;
};

// The nearest face of each family that is there, in order, or else one of the default family.
// `families` has commas between them.
std::vector<Face> FacesOf(std::string_view families, int weight, bool italic, int stretch);

// A table of a font's file, which is empty if the font has none.
class FontTable {
 public:
  FontTable(IDWriteFont* font, const char (&tag)[5]);
  ~FontTable();
  FontTable(const FontTable&) = delete;

  // The signed 16 bits at a place, or 0 past the end.
  int operator[](size_t at) const {
    return at + 2 <= size_ ? int16_t(bytes_[at] << 8 | bytes_[at + 1]) : 0;
  }

 private:
  ComPtr<IDWriteFontFace> face_;
  const uint8_t* bytes_ = nullptr;
  UINT32 size_ = 0;
  void* held_ = nullptr;
};

}  // namespace airchain
