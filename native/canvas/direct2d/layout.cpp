#include "canvas/direct2d/layout.h"

#include <cwctype>

#include "canvas/direct2d/glyphs.h"

namespace airchain {
namespace {

// Browsers make small capitals at this size for a font that has none.
constexpr float kSmallCapitals = 0.7f;

// By the first letter that has a direction (UAX #9, rule P2).
bool StartsRightToLeft(const std::wstring& text) {
  for (const wchar_t& unit : text) {
    WORD type = 0;
    GetStringTypeW(CT_CTYPE2, &unit, 1, &type);
    const bool surrogate = (unit & 0xf800) == 0xd800;  // which this call takes for Latin
    if (!surrogate && (type == C2_LEFTTORIGHT || type == C2_RIGHTTOLEFT)) {
      return type == C2_RIGHTTOLEFT;
    }
  }
  return false;
}

// Marks, joiners, variation selectors, skin tones and tags stay in the font of what they follow.
bool Continues(UINT32 code) {
  const wchar_t unit = wchar_t(code);
  WORD type = 0;
  if (code < 0x10000) GetStringTypeW(CT_CTYPE3, &unit, 1, &type);
  // A letter that has its accent built in counts as both.
  return (code >= 0x300 && (type & (C3_NONSPACING | C3_ALPHA)) == C3_NONSPACING) ||
         code == 0x200c || code == 0x200d || (code >= 0xfe00 && code <= 0xfe0f) ||
         (code >= 0x1f3fb && code <= 0x1f3ff) || (code >= 0xe0000 && code <= 0xe01ef);
}

// The first face that has the character. If none has, DirectWrite looks among the system's.
const Face& FaceFor(const std::vector<Face>& faces, UINT32 code) {
  for (const Face& face : faces) {
    if (BOOL has = FALSE; SUCCEEDED(face.font->HasCharacter(code, &has)) && has) return face;
  }
  return faces[0];
}

// Looks through the feature list (OpenType 1.9, "GSUB").
bool HasSmallCapitals(IDWriteFont* font) {
  const FontTable table(font, "GSUB");
  const size_t list = uint16_t(table[6]);
  for (int i = 0; list && i < table[list]; ++i) {
    const size_t tag = list + 2 + 6 * i;
    if (table[tag] == ('s' << 8 | 'm') && table[tag + 2] == ('c' << 8 | 'p')) return true;
  }
  return false;
}

struct Piece {
  DWRITE_TEXT_RANGE range;
  Face face;
  float size;
};

// Cuts the text where its font changes. Letters that are to pass for small capitals are changed.
std::vector<Piece> ChooseFonts(const Paragraph& paragraph, std::wstring& text) {
  const ac_text_style& style = paragraph.style;
  std::vector<Piece> pieces;
  std::map<std::pair<int, bool>, std::vector<Face>> known;
  UINT32 at = 0;
  for (const ac_span& span : paragraph.spans) {
    auto& faces = known[{span.weight, span.italic}];
    if (faces.empty()) faces = FacesOf(style.families, span.weight, span.italic, style.stretch);
    const Face* last = nullptr;
    for (UINT32 length; at < UINT32(span.end); at += length) {
      length = (text[at] & 0xfc00) == 0xd800 ? 2 : 1;
      const UINT32 code =
          length == 1 ? text[at] : 0x10000 + ((text[at] & 0x3ff) << 10) + (text[at + 1] & 0x3ff);
      if (!last || !(Continues(code) || text[at - 1] == 0x200d)) {
        const Face& face = FaceFor(faces, code);
        float size = kEm;
        if (style.small_caps && IsCharLowerW(text[at]) && !HasSmallCapitals(face.font.Get())) {
          CharUpperBuffW(&text[at], 1);
          size *= kSmallCapitals;
        }
        if (&face != last || size != pieces.back().size) pieces.push_back({{at, 0}, face, size});
        last = &face;
      }
      pieces.back().range.length += length;
    }
  }
  return pieces;
}

// Naming any feature may drop the usual ones, so those are named too.
ComPtr<IDWriteTypography> FeaturesOf(const ac_text_style& style) {
  const bool ligatures = style.letter_spacing == 0;
  ComPtr<IDWriteTypography> features;
  AC_CALL(TextFactory(), CreateTypography, &features);
  const auto set = [&](DWRITE_FONT_FEATURE_TAG tag, bool on) {
    AC_CALL(features, AddFontFeature, DWRITE_FONT_FEATURE{tag, on});
  };
  set(DWRITE_FONT_FEATURE_TAG_KERNING, style.kerning);
  set(DWRITE_FONT_FEATURE_TAG_STANDARD_LIGATURES, ligatures);
  set(DWRITE_FONT_FEATURE_TAG_CONTEXTUAL_LIGATURES, ligatures);
  set(DWRITE_FONT_FEATURE_TAG_CONTEXTUAL_ALTERNATES, true);
  if (style.tabular_numbers) set(DWRITE_FONT_FEATURE_TAG_TABULAR_FIGURES, true);
  if (style.small_caps) set(DWRITE_FONT_FEATURE_TAG_SMALL_CAPITALS, true);
  return features;
}

}  // namespace

Layout::Layout(const Paragraph& paragraph) {
  const ac_text_style& style = paragraph.style;
  std::wstring text(paragraph.units.begin(), paragraph.units.end());
  rtl = style.direction == AC_DIRECTION_AUTO ? StartsRightToLeft(text)
                                             : style.direction == AC_DIRECTION_RTL;
  const ac_span& span = paragraph.spans[0];
  const Face first = FacesOf(style.families, span.weight, span.italic, style.stretch)[0];
  first_font = first.font;

  IDWriteFactory* const factory = TextFactory();
  ComPtr<IDWriteTextFormat> format;
  AC_CALL(factory, CreateTextFormat, first.family.c_str(), first.collection.Get(), first.weight,
          first.style, first.stretch, kEm, ToWide(style.language).c_str(), &format);
  AC_CALL(format, SetWordWrapping, DWRITE_WORD_WRAPPING_NO_WRAP);
  if (rtl) AC_CALL(format, SetReadingDirection, DWRITE_READING_DIRECTION_RIGHT_TO_LEFT);
  const std::vector<Piece> pieces = ChooseFonts(paragraph, text);
  // Spaces that end a line may be left out of its glyphs, but they count in its width.
  if (!text.empty() && std::iswspace(text.back())) text += L'\u2060';
  const DWRITE_TEXT_RANGE all{0, UINT32(text.size())};
  AC_CALL(factory, CreateTextLayout, text.c_str(), all.length, format.Get(), 0, 0, &layout);
  for (const auto& [range, face, size] : pieces) {
    AC_CALL(layout, SetFontCollection, face.collection.Get(), range);
    AC_CALL(layout, SetFontFamilyName, face.family.c_str(), range);
    AC_CALL(layout, SetFontWeight, face.weight, range);
    AC_CALL(layout, SetFontStyle, face.style, range);
    AC_CALL(layout, SetFontStretch, face.stretch, range);
    AC_CALL(layout, SetFontSize, size, range);
  }
  ComPtr<IDWriteTextLayout1> newer;
  Check(layout.As(&newer), "QueryInterface");
  AC_CALL(newer, SetPairKerning, style.kerning, all);
  if (!style.kerning || style.letter_spacing != 0 || style.tabular_numbers || style.small_caps) {
    AC_CALL(layout, SetTypography, FeaturesOf(style).Get(), all);
  }
}

}  // namespace airchain
