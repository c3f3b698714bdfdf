#include "canvas/direct2d/fonts.h"

#include "canvas/backend.h"

namespace airchain {
namespace {

// One face of a script's file, and what it is offered as.
struct AddedFace {
  std::wstring family;
  int weight;
  bool italic;
  Face face;
};

struct Library {
  Library() {
    Check(DWriteCreateFactory(DWRITE_FACTORY_TYPE_SHARED, __uuidof(IDWriteFactory5),
                              reinterpret_cast<IUnknown**>(factory.GetAddressOf())),
          "DWriteCreateFactory");
    AC_CALL(static_cast<IDWriteFactory*>(factory.Get()), GetSystemFontCollection, &installed,
            FALSE);
    AC_CALL(factory, CreateInMemoryFontFileLoader, &loader);
    AC_CALL(factory, RegisterFontFileLoader, loader.Get());
  }

  ComPtr<IDWriteFactory5> factory;
  ComPtr<IDWriteFontCollection> installed;
  ComPtr<IDWriteInMemoryFontFileLoader> loader;
  std::mutex mutex;
  std::vector<AddedFace> added;
  // By the hash of their content. The loader never frees a file, so it gets each one once.
  std::map<size_t, std::vector<Face>> files;
};

// Never destroyed: a worker may still be shaping while the process exits.
Library& TheLibrary() {
  static Library* const library = new Library;
  return *library;
}

bool SameName(const std::wstring& a, const std::wstring& b) {
  return CompareStringOrdinal(a.data(), int(a.size()), b.data(), int(b.size()), TRUE) == CSTR_EQUAL;
}

Face FaceOf(IDWriteFontCollection* collection, IDWriteFont* font) {
  ComPtr<IDWriteFontFamily> family;
  AC_CALL(font, GetFontFamily, &family);
  ComPtr<IDWriteLocalizedStrings> names;
  AC_CALL(family, GetFamilyNames, &names);
  UINT32 length = 0;
  AC_CALL(names, GetStringLength, 0, &length);
  std::wstring name(length, L'\0');
  AC_CALL(names, GetString, 0, name.data(), length + 1);
  return {collection, name, font->GetWeight(), font->GetStyle(), font->GetStretch(), font};
}

// Fills in the face's font. False if its collection has no such family.
bool Find(Face& face) {
  UINT32 index = 0;
  BOOL exists = FALSE;
  AC_CALL(face.collection, FindFamilyName, face.family.c_str(), &index, &exists);
  if (!exists) return false;
  ComPtr<IDWriteFontFamily> family;
  AC_CALL(face.collection, GetFontFamily, index, &family);
  return SUCCEEDED(family->GetFirstMatchingFont(face.weight, face.stretch, face.style, &face.font));
}

// As on the web, a face is thickened or slanted only if it was not offered as bold or italic.
std::optional<Face> FindAdded(const Face& wanted) {
  Library& library = TheLibrary();
  const std::lock_guard lock(library.mutex);
  const bool italic = wanted.style != DWRITE_FONT_STYLE_NORMAL;
  const auto distance = [&](const AddedFace& added) {
    const int heavier = added.weight - int(wanted.weight);
    return std::tuple(std::abs(added.face.stretch - wanted.stretch), added.italic != italic,
                      std::abs(heavier), wanted.weight > 500 ? -heavier : heavier);
  };
  const AddedFace* best = nullptr;
  for (const AddedFace& added : library.added) {
    if (SameName(added.family, wanted.family) && (!best || distance(added) <= distance(*best))) {
      best = &added;
    }
  }
  if (!best) return {};
  Face face = best->face;
  if (wanted.weight >= 600 && best->weight < 600) face.weight = wanted.weight;
  if (italic && !best->italic) face.style = wanted.style;
  Find(face);
  return face;
}

// Windows lists "Arial Black" and "Arial Narrow" as families, which DirectWrite files under Arial.
std::optional<Face> FindListed(const Face& wanted) {
  LOGFONTW listed{};
  if (wanted.family.size() >= LF_FACESIZE) return {};
  wanted.family.copy(listed.lfFaceName, LF_FACESIZE - 1);
  listed.lfWeight = wanted.weight;
  listed.lfItalic = wanted.style != DWRITE_FONT_STYLE_NORMAL;
  ComPtr<IDWriteGdiInterop> gdi;
  AC_CALL(TextFactory(), GetGdiInterop, &gdi);
  ComPtr<IDWriteFont> font;
  if (FAILED(gdi->CreateFontFromLOGFONT(&listed, &font))) return {};
  return FaceOf(wanted.collection.Get(), font.Get());
}

// CSS's generic families, as browsers on Windows have them.
constexpr std::pair<const wchar_t*, const wchar_t*> kGeneric[] = {
    {L"sans-serif", L"Arial"},     {L"serif", L"Times New Roman"}, {L"monospace", L"Consolas"},
    {L"system-ui", L"Segoe UI"},   {L"cursive", L"Comic Sans MS"}, {L"fantasy", L"Impact"},
    {L"emoji", L"Segoe UI Emoji"}, {L"math", L"Cambria Math"},
};

// A script's font hides an installed one of the same name.
std::optional<Face> FindFamily(Face wanted) {
  if (auto added = FindAdded(wanted)) return added;
  for (const auto& [generic, family] : kGeneric) {
    if (SameName(wanted.family, generic)) wanted.family = family;
  }
  return Find(wanted) ? wanted : FindListed(wanted);
}

Face DefaultFace(Face wanted) {
  for (const wchar_t* const family : {L"Arial", L"Segoe UI", L"DejaVu Sans"}) {
    wanted.family = family;
    if (Find(wanted)) return wanted;
  }
  ComPtr<IDWriteFontFamily> any;
  ComPtr<IDWriteFont> font;
  if (FAILED(wanted.collection->GetFontFamily(0, &any))) {
    throw Error(AC_ERROR_NOT_FOUND, "no fonts are installed");
  }
  AC_CALL(any, GetFirstMatchingFont, wanted.weight, wanted.stretch, wanted.style, &font);
  return FaceOf(wanted.collection.Get(), font.Get());
}

std::vector<Face> LoadFaces(Library& library, std::string_view bytes) {
  ComPtr<IDWriteFontFile> file;
  // With no owner for the bytes, the loader copies them.
  AC_CALL(library.loader, CreateInMemoryFontFileReference, library.factory.Get(), bytes.data(),
          UINT32(bytes.size()), nullptr, &file);
  ComPtr<IDWriteFontSetBuilder1> builder;
  AC_CALL(library.factory, CreateFontSetBuilder, builder.GetAddressOf());
  if (FAILED(builder->AddFontFile(file.Get()))) return {};
  ComPtr<IDWriteFontSet> set;
  AC_CALL(builder, CreateFontSet, &set);
  ComPtr<IDWriteFontCollection1> made;
  AC_CALL(static_cast<IDWriteFactory3*>(library.factory.Get()), CreateFontCollectionFromFontSet,
          set.Get(), &made);
  IDWriteFontCollection* const collection = made.Get();
  std::vector<Face> faces;
  for (UINT32 i = 0; i < collection->GetFontFamilyCount(); ++i) {
    ComPtr<IDWriteFontFamily> family;
    AC_CALL(collection, GetFontFamily, i, &family);
    for (UINT32 j = 0; j < family->GetFontCount(); ++j) {
      ComPtr<IDWriteFont> font;
      AC_CALL(family, GetFont, j, &font);
      if (font->GetSimulations() == DWRITE_FONT_SIMULATIONS_NONE) {
        faces.push_back(FaceOf(collection, font.Get()));
      }
    }
  }
  return faces;
}

Face Wanted(int weight, bool italic, int stretch) {
  return {TheLibrary().installed,
          {},
          DWRITE_FONT_WEIGHT(std::min(weight, 999)),
          italic ? DWRITE_FONT_STYLE_ITALIC : DWRITE_FONT_STYLE_NORMAL,
          DWRITE_FONT_STRETCH(stretch),
          nullptr};
}

}  // namespace

IDWriteFactory5* TextFactory() { return TheLibrary().factory.Get(); }

std::vector<Face> FacesOf(std::string_view families, int weight, bool italic, int stretch) {
  Face wanted = Wanted(weight, italic, stretch);
  std::vector<Face> faces;
  for (size_t at = 0, end; at < families.size(); at = end + 1) {
    end = std::min(families.find(',', at), families.size());
    wanted.family = ToWide(families.substr(at, end - at));
    if (auto face = FindFamily(wanted)) faces.push_back(std::move(*face));
  }
  if (faces.empty()) faces.push_back(DefaultFace(wanted));
  return faces;
}

FontTable::FontTable(IDWriteFont* font, const char (&tag)[5]) {
  AC_CALL(font, CreateFontFace, &face_);
  const void* bytes = nullptr;
  BOOL exists = FALSE;
  AC_CALL(face_, TryGetFontTable, DWRITE_MAKE_OPENTYPE_TAG(tag[0], tag[1], tag[2], tag[3]), &bytes,
          &size_, &held_, &exists);
  bytes_ = exists ? static_cast<const uint8_t*>(bytes) : nullptr;
  if (!exists) size_ = 0;
}

FontTable::~FontTable() {
  if (bytes_) face_->ReleaseFontTable(held_);
}

void AddFont(const std::string& family, std::string_view file, int weight, int italic) {
  Library& library = TheLibrary();
  const std::lock_guard lock(library.mutex);
  const size_t hash = std::hash<std::string_view>()(file);
  if (!library.files.count(hash)) library.files[hash] = LoadFaces(library, file);
  const std::vector<Face>& faces = library.files[hash];
  if (faces.empty()) throw Error(AC_ERROR_DATA, "it is damaged");
  for (const Face& face : faces) {
    library.added.push_back({ToWide(family), weight > 0 ? weight : int(face.weight),
                             italic >= 0 ? italic != 0 : face.style != DWRITE_FONT_STYLE_NORMAL,
                             face});
  }
}

void RemoveFont(const std::string& family) {
  Library& library = TheLibrary();
  const std::lock_guard lock(library.mutex);
  const std::wstring name = ToWide(family);
  const auto named = [&](const AddedFace& added) { return SameName(added.family, name); };
  library.added.erase(std::remove_if(library.added.begin(), library.added.end(), named),
                      library.added.end());
}

std::string MatchFont(const std::string& family) {
  Face wanted = Wanted(DWRITE_FONT_WEIGHT_NORMAL, false, DWRITE_FONT_STRETCH_NORMAL);
  wanted.family = ToWide(family);
  if (FindAdded(wanted) || Find(wanted) || FindListed(wanted)) return family;
  const auto generic = FindFamily(wanted);
  return ToUtf8((generic ? *generic : DefaultFace(wanted)).family);
}

}  // namespace airchain
