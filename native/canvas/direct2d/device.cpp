#include "canvas/direct2d/device.h"

#include "canvas/direct2d/fonts.h"

namespace airchain {
namespace {

constexpr D2D1_PIXEL_FORMAT kFormat = {DXGI_FORMAT_B8G8R8A8_UNORM, D2D1_ALPHA_MODE_PREMULTIPLIED};
constexpr float kDpi = 96;  // at which Direct2D's unit is a pixel

// Plain coverage, as shapes have. The user's settings are for reading on their own monitor, and
// hinting would make text change its shape as it is scaled.
ComPtr<IDWriteRenderingParams2> TextRendering() {
  ComPtr<IDWriteRenderingParams2> params;
  AC_CALL(static_cast<IDWriteFactory2*>(TextFactory()), CreateCustomRenderingParams, 1.f, 0.f, 0.f,
          0.f, DWRITE_PIXEL_GEOMETRY_FLAT, DWRITE_RENDERING_MODE_NATURAL_SYMMETRIC,
          DWRITE_GRID_FIT_MODE_DISABLED, &params);
  return params;
}

}  // namespace

Device::Device(bool software) {
  const auto create = [this](D3D_DRIVER_TYPE type) {
    // The first level whose textures can be as large as a canvas.
    const D3D_FEATURE_LEVEL level = D3D_FEATURE_LEVEL_11_0;
    return D3D11CreateDevice(nullptr, type, nullptr, D3D11_CREATE_DEVICE_BGRA_SUPPORT, &level, 1,
                             D3D11_SDK_VERSION, &direct3d_, nullptr, &immediate_);
  };
  if (software || FAILED(create(D3D_DRIVER_TYPE_HARDWARE))) {
    Check(create(D3D_DRIVER_TYPE_WARP), "D3D11CreateDevice");
  }
  Check(D2D1CreateFactory(D2D1_FACTORY_TYPE_SINGLE_THREADED, factory_.GetAddressOf()),
        "D2D1CreateFactory");
  ComPtr<IDXGIDevice> dxgi;
  Check(direct3d_.As(&dxgi), "QueryInterface");
  ComPtr<ID2D1Device> device;
  AC_CALL(factory_, CreateDevice, dxgi.Get(), &device);
  AC_CALL(device, CreateDeviceContext, D2D1_DEVICE_CONTEXT_OPTIONS_NONE, &context_);
  context_->SetTextAntialiasMode(D2D1_TEXT_ANTIALIAS_MODE_GRAYSCALE);
  context_->SetTextRenderingParams(TextRendering().Get());
}

ComPtr<ID3D11Texture2D> Device::MakeTexture(const Box& box, bool readable, const Pixels* initial) {
  D3D11_TEXTURE2D_DESC shape{};
  shape.Width = box.width();
  shape.Height = box.height();
  shape.MipLevels = shape.ArraySize = shape.SampleDesc.Count = 1;
  shape.Format = kFormat.format;
  shape.Usage = readable ? D3D11_USAGE_STAGING : D3D11_USAGE_DEFAULT;
  shape.BindFlags = readable ? 0 : D3D11_BIND_RENDER_TARGET | D3D11_BIND_SHADER_RESOURCE;
  shape.CPUAccessFlags = readable ? D3D11_CPU_ACCESS_READ : 0;
  D3D11_SUBRESOURCE_DATA data{};
  if (initial) data = {initial->data, UINT(initial->stride), 0};
  ComPtr<ID3D11Texture2D> texture;
  AC_CALL(direct3d_, CreateTexture2D, &shape, initial ? &data : nullptr, &texture);
  return texture;
}

Surface Device::Wrap(const Box& box, const Pixels* initial) {
  Surface surface{MakeTexture(box, false, initial), nullptr, box};
  ComPtr<IDXGISurface> dxgi;
  Check(surface.texture.As(&dxgi), "QueryInterface");
  const D2D1_BITMAP_PROPERTIES1 properties{kFormat, kDpi, kDpi, D2D1_BITMAP_OPTIONS_TARGET,
                                           nullptr};
  AC_CALL(context_, CreateBitmapFromDxgiSurface, dxgi.Get(), &properties, &surface.bitmap);
  return surface;
}

Surface Device::MakeSurface(const Box& box, const Pixels& initial) { return Wrap(box, &initial); }

Surface Device::MakeLayer(const Box& box, const std::function<void()>& draw) {
  const Surface layer = Wrap(box, nullptr);
  Draw(layer, box, [&] {
    context_->Clear(nullptr);
    draw();
  });
  return layer;
}

ComPtr<ID2D1Bitmap> Device::Upload(const Pixels& pixels) {
  const D2D1_BITMAP_PROPERTIES properties{kFormat, kDpi, kDpi};
  ComPtr<ID2D1Bitmap> bitmap;
  AC_CALL(context_, CreateBitmap, D2D1::SizeU(pixels.width, pixels.height), pixels.data,
          pixels.stride, &properties, bitmap.GetAddressOf());
  return bitmap;
}

ComPtr<ID2D1Bitmap> Device::ImageOf(const Pixels& image, int frame_x, int frame_y) {
  auto& bitmap = images_[{image.data, image.width, image.height, frame_x, frame_y}];
  if (bitmap) return bitmap;
  if (!frame_x && !frame_y) return bitmap = Upload(image);
  const Scratch framed(image.width + 2 * frame_x, image.height + 2 * frame_y);
  for (int y = 0; y < image.height; ++y) {
    std::copy_n(image.Row(y), image.width, framed.pixels.Row(y + frame_y) + frame_x);
  }
  return bitmap = Upload(framed.pixels);
}

void Device::Draw(const Surface& surface, const Box& area, const std::function<void()>& draw) {
  context_->SetTarget(surface.bitmap.Get());
  if (!std::exchange(drawing_, true)) context_->BeginDraw();
  area_ = area;
  to_surface_ = Translation(-surface.box.left, -surface.box.top);
  SetSpace({});
  SetAntialias(true);
  // A throw leaves the clip pushed, but a device that has thrown is not used again.
  context_->PushAxisAlignedClip(ToD2D(area), D2D1_ANTIALIAS_MODE_ALIASED);
  draw();
  context_->PopAxisAlignedClip();
}

void Device::SetSpace(const Matrix& to_canvas) {
  context_->SetTransform(ToD2D(to_surface_ * to_canvas));
}

void Device::SetAntialias(bool on) {
  context_->SetAntialiasMode(on ? D2D1_ANTIALIAS_MODE_PER_PRIMITIVE : D2D1_ANTIALIAS_MODE_ALIASED);
}

void Device::Lay(const Surface& layer) {
  context_->DrawBitmap(layer.bitmap.Get(), ToD2D(layer.box), 1.f,
                       D2D1_BITMAP_INTERPOLATION_MODE_NEAREST_NEIGHBOR);
}

void Device::Read(const Surface& surface, const Pixels& to) {
  if (std::exchange(drawing_, false)) Check(context_->EndDraw(), "EndDraw");
  const auto copy = MakeTexture(surface.box, true, nullptr);
  immediate_->CopyResource(copy.Get(), surface.texture.Get());
  D3D11_MAPPED_SUBRESOURCE mapped;
  AC_CALL(immediate_, Map, copy.Get(), 0, D3D11_MAP_READ, 0, &mapped);
  // A device that was lost meanwhile may still give memory, with nothing in it.
  const HRESULT state = direct3d_->GetDeviceRemovedReason();
  const Pixels from{static_cast<uint8_t*>(mapped.pData), to.width, to.height, int(mapped.RowPitch)};
  for (int y = 0; SUCCEEDED(state) && y < to.height; ++y) {
    std::copy_n(from.Row(y), to.width, to.Row(y));
  }
  immediate_->Unmap(copy.Get(), 0);
  if (FAILED(state))
    throw DeviceLost("the graphics device was lost (" + DescribeResult(state) + ")");
}

void Device::Forget() {
  images_.clear();
  context_->SetTarget(nullptr);
}

}  // namespace airchain
