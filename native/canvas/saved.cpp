// Reads a display list that ffi/canvas/save.ts wrote, so that another painter can replay it.
//
// The file is a row of blocks. Each is a little-endian 32-bit length, then that many bytes.
//
//   "airchain list 1"
//   int32: width, height, fonts, resources
//   for each font:      int32: weight, italic   its family in UTF-8   its file
//   for each resource:  int32: width, height    its pixels
//                  or:  int32: 0, 0             ac_text_style   ac_span[]   UTF-16 units
//   the list's doubles
#include <cstring>

#include "canvas/backend.h"
#include "common/status.h"

namespace airchain {
namespace {

class Blocks {
 public:
  Blocks(const uint8_t* bytes, size_t size) : next_(bytes), left_(size) {}

  // The next block as items, of which there must be `count` if that is given.
  template <typename T>
  std::vector<T> Next(std::optional<size_t> count = {}) {
    uint32_t size;
    std::memcpy(&size, Take(sizeof size), sizeof size);
    const uint8_t* const bytes = Take(size);
    Require(size == count.value_or(size / sizeof(T)) * sizeof(T),
            "a block of the saved list has the wrong length");
    std::vector<T> items(size / sizeof(T));
    std::copy_n(bytes, size, reinterpret_cast<uint8_t*>(items.data()));
    return items;
  }

  std::string NextText() {
    const std::vector<char> text = Next<char>();
    return {text.begin(), text.end()};
  }

 private:
  const uint8_t* Take(size_t size) {
    Require(size <= left_, "the saved list is cut short");
    left_ -= size;
    return (next_ += size) - size;
  }

  const uint8_t* next_;
  size_t left_;
};

void LoadFont(Blocks& blocks) {
  const auto face = blocks.Next<int32_t>(2);
  const std::string family = blocks.NextText();
  const auto file = blocks.Next<uint8_t>();
  ac_status status{};
  ac_font_add(family.c_str(), file.data(), file.size(), face[0], face[1], &status);
  if (status.code != AC_OK) throw Error(status.code, status.message);
}

// A file may hold any bytes where a bool or an enum lies, and reading those as one is undefined.
template <typename T>
bool IsAtMost(const T& saved, uint32_t most) {
  uint32_t value = 0;
  std::memcpy(&value, &saved, sizeof saved);
  return value <= most;
}

ac_text LoadText(Blocks& blocks) {
  const ac_text_style style = blocks.Next<ac_text_style>(1)[0];
  const auto spans = blocks.Next<ac_span>();
  const auto units = blocks.Next<uint16_t>();
  Require(IsAtMost(style.kerning, 1) && IsAtMost(style.small_caps, 1) &&
              IsAtMost(style.tabular_numbers, 1) && IsAtMost(style.direction, AC_DIRECTION_AUTO),
          "a saved text's style is out of range");
  for (const ac_span& span : spans) {
    Require(IsAtMost(span.italic, 1), "a saved span's slant is out of range");
    Require(size_t(span.end) <= units.size(), "a saved span is longer than its text");
  }
  return {ShapeText(CheckedParagraph(units.data(), spans.data(), int(spans.size()), style))};
}

ac_list* Load(Blocks blocks, ac_tile& canvas) {
  Require(blocks.NextText() == "airchain list 1", "this is not a saved display list");
  const auto head = blocks.Next<int32_t>(4);
  CheckImageSize(head[0], head[1]);
  canvas = {0, 0, head[0], head[1], 0};
  for (int i = 0; i < head[2]; ++i) LoadFont(blocks);

  std::vector<ac_resource> resources;
  std::deque<ac_text> texts;
  std::vector<std::vector<uint8_t>> pixels;
  for (int i = 0; i < head[3]; ++i) {
    const auto size = blocks.Next<int32_t>(2);
    ac_resource& resource = resources.emplace_back();
    resource.serial = i;
    if (size[0] == 0) {
      resource.text = &texts.emplace_back(LoadText(blocks));
      continue;
    }
    CheckImageSize(size[0], size[1]);
    ac_picture& picture = resource.picture;
    picture.format = AC_FORMAT_BGRA_PREMULTIPLIED;
    picture.width = size[0];
    picture.height = size[1];
    picture.strides[0] = 4 * size[0];
    picture.planes[0] = pixels.emplace_back(blocks.Next<uint8_t>(4u * size[0] * size[1])).data();
  }
  const auto numbers = blocks.Next<double>();
  ac_list* const list =
      new ac_list(numbers.data(), int(numbers.size()), resources.data(), int(resources.size()));
  list->owned_pixels = std::move(pixels);
  return list;
}

}  // namespace
}  // namespace airchain

ac_list* ac_list_load(const uint8_t* bytes, uint64_t size, ac_tile* canvas, ac_status* status) {
  return airchain::Guard(status, [&] { return airchain::Load({bytes, size_t(size)}, *canvas); });
}
