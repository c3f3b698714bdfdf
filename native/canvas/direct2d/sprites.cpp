// Draws sprites as one batch where the system can, and otherwise one by one.
#include "canvas/direct2d/drawing.h"
#include "canvas/direct2d/sprite_batch.h"

namespace airchain {
namespace {

D2D1_RECT_F RectangleOf(const Sprite& sprite) {
  return ToD2D(Box{0, 0, sprite.area.width(), sprite.area.height()});
}

void DrawTogether(Device& device, const SpriteContext& context, const Command& command,
                  D2D1_BITMAP_INTERPOLATION_MODE filter) {
  struct Entry {
    D2D1_RECT_F to;
    D2D1_RECT_U from;
    D2D1_COLOR_F tint;
    D2D1_MATRIX_3X2_F matrix;
  };
  std::vector<Entry> entries;
  for (const Sprite& sprite : command.sprites) {
    if (Intersection(sprite.bounds, device.area()).empty()) continue;
    const Box& area = sprite.area;
    entries.push_back({RectangleOf(sprite),
                       D2D1::RectU(area.left, area.top, area.right, area.bottom),
                       ToD2D(sprite.tint), ToD2D(sprite.matrix)});
    entries.back().tint.a *= float(command.alpha);
  }
  if (entries.empty()) return;
  ComPtr<ISpriteBatch> batch;
  AC_CALL(&context, CreateSpriteBatch, batch.GetAddressOf());
  const Entry& first = entries[0];
  constexpr UINT32 kStride = sizeof first;
  const auto count = UINT32(entries.size());
  AC_CALL(batch, AddSprites, count, &first.to, &first.from, &first.tint, &first.matrix, kStride,
          kStride, kStride, kStride);
  device.SetAntialias(false);
  context.DrawSpriteBatch(batch.Get(), count, device.ImageOf(command.paint.image).Get(), filter);
}

// A bitmap is drawn with an opacity but no colour, so a tint needs a copy.
ComPtr<ID2D1Bitmap> Tinted(Device& device, const Pixels& image, const Colour& tint) {
  if (tint.red == 1 && tint.green == 1 && tint.blue == 1) return device.ImageOf(image);
  const double weights[] = {tint.blue, tint.green, tint.red, 1};
  const Scratch tinted(image.width, image.height);
  for (int y = 0; y < image.height; ++y) {
    const auto* const from = reinterpret_cast<const uint8_t*>(image.Row(y));
    auto* const to = reinterpret_cast<uint8_t*>(tinted.pixels.Row(y));
    for (int i = 0; i < 4 * image.width; ++i) to[i] = uint8_t(from[i] * weights[i % 4] + 0.5);
  }
  return device.Upload(tinted.pixels);
}

}  // namespace

void DrawSpriteBatch(Device& device, const Command& command) {
  const auto filter = command.paint.filter == AC_FILTER_NEAREST
                          ? D2D1_BITMAP_INTERPOLATION_MODE_NEAREST_NEIGHBOR
                          : D2D1_BITMAP_INTERPOLATION_MODE_LINEAR;
  if (const SpriteContext context{device.context()}) {
    return DrawTogether(device, context, command, filter);
  }
  for (const Sprite& sprite : command.sprites) {
    if (Intersection(sprite.bounds, device.area()).empty()) continue;
    device.SetSpace(sprite.matrix);
    device.context()->DrawBitmap(
        Tinted(device, command.paint.image.Part(sprite.area), sprite.tint).Get(),
        RectangleOf(sprite), float(sprite.tint.alpha * command.alpha), filter);
  }
}

}  // namespace airchain
