// Shapes and wraps text with Pango.
#include <hb-ot.h>

#include "canvas/backend.h"
#include "canvas/cairo/fonts.h"
#include "common/status.h"

namespace airchain {
namespace {

constexpr double kUnitsPerEm = kEm * PANGO_SCALE;

using Description = Owned<PangoFontDescription, pango_font_description_free>;

// A paragraph in Pango's hands, which count in UTF-8.
class Layout {
 public:
  Layout(const Fonts& fonts, const Paragraph& paragraph) : paragraph_(paragraph) {
    const std::u16string& units = paragraph.units;
    for (size_t i = 0; i < units.size(); ++i) {
      offsets_.push_back(int(utf8_.size()));
      gunichar code = units[i];
      if ((code & 0xfc00) == 0xd800) {
        offsets_.push_back(int(utf8_.size()));
        code = 0x10000 + ((code & 0x3ff) << 10) + (units[++i] & 0x3ff);
      }
      char bytes[6];
      utf8_.append(bytes, g_unichar_to_utf8(code, bytes));
    }
    offsets_.push_back(int(utf8_.size()));

    const ac_text_style& style = paragraph.style;
    pango_context_set_base_dir(fonts.context(), style.direction == AC_DIRECTION_RTL
                                                    ? PANGO_DIRECTION_RTL
                                                    : PANGO_DIRECTION_LTR);
    layout_.reset(pango_layout_new(fonts.context()));
    pango_layout_set_auto_dir(get(), style.direction == AC_DIRECTION_AUTO);
    pango_layout_set_single_paragraph_mode(get(), true);
    pango_layout_set_text(get(), utf8_.data(), int(utf8_.size()));
    pango_layout_set_font_description(get(), Describe(paragraph.spans[0]).get());

    std::string features = style.kerning ? "kern 1" : "kern 0";
    if (style.tabular_numbers) features += ",tnum 1";
    if (style.letter_spacing != 0) features += ",liga 0,clig 0";
    Add(pango_attr_font_features_new(features.c_str()));
    Add(pango_attr_insert_hyphens_new(false));
    if (*style.language) Add(pango_attr_language_new(pango_language_from_string(style.language)));
    int start = 0;
    for (size_t i = 0; i < paragraph.spans.size(); ++i) {
      const int end = offsets_[paragraph.spans[i].end];
      Add(pango_attr_font_desc_new(Describe(paragraph.spans[i]).get()), start, end);
      // A colour of its own ends a run at the span's end, and doesn't break the shaping there.
      Add(pango_attr_foreground_new(guint16(i), 0, 0), start, end);
      start = end;
    }
  }

  PangoLayout* get() const { return layout_.get(); }

  void Add(PangoAttribute* attribute, guint start = 0, guint end = G_MAXUINT) {
    attribute->start_index = start;
    attribute->end_index = end;
    pango_attr_list_insert(attributes_.get(), attribute);
  }

  GSList* Lines() {
    pango_layout_set_attributes(get(), attributes_.get());
    return pango_layout_get_lines_readonly(get());
  }

  int UnitAt(int byte) const {
    return int(std::lower_bound(offsets_.begin(), offsets_.end(), byte) - offsets_.begin());
  }

  int SpanAt(int byte) const {
    const auto& spans = paragraph_.spans;
    const int unit = UnitAt(byte);
    return int(std::partition_point(spans.begin(), spans.end() - 1,
                                    [unit](const ac_span& span) { return span.end <= unit; }) -
               spans.begin());
  }

  // Pango gives an accent a cluster of its own, but it must stay on its letter.
  bool IsMark(int byte) const { return g_unichar_ismark(g_utf8_get_char(&utf8_[byte])); }

  bool IsSpace(int byte) const {
    const char16_t unit = paragraph_.units[UnitAt(byte)];
    return unit == u' ' || unit == u'\u00a0';
  }

 private:
  Description Describe(const ac_span& span) const {
    const ac_text_style& style = paragraph_.style;
    Description font(pango_font_description_new());
    pango_font_description_set_family(font.get(), style.families);
    pango_font_description_set_absolute_size(font.get(), kUnitsPerEm);
    pango_font_description_set_weight(font.get(), PangoWeight(std::max(span.weight, 100)));
    pango_font_description_set_style(font.get(),
                                     span.italic ? PANGO_STYLE_ITALIC : PANGO_STYLE_NORMAL);
    pango_font_description_set_stretch(font.get(), PangoStretch(style.stretch - 1));
    pango_font_description_set_variant(
        font.get(), style.small_caps ? PANGO_VARIANT_SMALL_CAPS : PANGO_VARIANT_NORMAL);
    return font;
  }

  const Paragraph& paragraph_;
  std::string utf8_;
  std::vector<int> offsets_;  // of each UTF-16 unit, and of the end
  Owned<PangoAttrList, pango_attr_list_unref> attributes_{pango_attr_list_new()};
  Object<PangoLayout> layout_;
};

// Browsers divide the em square as the OS/2 table's typographic ascender and descender do.
double EmAscent(hb_font_t* font, double ascent, double descent) {
  const Owned<hb_blob_t, hb_blob_destroy> table(
      hb_face_reference_table(hb_font_get_face(font), HB_TAG('O', 'S', '/', '2')));
  unsigned size;
  const auto* const bytes = reinterpret_cast<const uint8_t*>(hb_blob_get_data(table.get(), &size));
  const auto field = [bytes](int at) { return int16_t(bytes[at] << 8 | bytes[at + 1]); };
  if (size >= 72 && field(68) > 0 && field(70) <= 0) {
    ascent = field(68);
    descent = -field(70);
  }
  return ascent + descent > 0 ? ascent / (ascent + descent) : 0.8;
}

ac_text_metrics FontMetrics(const Fonts& fonts, const Layout& layout) {
  const Object<PangoFont> loaded(
      pango_context_load_font(fonts.context(), pango_layout_get_font_description(layout.get())));
  if (!loaded) throw Error(AC_ERROR_NOT_FOUND, "no fonts are installed");
  hb_font_t* const font = pango_font_get_hb_font(loaded.get());
  const auto measure = [font](hb_ot_metrics_tag_t tag, double otherwise) {
    hb_position_t value;
    return hb_ot_metrics_get_position(font, tag, &value) && value ? value / kUnitsPerEm : otherwise;
  };
  ac_text_metrics metrics{};
  metrics.ascent = measure(HB_OT_METRICS_TAG_HORIZONTAL_ASCENDER, 0.8);
  metrics.descent = -measure(HB_OT_METRICS_TAG_HORIZONTAL_DESCENDER, -0.2);
  metrics.em_ascent = EmAscent(font, metrics.ascent, metrics.descent);
  metrics.thickness = measure(HB_OT_METRICS_TAG_UNDERLINE_SIZE, 0.05);
  metrics.underline = metrics.thickness / 2 - measure(HB_OT_METRICS_TAG_UNDERLINE_OFFSET, -0.1);
  metrics.strike = metrics.thickness / 2 - measure(HB_OT_METRICS_TAG_STRIKEOUT_OFFSET, 0.3);
  return metrics;
}

void AddInk(ac_run& run, const Glyph& glyph, Point at) {
  const bool first = run.ink_left >= run.ink_right;
  const auto widen = [first](double& low, double& high, double from, double to) {
    low = first ? from : std::min(low, from);
    high = first ? to : std::max(high, to);
  };
  widen(run.ink_left, run.ink_right, at.x + glyph.low.x, at.x + glyph.high.x);
  widen(run.ink_top, run.ink_bottom, at.y + glyph.low.y, at.y + glyph.high.y);
}

}  // namespace

std::shared_ptr<const Text> ShapeText(const Paragraph& paragraph) {
  const Fonts fonts;
  Layout layout(fonts, paragraph);
  const auto* const line = static_cast<PangoLayoutLine*>(layout.Lines()->data);
  auto text = std::make_shared<GlyphText>();
  text->metrics = FontMetrics(fonts, layout);
  text->metrics.rtl = line->resolved_dir == PANGO_DIRECTION_RTL;
  double& x = text->metrics.width;
  for (const GSList* node = line->runs; node; node = node->next) {
    const auto* const shaped = static_cast<PangoGlyphItem*>(node->data);
    const PangoGlyphString& glyphs = *shaped->glyphs;
    PangoFont* const font = shaped->item->analysis.font;
    ac_run run{layout.SpanAt(shaped->item->offset), x, 0, 0, 0, 0, 0};
    for (int i = 0; i < glyphs.num_glyphs; ++i) {
      const auto& [index, geometry, attributes] = glyphs.glyphs[i];
      if (font && index != PANGO_GLYPH_EMPTY) {
        // Glyph 0 is the font's own sign for a character that it lacks.
        const auto glyph = fonts.GlyphOf(font, index & PANGO_GLYPH_UNKNOWN_FLAG ? 0 : index);
        const Point origin{x + geometry.x_offset / kUnitsPerEm, geometry.y_offset / kUnitsPerEm};
        if (glyph->low.x < glyph->high.x) {
          AddInk(run, *glyph, origin);
          text->glyphs.push_back({glyph, origin, run.span});
        }
      }
      x += geometry.width / kUnitsPerEm;
      // The web puts spacing after each cluster, where Pango would put half on each side.
      if (i + 1 < glyphs.num_glyphs) {
        const int here = glyphs.log_clusters[i], next = glyphs.log_clusters[i + 1];
        if (here == next || layout.IsMark(shaped->item->offset + std::max(here, next))) continue;
      }
      x += paragraph.style.letter_spacing;
      if (layout.IsSpace(shaped->item->offset + glyphs.log_clusters[i]))
        x += paragraph.style.word_spacing;
    }
    run.width = x - run.x;
    text->runs.push_back(run);
  }
  return text;
}

std::vector<int> WrapText(const Paragraph& paragraph, double width) {
  const Fonts fonts;
  Layout layout(fonts, paragraph);
  if (const double spacing = std::clamp(paragraph.style.letter_spacing, -1.0, 10.0)) {
    layout.Add(pango_attr_letter_spacing_new(int(spacing * kUnitsPerEm)));
  }
  pango_layout_set_width(layout.get(), int(std::min(width * kUnitsPerEm, 1e9)));
  pango_layout_set_wrap(layout.get(), PANGO_WRAP_WORD_CHAR);
  std::vector<int> starts;
  for (const GSList* node = layout.Lines(); node; node = node->next) {
    starts.push_back(layout.UnitAt(static_cast<PangoLayoutLine*>(node->data)->start_index));
  }
  return starts;
}

}  // namespace airchain
