// A Direct2D device, and the surfaces that it draws on. One thread uses it at a time.
#pragma once

#include "canvas/direct2d/system.h"
#include "canvas/list.h"

namespace airchain {

inline D2D1_POINT_2F ToD2D(Point p) { return {float(p.x), float(p.y)}; }
inline D2D1_RECT_F ToD2D(const Box& box) {
  return {float(box.left), float(box.top), float(box.right), float(box.bottom)};
}
inline D2D1_MATRIX_3X2_F ToD2D(const Matrix& m) {
  return D2D1::Matrix3x2F(float(m.a), float(m.b), float(m.c), float(m.d), float(m.e), float(m.f));
}
inline D2D1_COLOR_F ToD2D(const Colour& c) {
  return {float(c.red), float(c.green), float(c.blue), float(c.alpha)};
}
inline Matrix Translation(double x, double y) { return {1, 0, 0, 1, x, y}; }

// Pixels in ordinary memory, which start clear.
struct Scratch {
  Scratch(int width, int height)
      : words(size_t(width) * height),
        pixels{reinterpret_cast<uint8_t*>(words.data()), width, height, 4 * width} {}
  Scratch(const Scratch&) = delete;

  std::vector<uint32_t> words;
  const Pixels pixels;
};

inline uint32_t Premultiplied(const Colour& c) {
  const auto level = [&](double value) { return uint32_t(255 * value * c.alpha + 0.5); };
  return level(1) << 24 | level(c.red) << 16 | level(c.green) << 8 | level(c.blue);
}

// A picture on the device, which lies at `box` on the canvas.
struct Surface {
  ComPtr<ID3D11Texture2D> texture;
  ComPtr<ID2D1Bitmap1> bitmap;
  Box box;
};

class Device {
 public:
  // On the graphics card, unless there is none or `software` is asked for.
  explicit Device(bool software);

  ID2D1Factory1* factory() const { return factory_.Get(); }
  ID2D1DeviceContext* context() const { return context_.Get(); }

  Surface MakeSurface(const Box& box, const Pixels& initial);
  // A surface that is clear but for what `draw` puts on it.
  Surface MakeLayer(const Box& box, const std::function<void()>& draw);
  ComPtr<ID2D1Bitmap> Upload(const Pixels& pixels);
  // The same for a list's image, which is sent once however many commands use it. `frame_x` and
  // `frame_y` add that many clear pixels on each side.
  ComPtr<ID2D1Bitmap> ImageOf(const Pixels& image, int frame_x = 0, int frame_y = 0);

  // Runs `draw`, which can change `area` of the surface and no more. It must not call this again.
  void Draw(const Surface& surface, const Box& area, const std::function<void()>& draw);
  // These are for `draw`. The first sets the space that it draws in, which starts as the canvas's.
  void SetSpace(const Matrix& to_canvas);
  void SetAntialias(bool on);
  void Lay(const Surface& layer);
  const Box& area() const { return area_; }

  // Waits for all drawing. It changes `to` only once nothing more can fail.
  void Read(const Surface& surface, const Pixels& to);
  // Lets go of the list's images and surfaces, before the device waits for another list.
  void Forget();

 private:
  ComPtr<ID3D11Texture2D> MakeTexture(const Box& box, bool readable, const Pixels* initial);
  Surface Wrap(const Box& box, const Pixels* initial);

  ComPtr<ID3D11Device> direct3d_;
  ComPtr<ID3D11DeviceContext> immediate_;
  ComPtr<ID2D1Factory1> factory_;
  ComPtr<ID2D1DeviceContext> context_;
  std::map<std::tuple<const void*, int, int, int, int>, ComPtr<ID2D1Bitmap>> images_;
  bool drawing_ = false;
  Box area_;
  Matrix to_surface_;
};

}  // namespace airchain
