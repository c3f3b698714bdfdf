// What a back end provides. The build links exactly one. Each function may be called on any thread,
// and on several at once.
#pragma once

#include <string>
#include <string_view>

#include "canvas/list.h"

namespace airchain {

// Draws on one patch, on one thread.
class Painter {
 public:
  virtual ~Painter() = default;
  // Changes no pixel outside `area`: the part of the command's reach that is on the patch.
  virtual void Draw(const Command& command, const Box& area) = 0;
  // Leaves all that was drawn in the patch's pixels.
  virtual void Finish() = 0;
};

// Draws over what `target` holds. `view` is where it lies on the canvas.
std::unique_ptr<Painter> MakePainter(const Pixels& target, const Box& view);

// Checked text: well formed, with no control characters, and covered by spans that are in order.
struct Paragraph {
  std::u16string units;
  std::vector<ac_span> spans;
  ac_text_style style;
};

std::shared_ptr<const Text> ShapeText(const Paragraph& paragraph);

// Where each line starts, in UTF-16 units. A word that is too long for a line is broken.
std::vector<int> WrapText(const Paragraph& paragraph, double width);

// As in canvas.h.
void AddFont(const std::string& family, std::string_view file, int weight, int italic);
void RemoveFont(const std::string& family);
std::string MatchFont(const std::string& family);

enum class ImageType { kPng, kJpeg, kBmp, kWebp };

// Premultiplied BGRA, with no gap between rows.
struct Image {
  int width, height;
  std::vector<uint8_t> bytes;
};

// The file is whole. Throws AC_ERROR_DATA if it is damaged, or CheckImageSize refuses it.
Image DecodeImage(ImageType type, std::string_view file);
std::vector<uint8_t> EncodePng(const Pixels& pixels);

// These are provided to the back end. Call the first before taking memory for an image.
void CheckImageSize(int64_t width, int64_t height);
bool IsImageSize(int64_t width, int64_t height);
Paragraph CheckedParagraph(const uint16_t* units, const ac_span* spans, int span_count,
                           const ac_text_style& style);

}  // namespace airchain
