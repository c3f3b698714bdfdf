// Reads and checks a display list, and works out what each command touches.
#include "canvas/list.h"

#include <cstring>
#include <numeric>

#include "canvas/blur.h"
#include "common/status.h"

namespace airchain {
namespace {

constexpr int kLongestSide = 16384;
// Products of a few such numbers still fit a double.
constexpr double kLargest = 1e40;
// Past this many, dashes are far smaller than a pixel, and would take minutes.
constexpr double kMostDashes = 200000;

class Reader {
 public:
  Reader(const double* numbers, int count, const ac_resource* resources, int resource_count,
         ac_list& list)
      : next_(numbers),
        end_(numbers + count),
        resources_(resources),
        resource_count_(resource_count),
        list_(list) {}

  void ReadAll() {
    // Commands are dear to move. One takes about this many numbers, unless it has much data.
    list_.commands.reserve(std::min<ptrdiff_t>((end_ - next_) / 16, 64));
    while (next_ < end_) {
      hash_ = 0;
      drawable_ = true;
      const ac_op op = Choice(AC_OP_SPRITES);
      op == AC_OP_CLIP || op == AC_OP_MASK ? ReadClip(op) : ReadDraw(op);
    }
  }

 private:
  double Unhashed() {
    Require(next_ < end_, "the display list ends in the middle of a command");
    return *next_++;
  }

  double Hashed(double value) {
    uint64_t bits;
    std::memcpy(&bits, &value, sizeof bits);
    hash_ = MixHash(hash_, bits);
    return value;
  }

  double Number() {
    const double value = Hashed(Unhashed());
    if (std::abs(value) <= kLargest) return value;
    drawable_ = false;
    return 0;
  }

  static int Whole(double value, double lowest, double highest) {
    Require(value >= lowest && value <= highest && value == int(value),
            "the display list has a code, a count or an index out of range");
    return int(value);
  }

  template <typename Enum>
  Enum Choice(Enum last) {
    return Enum(Whole(Hashed(Unhashed()), 0, last));
  }
  // How many items follow, each of `size` numbers.
  int Count(int size) {
    const double value = Hashed(Unhashed());
    return Whole(value, 0, double((end_ - next_) / size));
  }
  double Limited(double lowest, double highest) { return std::clamp(Number(), lowest, highest); }
  Point ReadPoint() { return {Number(), Number()}; }
  Colour ReadColour() { return {Limited(0, 1), Limited(0, 1), Limited(0, 1), Limited(0, 1)}; }

  Matrix ReadMatrix() {
    const Matrix matrix{Number(), Number(), Number(), Number(), Number(), Number()};
    if (matrix.invertible()) return matrix;
    drawable_ = false;
    return {};
  }

  // Numbers of resources and clips change from frame to frame, so their content is hashed instead.
  const ac_resource& ReadResource(bool text) {
    const ac_resource& resource = resources_[Whole(Unhashed(), 0, resource_count_ - 1)];
    Require((resource.text != nullptr) == text, "the display list confuses an image with a text");
    Hashed(resource.serial);
    return resource;
  }

  const Clip* ReadParent() {
    const int index = Whole(Unhashed(), -1, double(list_.clips.size()) - 1);
    if (index < 0) return nullptr;
    hash_ = MixHash(hash_, list_.clips[index].hash);
    return &list_.clips[index];
  }

  Box ReadArea(const Pixels& image) {
    const int x = Choice(image.width - 1), y = Choice(image.height - 1);
    const int width = Whole(Hashed(Unhashed()), 1, image.width - x);
    return {x, y, x + width, y + Whole(Hashed(Unhashed()), 1, image.height - y)};
  }

  // A filled figure is closed here, so that its closing line is confined as the others are.
  Path ReadPath(bool filled) {
    Path path;
    const int count = Count(1);
    const double* const end = next_ + count;
    path.verbs.reserve(count / 3 + 2);
    path.points.reserve(count / 2);
    const auto close = [&] {
      if (filled && !path.verbs.empty() && path.verbs.back() != AC_VERB_CLOSE) {
        path.verbs.push_back(AC_VERB_CLOSE);
      }
    };
    while (next_ < end) {
      const ac_verb verb = Choice(AC_VERB_CLOSE);
      Require(verb == AC_VERB_MOVE || (!path.verbs.empty() && path.verbs.back() != AC_VERB_CLOSE),
              "a figure in the display list does not start with a move");
      if (verb == AC_VERB_MOVE) close();
      path.verbs.push_back(verb);
      for (int i = 0; i < PointsOf(verb); ++i) path.points.push_back(ReadPoint());
    }
    Require(next_ == end, "a path in the display list is longer than it says");
    close();
    Confine(path);
    return path;
  }

  Paint ReadPaint() {
    Paint paint;
    paint.kind = Choice(AC_PAINT_IMAGE);
    if (paint.kind == AC_PAINT_COLOUR) {
      paint.colour = ReadColour();
      return paint;
    }
    paint.matrix = ReadMatrix();
    if (paint.kind == AC_PAINT_IMAGE) {
      const Pixels image = CheckedPixels(ReadResource(false).picture);
      paint.image = image.Part(ReadArea(image));
      paint.filter = Choice(AC_FILTER_BEST);
      paint.extend_x = Choice(AC_EXTEND_EDGE);
      paint.extend_y = Choice(AC_EXTEND_EDGE);
      return paint;
    }
    paint.from = ReadPoint();
    if (paint.kind == AC_PAINT_RADIAL) paint.from_radius = Limited(0, kLargest);
    paint.to = ReadPoint();
    if (paint.kind == AC_PAINT_RADIAL) paint.to_radius = Limited(0, kLargest);
    for (int count = Count(5); count > 0; --count) {
      paint.stops.push_back(
          {Limited(paint.stops.empty() ? 0 : paint.stops.back().offset, 1), ReadColour()});
    }
    // The web paints a gradient with no stops or no length as clear.
    const bool still = paint.from.x == paint.to.x && paint.from.y == paint.to.y &&
                       paint.from_radius == paint.to_radius;
    return paint.stops.empty() || still ? Paint{} : paint;
  }

  Pen ReadPen() {
    Pen pen;
    pen.matrix = ReadMatrix();
    pen.matrix.e = pen.matrix.f = 0;
    pen.width = Limited(0, kFarthest / pen.matrix.LargestScale());
    pen.cap = Choice(AC_CAP_SQUARE);
    pen.join = Choice(AC_JOIN_BEVEL);
    const double width = std::max(pen.width * pen.matrix.LargestScale(), 1.0);
    pen.miter_limit = Limited(1, std::max(2.0, kFarthest / width));
    const double offset = Number();
    for (int count = Count(1); count > 0; --count) pen.dashes.push_back(Limited(0, kLargest));
    Require(pen.dashes.size() % 2 == 0, "the display list has an odd number of dashes");
    const double period = std::accumulate(pen.dashes.begin(), pen.dashes.end(), 0.0);
    if (period == 0) pen.dashes.clear();
    if (period > 0) pen.dash_offset = std::fmod(std::fmod(offset, period) + period, period);
    return pen;
  }

  // Drops dashes that are too many to draw, and gives how far the stroke reaches from its path.
  static double FitPen(Pen& pen, double length) {
    const double period = std::accumulate(pen.dashes.begin(), pen.dashes.end(), 0.0);
    const double width = pen.width * pen.matrix.LargestScale();
    const double most = kMostDashes / std::max(1.0, width / 8);
    if (length * pen.dashes.size() > most * period * pen.matrix.SmallestScale()) pen.dashes.clear();
    return width / 2 * std::max(pen.join == AC_JOIN_MITER ? pen.miter_limit : 1, 1.5) + 1;
  }

  void ReadText(Command& command) {
    command.text = ReadResource(true).text->text;
    command.span = Whole(Hashed(Unhashed()), -1, AC_MOST_TEXT_UNITS);
    const Matrix& matrix = command.text_matrix = ReadMatrix();
    if (matrix.LargestScale() > kFarthest) drawable_ = false;
    // No letter's outline is longer than 20 ems for each em of its width.
    const double length = 20 * (std::abs(command.text->metrics.width) + 1) * matrix.LargestScale();
    const double margin = command.op == AC_OP_STROKE_TEXT ? FitPen(command.pen, length) : 1;
    for (const ac_run& run : command.text->runs) {
      if ((command.span >= 0 && run.span != command.span) || run.ink_left >= run.ink_right)
        continue;
      command.shape = Union(command.shape, BoundsOf(matrix, {run.ink_left, run.ink_top},
                                                    {run.ink_right, run.ink_bottom}, margin));
    }
  }

  void ReadSprites(Command& command) {
    command.paint.kind = AC_PAINT_IMAGE;
    command.paint.image = CheckedPixels(ReadResource(false).picture);
    command.paint.filter = Choice(AC_FILTER_BEST);
    const Matrix matrix = ReadMatrix();
    const bool drawable = drawable_;
    const int count = Count(14);
    command.sprites.reserve(count);
    for (int i = 0; i < count; ++i) {
      drawable_ = true;  // one bad sprite doesn't take the others with it
      Sprite sprite{ReadArea(command.paint.image), matrix * ReadMatrix(), ReadColour(), {}};
      if (!drawable_ || !sprite.matrix.invertible() || sprite.tint.alpha == 0) continue;
      const Point size{double(sprite.area.width()), double(sprite.area.height())};
      sprite.bounds = BoundsOf(sprite.matrix, {0, 0}, size);
      command.shape = Union(command.shape, sprite.bounds);
      command.sprites.push_back(sprite);
    }
    drawable_ = drawable;
  }

  void ReadClip(ac_op op) {
    Clip clip;
    clip.parent = ReadParent();
    if (op == AC_OP_CLIP) {
      clip.antialias = Choice(true);
      clip.even_odd = Choice(true);
      clip.path = ReadPath(true);
      clip.bounds = BoundsOf(clip.path.points.data(), clip.path.points.size());
    } else {
      Paint& mask = clip.mask.emplace();
      mask.kind = AC_PAINT_IMAGE;
      mask.image = CheckedPixels(ReadResource(false).picture);
      mask.matrix = ReadMatrix();
      mask.filter = Choice(AC_FILTER_BEST);
      clip.bounds =
          BoundsOf(mask.matrix, {0, 0}, {double(mask.image.width), double(mask.image.height)});
    }
    if (clip.parent) clip.bounds = Intersection(clip.bounds, clip.parent->bounds);
    if (!drawable_) clip.bounds = {};
    clip.hash = hash_;
    list_.clips.push_back(std::move(clip));
  }

  void ReadDraw(ac_op op) {
    Command command;
    command.op = op;
    command.clip = ReadParent();
    command.composite = Choice(AC_COMPOSITE_LUMINOSITY);
    command.antialias = Choice(true);
    command.alpha = Limited(0, 1);
    if (Choice(true)) {
      command.shadow = Shadow{ReadColour(),
                              {Limited(-kFarthest, kFarthest), Limited(-kFarthest, kFarthest)},
                              {Limited(0, kLargestSigma), Limited(0, kLargestSigma)}};
    }
    if (op != AC_OP_SPRITES) command.paint = ReadPaint();
    if (op == AC_OP_STROKE || op == AC_OP_STROKE_TEXT) command.pen = ReadPen();
    if (op == AC_OP_FILL) command.even_odd = Choice(true);
    if (op == AC_OP_FILL || op == AC_OP_STROKE) {
      const Path& path = command.path = ReadPath(op == AC_OP_FILL);
      const double margin = op == AC_OP_STROKE ? FitPen(command.pen, LengthBound(path)) : 0;
      command.shape = BoundsOf(path.points.data(), path.points.size(), margin);
    } else {
      op == AC_OP_SPRITES ? ReadSprites(command) : ReadText(command);
    }
    command.hash = hash_;
    Place(command);
    if (drawable_ && !command.reach.empty()) list_.commands.push_back(std::move(command));
  }

  static void Place(Command& command) {
    Box drawn = command.alpha > 0 ? command.shape : Box{};
    if (const auto& shadow = command.shadow) {
      const Box cast =
          drawn.Grown(BlurRadius(shadow->sigma.x) + 1, BlurRadius(shadow->sigma.y) + 1);
      drawn = Union(drawn, cast.Moved(int(shadow->offset.x), int(shadow->offset.y)));
    }
    const Box allowed = command.clip ? command.clip->bounds : kEverywhere;
    const ac_composite composite = command.composite;
    command.reach = IsUnbounded(composite) ? allowed : Intersection(drawn, allowed);
    const bool needs_paint_below =
        composite == AC_COMPOSITE_SOURCE_IN || composite == AC_COMPOSITE_SOURCE_ATOP ||
        composite == AC_COMPOSITE_DESTINATION_IN || composite == AC_COMPOSITE_DESTINATION_OUT;
    if (!needs_paint_below) command.ink = Intersection(drawn, allowed);
  }

  const double* next_;
  const double* const end_;
  const ac_resource* const resources_;
  const int resource_count_;
  ac_list& list_;
  uint64_t hash_ = 0;
  bool drawable_ = true;
};

}  // namespace

Pixels CheckedPixels(const ac_picture& picture) {
  Require(picture.format == AC_FORMAT_BGRA_PREMULTIPLIED && picture.planes[0] &&
              picture.width > 0 && picture.width <= kLongestSide && picture.height > 0 &&
              picture.height <= kLongestSide && picture.strides[0] >= 4 * picture.width &&
              picture.strides[0] % 4 == 0,
          "a canvas's picture must be premultiplied BGRA, with sides of 1 to 16384");
  return {static_cast<uint8_t*>(picture.planes[0]), picture.width, picture.height,
          picture.strides[0]};
}

bool IsUnbounded(ac_composite composite) {
  return composite == AC_COMPOSITE_SOURCE_IN || composite == AC_COMPOSITE_SOURCE_OUT ||
         composite == AC_COMPOSITE_DESTINATION_IN || composite == AC_COMPOSITE_DESTINATION_ATOP ||
         composite == AC_COMPOSITE_COPY;
}

// Round numbers differ only in their high bits, so those are folded down before each product.
uint64_t MixHash(uint64_t hash, uint64_t value) {
  value = (value ^ (value >> 32)) * 0xd6e8feb86659fd93;
  hash = (hash + 1 + (value ^ (value >> 32))) * 0x9e3779b97f4a7c15;
  return hash ^ (hash >> 29);
}

}  // namespace airchain

ac_list::ac_list(const double* numbers, int count, const ac_resource* resources,
                 int resource_count) {
  airchain::Require(count >= 0 && resource_count >= 0, "a display list's length is negative");
  airchain::Reader(numbers, count, resources, resource_count, *this).ReadAll();
}
