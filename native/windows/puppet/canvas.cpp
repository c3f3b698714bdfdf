// Display lists, text, fonts and image files.
#include "include/canvas.h"

#include <future>

#include "windows/puppet/puppet.h"
// windows.h must come first.
#include <d2d1_1.h>
#include <d3d11.h>
#include <wrl/client.h>

namespace puppet {
namespace {

ac_picture Premultiplied(uint8_t* bytes, int width, int height) {
  ac_picture picture{};
  picture.format = AC_FORMAT_BGRA_PREMULTIPLIED;
  picture.width = width;
  picture.height = height;
  picture.planes[0] = bytes;
  picture.strides[0] = 4 * width;
  return picture;
}

// replay LIST OUTPUT BANDS: paints a saved list in that many bands at once, a thread for each.
const bool kReplay = Define("replay", [](const Words& words) {
  const auto file = ReadBytes(words[0]);
  ac_tile size;
  const std::shared_ptr<ac_list> list(AC(list_load)(file.data(), file.size(), &size, Checked()),
                                      AC(list_free));
  std::vector<uint8_t> bytes(4 * size.width * size.height);
  const auto paint = [&](int top, int bottom) {
    const ac_patch patch{Premultiplied(&bytes[4 * size.width * top], size.width, bottom - top), 0,
                         top};
    AC(list_paint)(list.get(), &patch, Checked());
  };
  const int bands = std::stoi(words[2]);
  std::vector<std::future<void>> painted;
  for (int i = 0; i < bands; ++i) {
    painted.push_back(std::async(std::launch::async, paint, size.height * i / bands,
                                 size.height * (i + 1) / bands));
  }
  for (auto& band : painted) band.get();
  WriteBytes(words[1], bytes.data(), bytes.size());
  return "null";
});

using EndDraw = HRESULT (*)(ID2D1RenderTarget*, D2D1_TAG*, D2D1_TAG*);
EndDraw real_end_draw = nullptr;
int losses = 0;

// Nothing makes Wine lose a device, so EndDraw is replaced in the table that all contexts share.
void InterceptEndDraw() {
  using Microsoft::WRL::ComPtr;
  ComPtr<ID3D11Device> direct3d;
  ComPtr<IDXGIDevice> dxgi;
  ComPtr<ID2D1Factory1> factory;
  ComPtr<ID2D1Device> device;
  ComPtr<ID2D1DeviceContext> context;
  Require(
      D3D11CreateDevice(nullptr, D3D_DRIVER_TYPE_HARDWARE, nullptr,
                        D3D11_CREATE_DEVICE_BGRA_SUPPORT, nullptr, 0, D3D11_SDK_VERSION, &direct3d,
                        nullptr, nullptr) == S_OK &&
          direct3d.As(&dxgi) == S_OK &&
          D2D1CreateFactory(D2D1_FACTORY_TYPE_SINGLE_THREADED, factory.GetAddressOf()) == S_OK &&
          factory->CreateDevice(dxgi.Get(), &device) == S_OK &&
          device->CreateDeviceContext(D2D1_DEVICE_CONTEXT_OPTIONS_NONE, &context) == S_OK,
      "there is no Direct2D");
  EndDraw* const slot = *reinterpret_cast<EndDraw**>(context.Get()) + 49;
  DWORD protection;
  VirtualProtect(slot, sizeof *slot, PAGE_READWRITE, &protection);
  real_end_draw = std::exchange(*slot, [](ID2D1RenderTarget* self, D2D1_TAG* a, D2D1_TAG* b) {
    if (losses == 0) return real_end_draw(self, a, b);
    --losses;
    self->Clear(nullptr);  // what a lost device drew is gone
    real_end_draw(self, a, b);
    return HRESULT(D2DERR_RECREATE_TARGET);
  });
}

// lose COUNT: makes that many of the next drawings lose their device. Gives how many were still
// due.
const bool kLose = Define("lose", [](const Words& words) {
  if (!real_end_draw) InterceptEndDraw();
  return std::to_string(std::exchange(losses, std::stoi(words[0])));
});

// shape TEXT STYLE SPANS WIDTH: STYLE and SPANS are files that hold the structs.
const bool kShape = Define("shape", [](const Words& words) -> std::string {
  const std::wstring wide = ToWide(words[0]);
  const auto style_bytes = ReadBytes(words[1]), span_bytes = ReadBytes(words[2]);
  const auto* const units = reinterpret_cast<const uint16_t*>(wide.c_str());
  const auto* const style = reinterpret_cast<const ac_text_style*>(style_bytes.data());
  const auto* const spans = reinterpret_cast<const ac_span*>(span_bytes.data());
  const int count = int(span_bytes.size() / sizeof(ac_span));
  ac_text_metrics m;
  ac_text* const text = AC(text_create)(units, spans, count, style, &m, Checked());
  std::vector<ac_run> found(m.runs);
  AC(text_runs)(text, found.data());
  AC(text_free)(text);
  Json runs, lines, all;
  for (const ac_run& r : found) {
    Json run;
    run.Number("span", r.span).Number("x", r.x).Number("width", r.width);
    run.Number("inkLeft", r.ink_left).Number("inkTop", r.ink_top);
    runs.Raw(nullptr, run.Number("inkRight", r.ink_right).Number("inkBottom", r.ink_bottom));
  }
  std::vector<int32_t> starts(wide.size() + 1);
  starts.resize(
      AC(text_wrap)(units, spans, count, style, std::stod(words[3]), starts.data(), Checked()));
  for (const int start : starts) lines.Number(nullptr, start);
  all.Number("width", m.width).Number("ascent", m.ascent).Number("descent", m.descent);
  all.Number("emAscent", m.em_ascent).Number("underline", m.underline).Number("strike", m.strike);
  all.Number("thickness", m.thickness).Number("rtl", m.rtl);
  return all.Raw("runs", runs).Raw("lines", lines);
});

// add-font FAMILY FILE WEIGHT
const bool kAddFont = Define("add-font", [](const Words& words) {
  const auto file = ReadBytes(words[1]);
  AC(font_add)(words[0].c_str(), file.data(), file.size(), std::stoi(words[2]), -1, Checked());
  return "null";
});

const bool kRemoveFont = Define("remove-font", [](const Words& words) {
  AC(font_remove)(words[0].c_str(), Checked());
  return "null";
});

const bool kMatchFont = Define("match-font", [](const Words& words) {
  const char* const match = AC(font_match)(words[0].c_str(), Checked());
  return Json::Quoted(match);
});

// decode IMAGE PIXELS PNG: writes an image's pixels, and those as a PNG file. Gives its size.
const bool kDecode = Define("decode", [](const Words& words) -> std::string {
  const auto file = ReadBytes(words[0]);
  ac_picture picture;
  ac_bytes* const pixels = AC(image_decode)(file.data(), file.size(), &picture, Checked());
  ac_bytes* const png = AC(image_encode_png)(&picture, Checked());
  for (const auto& [path, bytes] : {std::pair(words[1], pixels), std::pair(words[2], png)}) {
    WriteBytes(path, AC(bytes_data)(bytes), AC(bytes_size)(bytes));
    AC(bytes_free)(bytes);
  }
  return Json().Number(nullptr, picture.width).Number(nullptr, picture.height);
});

}  // namespace
}  // namespace puppet
