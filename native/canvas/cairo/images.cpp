// Image files, through GdkPixbuf and libwebp.
#include <gdk-pixbuf/gdk-pixbuf.h>
#include <webp/decode.h>

#include "canvas/backend.h"
#include "canvas/cairo/shared.h"
#include "common/status.h"

namespace airchain {
namespace {

// Receives a GError.
class Failure {
 public:
  ~Failure() { g_clear_error(&error_); }
  GError** operator&() { return error_ ? nullptr : &error_; }
  void Check() const {
    if (error_) throw Error(AC_ERROR_DATA, std::string("it is damaged (") + error_->message + ")");
  }

 private:
  GError* error_ = nullptr;
};

Image DecodeWebp(const uint8_t* file, size_t size) {
  WebPDecoderConfig config;
  if (!WebPInitDecoderConfig(&config) ||
      WebPGetFeatures(file, size, &config.input) != VP8_STATUS_OK) {
    throw Error(AC_ERROR_DATA, "it is damaged");
  }
  if (config.input.has_animation) throw Error(AC_ERROR_UNSUPPORTED, "it is an animation");
  const int width = config.input.width, height = config.input.height;
  CheckImageSize(width, height);
  Image image{width, height, std::vector<uint8_t>(size_t{4} * width * height)};
  config.output.colorspace = MODE_bgrA;
  config.output.is_external_memory = 1;
  config.output.u.RGBA = {image.bytes.data(), 4 * width, image.bytes.size()};
  if (WebPDecode(file, size, &config) != VP8_STATUS_OK) {
    throw Error(AC_ERROR_DATA, "it is damaged or cut short");
  }
  return image;
}

Object<GdkPixbuf> Load(const char* format, std::string_view file) {
  Failure failure;
  const Object<GdkPixbufLoader> loader(gdk_pixbuf_loader_new_with_type(format, &failure));
  if (!loader)
    throw Error(AC_ERROR_UNSUPPORTED, std::string("GdkPixbuf has no loader for ") + format);
  struct Size {
    int width = 1, height = 1;
  } size;
  const auto prepared = +[](GdkPixbufLoader* loader, int width, int height, Size* size) {
    *size = {width, height};
    if (!IsImageSize(width, height)) gdk_pixbuf_loader_set_size(loader, 0, 0);  // stops it
  };
  g_signal_connect(loader.get(), "size-prepared", G_CALLBACK(prepared), &size);
  gdk_pixbuf_loader_write(loader.get(), reinterpret_cast<const guchar*>(file.data()), file.size(),
                          &failure);
  gdk_pixbuf_loader_close(loader.get(), &failure);
  CheckImageSize(size.width, size.height);
  failure.Check();
  GdkPixbuf* const pixbuf = gdk_pixbuf_loader_get_pixbuf(loader.get());
  if (!pixbuf) throw Error(AC_ERROR_DATA, "it is damaged");
  Object<GdkPixbuf> upright(gdk_pixbuf_apply_embedded_orientation(pixbuf));
  if (!upright) throw std::bad_alloc();
  return upright;
}

}  // namespace

Image DecodeImage(ImageType type, std::string_view file) {
  if (type == ImageType::kWebp)
    return DecodeWebp(reinterpret_cast<const uint8_t*>(file.data()), file.size());
  const Object<GdkPixbuf> pixbuf = Load(type == ImageType::kPng    ? "png"
                                        : type == ImageType::kJpeg ? "jpeg"
                                                                   : "bmp",
                                        file);
  const int width = gdk_pixbuf_get_width(pixbuf.get()),
            height = gdk_pixbuf_get_height(pixbuf.get());
  const int channels = gdk_pixbuf_get_n_channels(pixbuf.get());
  Image image{width, height, std::vector<uint8_t>(size_t{4} * width * height)};
  uint8_t* to = image.bytes.data();
  for (int y = 0; y < height; ++y) {
    const uint8_t* from = gdk_pixbuf_read_pixels(pixbuf.get()) +
                          ptrdiff_t(y) * gdk_pixbuf_get_rowstride(pixbuf.get());
    for (int x = 0; x < width; ++x, from += channels, to += 4) {
      to[3] = channels == 4 ? from[3] : 255;
      for (int c = 0; c < 3; ++c) to[c] = uint8_t((from[2 - c] * to[3] + 127) / 255);
    }
  }
  return image;
}

std::vector<uint8_t> EncodePng(const Pixels& pixels) {
  std::vector<uint8_t> file;
  const auto write = +[](void* closure, const unsigned char* bytes, unsigned size) {
    auto& file = *static_cast<std::vector<uint8_t>*>(closure);
    try {
      file.insert(file.end(), bytes, bytes + size);
      return CAIRO_STATUS_SUCCESS;
    } catch (const std::bad_alloc&) {
      return CAIRO_STATUS_NO_MEMORY;  // an exception must not pass through libpng
    }
  };
  const cairo_status_t status = cairo_surface_write_to_png_stream(Wrap(pixels).get(), write, &file);
  if (status != CAIRO_STATUS_SUCCESS) throw Error(AC_ERROR_FAILED, cairo_status_to_string(status));
  return file;
}

}  // namespace airchain
