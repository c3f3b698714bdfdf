// Shapes and wraps text with DirectWrite.
#include "canvas/direct2d/glyphs.h"
#include "canvas/direct2d/layout.h"

namespace airchain {
namespace {

// The web puts spacing after each cluster. This gives it in ems, for the one that starts at `unit`.
double SpacingOf(const Paragraph& paragraph, size_t unit) {
  if (unit >= paragraph.units.size()) return 0;
  const char16_t first = paragraph.units[unit];
  const bool space = first == u' ' || first == u'\u00a0';
  return paragraph.style.letter_spacing + (space ? paragraph.style.word_spacing : 0);
}

struct Glyph {
  UINT16 index;
  float advance;
  DWRITE_GLYPH_OFFSET offset;  // to the right, and up
  UINT32 cluster;              // its first unit
};

struct Item {
  ComPtr<IDWriteFontFace> face;
  float size;
  UINT32 level;               // odd for right to left
  std::vector<Glyph> glyphs;  // from left to right
};

// Takes the glyphs that a layout would draw.
class Collector final : public Borrowed<IDWriteTextRenderer> {
 public:
  std::map<UINT32, Item> items;  // by their first units

  STDMETHODIMP DrawGlyphRun(void*, FLOAT, FLOAT, DWRITE_MEASURING_MODE, const DWRITE_GLYPH_RUN* run,
                            const DWRITE_GLYPH_RUN_DESCRIPTION* text, IUnknown*) noexcept override {
    return Try([&] { Add(*run, *text); });
  }
  STDMETHODIMP DrawUnderline(void*, FLOAT, FLOAT, const DWRITE_UNDERLINE*,
                             IUnknown*) noexcept override {
    return S_OK;
  }
  STDMETHODIMP DrawStrikethrough(void*, FLOAT, FLOAT, const DWRITE_STRIKETHROUGH*,
                                 IUnknown*) noexcept override {
    return S_OK;
  }
  STDMETHODIMP DrawInlineObject(void*, FLOAT, FLOAT, IDWriteInlineObject*, BOOL, BOOL,
                                IUnknown*) noexcept override {
    return S_OK;
  }
  STDMETHODIMP IsPixelSnappingDisabled(void*, BOOL* disabled) noexcept override {
    return Try([&] { *disabled = TRUE; });
  }
  STDMETHODIMP GetCurrentTransform(void*, DWRITE_MATRIX* matrix) noexcept override {
    return Try([&] { *matrix = {1, 0, 0, 1, 0, 0}; });
  }
  STDMETHODIMP GetPixelsPerDip(void*, FLOAT* pixels) noexcept override {
    return Try([&] { *pixels = 1; });
  }

 private:
  // A right-to-left run starts at its right end, and its offsets point left.
  void Add(const DWRITE_GLYPH_RUN& run, const DWRITE_GLYPH_RUN_DESCRIPTION& text) {
    if (run.glyphCount == 0 || text.stringLength == 0) return;
    const float direction = run.bidiLevel % 2 ? -1.f : 1.f;
    Item item{run.fontFace, run.fontEmSize, run.bidiLevel, {}};
    UINT32 next = 0, cluster = 0;
    for (UINT32 i = 0; i < run.glyphCount; ++i) {
      if (next < text.stringLength && text.clusterMap[next] <= i) cluster = next;
      while (next < text.stringLength && text.clusterMap[next] <= i) ++next;
      DWRITE_GLYPH_OFFSET offset = run.glyphOffsets ? run.glyphOffsets[i] : DWRITE_GLYPH_OFFSET{};
      offset.advanceOffset *= direction;
      item.glyphs.push_back(
          {run.glyphIndices[i], run.glyphAdvances[i], offset, text.textPosition + cluster});
    }
    if (direction < 0) std::reverse(item.glyphs.begin(), item.glyphs.end());
    items.emplace(text.textPosition, std::move(item));
  }
};

// From left to right: each level turns round all that is at it or deeper (UAX #9, rule L2).
std::vector<const Item*> InOrder(const std::map<UINT32, Item>& items) {
  std::vector<const Item*> ordered;
  UINT32 level = 0;
  for (const auto& [unit, item] : items) {
    ordered.push_back(&item);
    level = std::max(level, item.level);
  }
  for (; level > 0; --level) {
    const auto deep = [level](const Item* item) { return item->level >= level; };
    for (auto end = ordered.begin(); end != ordered.end();) {
      const auto start = std::find_if(end, ordered.end(), deep);
      end = std::find_if_not(start, ordered.end(), deep);
      std::reverse(start, end);
    }
  }
  return ordered;
}

// DirectWrite's ascent and descent are those of OS/2's Windows fields, which are often larger. The
// ones that other systems use are read instead, so that a label is the same size everywhere.
ac_text_metrics FontMetrics(IDWriteFont* font) {
  DWRITE_FONT_METRICS own;
  font->GetMetrics(&own);
  const FontTable os2(font, "OS/2"), hhea(font, "hhea");
  const bool typographic = os2[62] & 0x80;
  const double em = own.designUnitsPerEm;
  const auto measure = [em](int value, double otherwise) { return value ? value / em : otherwise; };
  ac_text_metrics metrics{};
  metrics.ascent = measure(typographic ? os2[68] : hhea[4], own.ascent / em);
  metrics.descent = measure(-(typographic ? os2[70] : hhea[6]), own.descent / em);
  const bool divided = os2[68] > 0 && os2[70] <= 0;
  const double above = divided ? os2[68] : metrics.ascent;
  const double below = divided ? -os2[70] : metrics.descent;
  metrics.em_ascent = above + below > 0 ? above / (above + below) : 0.8;
  metrics.thickness = measure(own.underlineThickness, 0.05);
  metrics.underline = metrics.thickness / 2 - measure(own.underlinePosition, -0.1);
  metrics.strike = metrics.thickness / 2 - measure(own.strikethroughPosition, 0.3);
  return metrics;
}

void AddInk(ac_run& run, const GlyphRun& glyphs) {
  DWRITE_FONT_METRICS font;
  glyphs.face->GetMetrics(&font);
  const double scale = glyphs.size / kEm / font.designUnitsPerEm;
  std::vector<DWRITE_GLYPH_METRICS> all(glyphs.indices.size());
  AC_CALL(glyphs.face, GetDesignGlyphMetrics, glyphs.indices.data(), UINT32(all.size()), all.data(),
          FALSE);
  // The measures may not allow for a thickening or a slant, and ink outside them would be cut off.
  const DWRITE_FONT_SIMULATIONS made = glyphs.face->GetSimulations();
  const double grown = made & DWRITE_FONT_SIMULATIONS_BOLD ? 0.04 : 0;
  const double slant = made & DWRITE_FONT_SIMULATIONS_OBLIQUE ? 0.37 : 0;
  for (size_t i = 0; i < all.size(); ++i) {
    const DWRITE_GLYPH_METRICS& m = all[i];
    double left = scale * m.leftSideBearing, top = scale * (m.topSideBearing - m.verticalOriginY);
    double right = scale * (int(m.advanceWidth) - m.rightSideBearing);
    double bottom = scale * (int(m.advanceHeight) - m.bottomSideBearing - m.verticalOriginY);
    if (left >= right || top >= bottom) continue;
    const double x = glyphs.offsets[i].advanceOffset / kEm;
    const double y = -glyphs.offsets[i].ascenderOffset / kEm;
    left += x - grown - slant * std::max(bottom, 0.0);
    right += x + grown - slant * std::min(top, 0.0);
    top += y - grown;
    bottom += y + grown;
    const bool first = run.ink_left >= run.ink_right;
    run.ink_left = first ? left : std::min(run.ink_left, left);
    run.ink_top = first ? top : std::min(run.ink_top, top);
    run.ink_right = first ? right : std::max(run.ink_right, right);
    run.ink_bottom = first ? bottom : std::max(run.ink_bottom, bottom);
  }
}

// The run's coloured layers, or else the run itself.
std::vector<GlyphRun> LayersOf(const GlyphRun& run) {
  const DWRITE_GLYPH_RUN view = run.View();
  ComPtr<IDWriteColorGlyphRunEnumerator> enumerator;
  if (FAILED(static_cast<IDWriteFactory2*>(TextFactory())
                 ->TranslateColorGlyphRun(0, 0, &view, nullptr, DWRITE_MEASURING_MODE_NATURAL,
                                          nullptr, 0, &enumerator))) {
    return {run};
  }
  std::vector<GlyphRun> layers;
  for (BOOL more; SUCCEEDED(enumerator->MoveNext(&more)) && more;) {
    const DWRITE_COLOR_GLYPH_RUN* coloured;
    AC_CALL(enumerator, GetCurrentRun, &coloured);
    const DWRITE_GLYPH_RUN& from = coloured->glyphRun;
    GlyphRun& layer = layers.emplace_back(from.fontFace, from.fontEmSize, run.span);
    constexpr UINT16 kTextColour = 0xffff;
    const DWRITE_COLOR_F& c = coloured->runColor;
    if (coloured->paletteIndex != kTextColour) layer.colour = Colour{c.r, c.g, c.b, c.a};
    float x = coloured->baselineOriginX;
    for (UINT32 i = 0; i < from.glyphCount; ++i) {
      const auto offset = from.glyphOffsets ? from.glyphOffsets[i] : DWRITE_GLYPH_OFFSET{};
      layer.Add(from.glyphIndices[i], x + offset.advanceOffset,
                offset.ascenderOffset - coloured->baselineOriginY);
      if (from.glyphAdvances) x += from.glyphAdvances[i];
    }
  }
  return layers;
}

int SpanAt(const Paragraph& paragraph, UINT32 unit) {
  const auto& spans = paragraph.spans;
  const auto ended = [unit](const ac_span& span) { return UINT32(span.end) <= unit; };
  return int(std::partition_point(spans.begin(), spans.end() - 1, ended) - spans.begin());
}

// Adds an item at the end of the text, as a run for each span that it has a part of.
void Append(GlyphText& text, const Paragraph& paragraph, const Item& item) {
  double& x = text.metrics.width;
  for (auto glyph = item.glyphs.begin(), end = item.glyphs.end(); glyph != end;) {
    ac_run run{SpanAt(paragraph, glyph->cluster), x, 0, 0, 0, 0, 0};
    GlyphRun placed(item.face.Get(), item.size, run.span);
    for (; glyph != end && SpanAt(paragraph, glyph->cluster) == run.span; ++glyph) {
      placed.Add(glyph->index, float(x * kEm) + glyph->offset.advanceOffset,
                 glyph->offset.ascenderOffset);
      x += glyph->advance / kEm;
      if (glyph + 1 == end || glyph[1].cluster != glyph->cluster) {
        x += SpacingOf(paragraph, glyph->cluster);
      }
    }
    run.width = x - run.x;
    for (GlyphRun& layer : LayersOf(placed)) {
      AddInk(run, layer);
      text.glyphs.push_back(std::move(layer));
    }
    text.runs.push_back(run);
  }
}

}  // namespace

std::shared_ptr<const Text> ShapeText(const Paragraph& paragraph) {
  const Layout layout(paragraph);
  Collector collector;
  const HRESULT drawn = layout.layout->Draw(nullptr, &collector, 0, 0);
  collector.Rethrow();
  Check(drawn, "Draw");
  auto text = std::make_shared<GlyphText>();
  text->metrics = FontMetrics(layout.first_font.Get());
  text->metrics.rtl = layout.rtl;
  collector.items.erase(UINT32(paragraph.units.size()));
  for (const Item* const item : InOrder(collector.items)) Append(*text, paragraph, *item);
  return text;
}

// DirectWrite says where a line may break. The lines are filled here, since it has no word spacing.
std::vector<int> WrapText(const Paragraph& paragraph, double width) {
  std::vector<DWRITE_CLUSTER_METRICS> clusters(paragraph.units.size() + 1);
  UINT32 count = 0;
  AC_CALL(Layout(paragraph).layout, GetClusterMetrics, clusters.data(), UINT32(clusters.size()),
          &count);
  std::vector<int> starts{0};
  int unit = 0, word = 0;        // where this cluster starts, and its word
  double line = 0, in_word = 0;  // how long each is so far
  for (UINT32 i = 0; i < count && size_t(unit) < paragraph.units.size();
       unit += clusters[i++].length) {
    const double advance = clusters[i].width / kEm + SpacingOf(paragraph, unit);
    // Spaces hang past the end. A word goes to the next line, and is broken if it fills that too.
    while (!clusters[i].isWhitespace && line + advance > width + 1e-6 && unit > starts.back()) {
      if (word <= starts.back()) word = unit, in_word = 0;
      starts.push_back(word);
      line = in_word;
    }
    line += advance;
    in_word += advance;
    if (clusters[i].canWrapLineAfter) word = unit + clusters[i].length, in_word = 0;
  }
  return starts;
}

}  // namespace airchain
