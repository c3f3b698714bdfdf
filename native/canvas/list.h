// A display list once it is checked. Every number in it is finite and in range, every area lies
// inside its image, and every matrix can be inverted, so a painter checks nothing.
#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "canvas/geometry.h"

namespace airchain {

// Premultiplied BGRA that someone else owns.
struct Pixels {
  uint8_t* data = nullptr;
  int width = 0, height = 0, stride = 0;

  uint32_t* Row(int y) const { return reinterpret_cast<uint32_t*>(data + ptrdiff_t(y) * stride); }
  Box box() const { return {0, 0, width, height}; }
  Pixels Part(const Box& box) const {
    return {reinterpret_cast<uint8_t*>(Row(box.top) + box.left), box.width(), box.height(), stride};
  }
};

// Throws unless the picture is premultiplied BGRA of a possible size.
Pixels CheckedPixels(const ac_picture& picture);

// One shaped line. A back end derives from it to keep its glyphs, and never changes it afterwards.
struct Text {
  virtual ~Text() = default;
  ac_text_metrics metrics{};
  std::vector<ac_run> runs;
};

struct Colour {
  double red, green, blue, alpha;
};

struct Stop {
  double offset;
  Colour colour;
};

struct Paint {
  ac_paint kind = AC_PAINT_COLOUR;
  Colour colour{};
  Matrix matrix;  // from the gradient's or the image's space to the canvas
  Point from{}, to{};
  double from_radius = 0, to_radius = 0;
  std::vector<Stop> stops;  // in order, and at least one
  Pixels image;             // already cut to its area
  ac_filter filter = AC_FILTER_GOOD;
  ac_extend extend_x = AC_EXTEND_CLEAR, extend_y = AC_EXTEND_CLEAR;
};

struct Pen {
  Matrix matrix;  // from the space of the lengths below to the canvas, without translation
  double width = 1, miter_limit = 10, dash_offset = 0;
  ac_cap cap = AC_CAP_BUTT;
  ac_join join = AC_JOIN_MITER;
  std::vector<double> dashes;  // an even number, with a positive sum that exceeds `dash_offset`
};

struct Shadow {
  Colour colour;
  Point offset, sigma;
};

// A path, or the alpha of an image, that limits drawing further than its parent does.
struct Clip {
  const Clip* parent = nullptr;
  Path path;
  bool even_odd = false, antialias = true;
  std::optional<Paint> mask;
  Box bounds;  // of the whole chain
  uint64_t hash = 0;
};

struct Sprite {
  Box area;       // of the image
  Matrix matrix;  // from the area's corner to the canvas
  Colour tint;
  Box bounds;
};

struct Command {
  ac_op op = AC_OP_FILL;
  const Clip* clip = nullptr;
  ac_composite composite = AC_COMPOSITE_SOURCE_OVER;
  bool antialias = true;
  double alpha = 1;
  std::optional<Shadow> shadow;
  Paint paint;  // for sprites, their image and filter
  Pen pen;
  Path path;
  bool even_odd = false;
  std::shared_ptr<const Text> text;
  int span = -1;
  Matrix text_matrix;
  std::vector<Sprite> sprites;

  Box shape;  // the bounds of the shape alone, unclipped
  Box reach;  // the pixels that it may change
  Box ink;    // the pixels that it may leave paint on, where there was none
  uint64_t hash = 0;
};

// Whether the operation clears what the shape does not cover.
bool IsUnbounded(ac_composite composite);

uint64_t MixHash(uint64_t hash, uint64_t value);

}  // namespace airchain

struct ac_text {
  std::shared_ptr<const airchain::Text> text;
};

struct ac_list {
  // Throws unless the numbers follow the grammar in canvas.h.
  ac_list(const double* numbers, int count, const ac_resource* resources, int resource_count);

  std::deque<airchain::Clip> clips;
  std::vector<airchain::Command> commands;
  std::vector<std::vector<uint8_t>> owned_pixels;  // of a list that was loaded
};
