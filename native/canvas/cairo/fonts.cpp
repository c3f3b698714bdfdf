#include "canvas/cairo/fonts.h"

#include <fontconfig/fontconfig.h>
#include <pango/pangocairo.h>
#include <pango/pangofc-fontmap.h>

#include <cstdio>
#include <map>

#include "canvas/backend.h"
#include "common/status.h"

namespace airchain {
namespace {

using Config = Owned<FcConfig, FcConfigDestroy>;
using FontPattern = Owned<FcPattern, FcPatternDestroy>;

struct AddedFont {
  std::string family, path;
  int weight, italic;
};

struct LoadedFont {
  Object<PangoFont> font;  // held, so that no other font gets its address
  std::map<PangoGlyph, std::shared_ptr<const Glyph>> glyphs;
};

struct Library {
  std::mutex mutex;
  std::vector<AddedFont> added;
  std::multimap<size_t, std::string> files;  // by the hash of their content
  // Pango's own threads read a configuration, so a change makes a new one, on first use.
  Config config;
  Object<PangoContext> context;
  std::map<PangoFont*, LoadedFont> loaded;
};

// Never destroyed: a worker may still be shaping while the process exits.
Library& TheLibrary() {
  static Library* const library = new Library;
  return *library;
}

const FcChar8* ToFc(const std::string& text) {
  return reinterpret_cast<const FcChar8*>(text.c_str());
}

// Gives false if the file holds no font.
bool Offer(FcConfig* config, const AddedFont& font) {
  const FcFontSet* set = FcConfigGetFonts(config, FcSetApplication);
  const int before = set ? set->nfont : 0;
  FcConfigAppFontAddFile(config, ToFc(font.path));
  set = FcConfigGetFonts(config, FcSetApplication);
  if (!set) return false;
  for (int i = before; i < set->nfont; ++i) {
    FcPattern* const face = set->fonts[i];
    const auto replace = [face](const char* name, int value) {
      FcPatternDel(face, name);
      FcPatternAddInteger(face, name, value);
    };
    FcPatternDel(face, FC_FAMILY);
    FcPatternAddString(face, FC_FAMILY, ToFc(font.family));
    if (font.weight > 0) replace(FC_WEIGHT, FcWeightFromOpenType(font.weight));
    if (font.italic >= 0) replace(FC_SLANT, font.italic ? FC_SLANT_ITALIC : FC_SLANT_ROMAN);
  }
  return set->nfont > before;
}

// As on the web, a script's font hides an installed one of the same name.
void HideInstalled(FcConfig* config, const std::string& family) {
  const FcFontSet* const set = FcConfigGetFonts(config, FcSetSystem);
  for (int i = 0; set && i < set->nfont; ++i) {
    FcChar8* name;
    for (int n = 0; FcPatternGetString(set->fonts[i], FC_FAMILY, n, &name) == FcResultMatch; ++n) {
      if (FcStrCmpIgnoreCase(name, ToFc(family)) != 0) continue;
      // Cached patterns are read-only, so a copy takes its place.
      FcPattern* const copy = FcPatternDuplicate(set->fonts[i]);
      FcPatternDel(copy, FC_FAMILY);
      FcPatternAddString(copy, FC_FAMILY, ToFc("installed " + family));
      FcPatternDestroy(set->fonts[i]);
      set->fonts[i] = copy;
      break;
    }
  }
}

void Open(Library& library) {
  if (library.context) return;
  library.loaded.clear();
  library.config.reset(FcInitLoadConfigAndFonts());
  if (!library.config) throw Error(AC_ERROR_FAILED, "fontconfig can't read its configuration");
  for (const AddedFont& font : library.added) {
    HideInstalled(library.config.get(), font.family);
    Offer(library.config.get(), font);
  }
  const Object<PangoFontMap> map(pango_cairo_font_map_new_for_font_type(CAIRO_FONT_TYPE_FT));
  if (!map) throw Error(AC_ERROR_UNSUPPORTED, "Pango was built without FreeType");
  pango_fc_font_map_set_config(PANGO_FC_FONT_MAP(map.get()), library.config.get());
  library.context.reset(pango_font_map_create_context(map.get()));
  // Hinting would make text change its shape and its width as it is scaled.
  const Owned<cairo_font_options_t, cairo_font_options_destroy> options(
      cairo_font_options_create());
  cairo_font_options_set_hint_style(options.get(), CAIRO_HINT_STYLE_NONE);
  cairo_font_options_set_hint_metrics(options.get(), CAIRO_HINT_METRICS_OFF);
  cairo_font_options_set_antialias(options.get(), CAIRO_ANTIALIAS_GRAY);
  pango_cairo_context_set_font_options(library.context.get(), options.get());
  pango_context_set_round_glyph_positions(library.context.get(), false);
}

// Fontconfig reads files only. This one has no name, and stays open: Cairo knows a font by its
// path, and may open it again at any time.
std::string Store(Library& library, std::string_view bytes) {
  const size_t hash = std::hash<std::string_view>()(bytes);
  if (const auto found = library.files.find(hash); found != library.files.end())
    return found->second;
  Owned<std::FILE, std::fclose> file(std::tmpfile());
  if (!file || std::fwrite(bytes.data(), 1, bytes.size(), file.get()) != bytes.size() ||
      std::fflush(file.get()) != 0) {
    throw Error(AC_ERROR_FAILED, "a copy can't be written to the temporary folder");
  }
  const std::string path = "/dev/fd/" + std::to_string(fileno(file.get()));
  if (!Offer(Config(FcConfigCreate()).get(), {"trial", path, 0, -1})) {
    throw Error(AC_ERROR_DATA, "it is damaged");
  }
  file.release();
  return library.files.emplace(hash, path)->second;
}

}  // namespace

Fonts::Fonts() : lock_(TheLibrary().mutex) { Open(TheLibrary()); }

PangoContext* Fonts::context() const { return TheLibrary().context.get(); }

std::shared_ptr<const Glyph> Fonts::GlyphOf(PangoFont* font, PangoGlyph index) const {
  LoadedFont& loaded = TheLibrary().loaded[font];
  if (!loaded.font) loaded.font.reset(PANGO_FONT(g_object_ref(font)));
  auto& glyph = loaded.glyphs[index];
  if (!glyph) glyph = LoadGlyph(font, index);
  return glyph;
}

void AddFont(const std::string& family, std::string_view file, int weight, int italic) {
  Library& library = TheLibrary();
  const std::lock_guard lock(library.mutex);
  library.added.push_back({family, Store(library, file), weight, italic});
  library.context.reset();
}

void RemoveFont(const std::string& family) {
  Library& library = TheLibrary();
  const std::lock_guard lock(library.mutex);
  const auto named = [&](const AddedFont& font) {
    return FcStrCmpIgnoreCase(ToFc(font.family), ToFc(family)) == 0;
  };
  library.added.erase(std::remove_if(library.added.begin(), library.added.end(), named),
                      library.added.end());
  library.context.reset();
}

std::string MatchFont(const std::string& family) {
  const Fonts fonts;
  FcConfig* const config = TheLibrary().config.get();
  const FontPattern wanted(FcPatternCreate());
  FcPatternAddString(wanted.get(), FC_FAMILY, ToFc(family));
  FcConfigSubstitute(config, wanted.get(), FcMatchPattern);
  FcDefaultSubstitute(wanted.get());
  FcResult result;
  const FontPattern match(FcFontMatch(config, wanted.get(), &result));
  FcChar8* name;
  if (!match || FcPatternGetString(match.get(), FC_FAMILY, 0, &name) != FcResultMatch) {
    throw Error(AC_ERROR_NOT_FOUND, "no fonts are installed");
  }
  const std::string first = reinterpret_cast<const char*>(name);
  for (int n = 0; FcPatternGetString(match.get(), FC_FAMILY, n, &name) == FcResultMatch; ++n) {
    if (FcStrCmpIgnoreCase(name, ToFc(family)) == 0) return family;
  }
  return first;
}

}  // namespace airchain
