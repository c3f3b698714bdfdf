// Image files, through the Windows Imaging Component.
#include "canvas/backend.h"
#include "canvas/direct2d/system.h"

namespace airchain {
namespace {

ComPtr<IWICImagingFactory> ImageFactory() {
  JoinApartment();
  ComPtr<IWICImagingFactory> factory;
  Check(CoCreateInstance(CLSID_WICImagingFactory, nullptr, CLSCTX_INPROC_SERVER,
                         IID_PPV_ARGS(factory.GetAddressOf())),
        "CoCreateInstance");
  return factory;
}

// For a step that reads the file.
void CheckRead(HRESULT result) {
  if (result == E_OUTOFMEMORY) throw std::bad_alloc();
  if (FAILED(result)) throw Error(AC_ERROR_DATA, "it is damaged (" + DescribeResult(result) + ")");
}

// Exif's tag 274: 1 is upright, and 2 to 8 are the mirrored and the turned. WIC's reader of
// metadata can't be tested under Wine, and this is all that is wanted of it.
int OrientationOf(std::string_view jpeg) {
  bool little = false;
  const auto number = [&](size_t at, size_t size) {
    size_t value = 0;
    for (size_t i = 0; i < size && at + size <= jpeg.size(); ++i) {
      value = value << 8 | uint8_t(jpeg[at + (little ? size - 1 - i : i)]);
    }
    return value;
  };
  constexpr size_t kApplication1 = 0xffe1, kScan = 0xffda, kExif = 0x45786966;
  size_t at = 2;
  while (number(at, 2) != kApplication1 || number(at + 4, 4) != kExif) {
    if (number(at, 1) != 0xff || number(at, 2) == kScan) return 1;
    at += number(at + 1, 1) == 0xff ? 1 : 2 + number(at + 2, 2);
  }
  // A TIFF file follows: its byte order, and where its directory of 12-byte entries is.
  const size_t tiff = at + 10;
  little = number(tiff, 1) == 'I';
  const size_t directory = tiff + number(tiff + 4, 4);
  for (size_t i = 0; i < number(directory, 2); ++i) {
    const size_t entry = directory + 2 + 12 * i;
    if (number(entry, 2) == 274) return int(number(entry + 8, 2));
  }
  return 1;
}

// WIC's own rotator would decode a JPEG again for every row.
Image Upright(Image image, int orientation) {
  if (orientation < 2 || orientation > 8) return image;
  const bool across = orientation >= 5;
  const bool from_right = orientation == 2 || orientation == 3 || orientation >= 7;
  const bool from_bottom =
      orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
  Image turned{across ? image.height : image.width, across ? image.width : image.height, {}};
  turned.bytes.resize(image.bytes.size());
  uint8_t* to = turned.bytes.data();
  for (int y = 0; y < turned.height; ++y) {
    for (int x = 0; x < turned.width; ++x, to += 4) {
      const size_t u = across ? y : x, v = across ? x : y;
      const size_t column = from_right ? image.width - 1 - u : u;
      const size_t row = from_bottom ? image.height - 1 - v : v;
      std::copy_n(&image.bytes[4 * (row * image.width + column)], 4, to);
    }
  }
  return turned;
}

}  // namespace

Image DecodeImage(ImageType type, std::string_view file) {
  const auto factory = ImageFactory();
  ComPtr<IWICStream> stream;
  AC_CALL(factory, CreateStream, &stream);
  AC_CALL(stream, InitializeFromMemory, reinterpret_cast<BYTE*>(const_cast<char*>(file.data())),
          DWORD(file.size()));
  ComPtr<IWICBitmapDecoder> decoder;
  const HRESULT opened = factory->CreateDecoderFromStream(stream.Get(), nullptr,
                                                          WICDecodeMetadataCacheOnDemand, &decoder);
  if (type == ImageType::kWebp && (opened == HRESULT(WINCODEC_ERR_COMPONENTNOTFOUND) ||
                                   opened == HRESULT(WINCODEC_ERR_COMPONENTINITIALIZEFAILURE))) {
    throw Error(AC_ERROR_UNSUPPORTED, "it is WebP, which needs Microsoft's WebP Image Extension");
  }
  CheckRead(opened);
  UINT frames = 0, width = 0, height = 0;
  CheckRead(decoder->GetFrameCount(&frames));
  if (type == ImageType::kWebp && frames > 1) {
    throw Error(AC_ERROR_UNSUPPORTED, "it is an animation");
  }
  ComPtr<IWICBitmapFrameDecode> frame;
  CheckRead(decoder->GetFrame(0, &frame));
  CheckRead(frame->GetSize(&width, &height));
  CheckImageSize(width, height);
  ComPtr<IWICBitmapSource> converted;
  CheckRead(WICConvertBitmapSource(GUID_WICPixelFormat32bppPBGRA, frame.Get(), &converted));
  Image image{int(width), int(height), std::vector<uint8_t>(size_t{4} * width * height)};
  CheckRead(
      converted->CopyPixels(nullptr, 4 * width, UINT(image.bytes.size()), image.bytes.data()));
  return Upright(std::move(image), type == ImageType::kJpeg ? OrientationOf(file) : 1);
}

std::vector<uint8_t> EncodePng(const Pixels& pixels) {
  const auto factory = ImageFactory();
  ComPtr<IWICBitmap> bitmap;
  AC_CALL(factory, CreateBitmapFromMemory, pixels.width, pixels.height,
          GUID_WICPixelFormat32bppPBGRA, pixels.stride,
          UINT(pixels.stride) * (pixels.height - 1) + 4 * pixels.width, pixels.data, &bitmap);
  ComPtr<IStream> stream;
  Check(CreateStreamOnHGlobal(nullptr, TRUE, &stream), "CreateStreamOnHGlobal");
  ComPtr<IWICBitmapEncoder> encoder;
  AC_CALL(factory, CreateEncoder, GUID_ContainerFormatPng, nullptr, &encoder);
  AC_CALL(encoder, Initialize, stream.Get(), WICBitmapEncoderNoCache);
  ComPtr<IWICBitmapFrameEncode> frame;
  AC_CALL(encoder, CreateNewFrame, &frame, nullptr);
  AC_CALL(frame, Initialize, nullptr);
  WICPixelFormatGUID straight = GUID_WICPixelFormat32bppBGRA;
  AC_CALL(frame, SetPixelFormat, &straight);
  AC_CALL(frame, WriteSource, bitmap.Get(), nullptr);
  Check(frame->Commit(), "Commit");
  Check(encoder->Commit(), "Commit");
  STATSTG about;
  AC_CALL(stream, Stat, &about, STATFLAG_NONAME);
  std::vector<uint8_t> file(size_t(about.cbSize.QuadPart));
  AC_CALL(stream, Seek, LARGE_INTEGER{}, STREAM_SEEK_SET, nullptr);
  AC_CALL(stream, Read, file.data(), ULONG(file.size()), nullptr);
  return file;
}

}  // namespace airchain
