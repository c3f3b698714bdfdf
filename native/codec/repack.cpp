#include "codec/repack.h"

#include <algorithm>
#include <iterator>

#include "codec/describe.h"

extern "C" {
#include <libswscale/swscale.h>
}

#include "common/per_thread.h"

namespace airchain {
namespace {

constexpr AVPixelFormat kKernelFormats[] = {
    AV_PIX_FMT_UYVY422,     AV_PIX_FMT_YUV420P,     AV_PIX_FMT_YUV422P,      AV_PIX_FMT_YUV444P,
    AV_PIX_FMT_YUVJ420P,    AV_PIX_FMT_YUVJ422P,    AV_PIX_FMT_YUVJ444P,     AV_PIX_FMT_YUV420P10LE,
    AV_PIX_FMT_YUV422P10LE, AV_PIX_FMT_YUV444P10LE, AV_PIX_FMT_YUVA444P10LE, AV_PIX_FMT_BGRA,
};

bool IsRgb(const AVPixFmtDescriptor& format) {
  return format.flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL);
}

AVPixelFormat NearestKernelFormat(const AVPixFmtDescriptor& format) {
  const bool deep = format.comp[0].depth > 8;
  if (!deep && (IsRgb(format) || format.nb_components < 3)) return AV_PIX_FMT_BGRA;
  if (format.flags & AV_PIX_FMT_FLAG_ALPHA) return AV_PIX_FMT_YUVA444P10LE;
  if (!format.log2_chroma_w) return deep ? AV_PIX_FMT_YUV444P10LE : AV_PIX_FMT_YUV444P;
  if (!format.log2_chroma_h) return deep ? AV_PIX_FMT_YUV422P10LE : AV_PIX_FMT_YUV422P;
  return deep ? AV_PIX_FMT_YUV420P10LE : AV_PIX_FMT_YUV420P;
}

}  // namespace

void Repacker::Free::operator()(SwsContext* context) const { sws_freeContext(context); }

void Repacker::Repack(const AVFrame& from, AVFrame& to) {
  context_.reset(sws_getCachedContext(
      context_.release(), from.width, from.height, AVPixelFormat(from.format), to.width, to.height,
      AVPixelFormat(to.format), SWS_BICUBIC | SWS_ACCURATE_RND | SWS_FULL_CHR_H_INT, nullptr,
      nullptr, nullptr));
  if (!context_) throw Error(AC_ERROR_UNSUPPORTED, "FFmpeg can't convert this pixel format");
  const int* const matrix = sws_getCoefficients(SWS_CS_ITU709);
  sws_setColorspaceDetails(context_.get(), matrix, from.color_range == AVCOL_RANGE_JPEG, matrix,
                           to.color_range == AVCOL_RANGE_JPEG, 0, 1 << 16, 1 << 16);
  Check(sws_scale(context_.get(), from.data, from.linesize, 0, from.height, to.data, to.linesize),
        "can't convert the picture");
}

Frame InKernelFormat(Frame frame, Repacker& repacker) {
  const auto format = AVPixelFormat(frame->format);
  const bool known = std::count(std::begin(kKernelFormats), std::end(kKernelFormats), format);
  if (known && frame->linesize[0] > 0) return frame;

  const AVPixFmtDescriptor& described = *av_pix_fmt_desc_get(format);
  const bool grey = described.nb_components < 3;
  if (IsFullRange(frame->color_range, format) || (grey && frame->color_range != AVCOL_RANGE_MPEG)) {
    frame->color_range = AVCOL_RANGE_JPEG;
  }
  Frame copy = NewFrame();
  copy->format = NearestKernelFormat(described);
  copy->width = frame->width;
  copy->height = frame->height;
  Check(av_frame_get_buffer(copy.get(), 0), "can't hold the picture");
  Check(av_frame_copy_props(copy.get(), frame.get()), "can't hold the picture");
  if (IsRgb(described)) {  // deep R'G'B' becomes Y'CbCr
    copy->colorspace = AVCOL_SPC_BT709;
    copy->color_range = AVCOL_RANGE_MPEG;
  }
  repacker.Repack(*frame, *copy);
  return copy;
}

}  // namespace airchain

using namespace airchain;

void ac_repack(const ac_picture* from, const char* from_format, const ac_picture* to,
               const char* to_format, ac_status* status) {
  Guard(status, [&] {
    const auto borrow = [&](const ac_picture& picture, const char* name) {
      ac_media_format format{};
      CopyText(format.format, name);
      format.width = from->width;
      format.height = from->height;
      Frame frame = Borrow(picture, format);
      frame->color_range = picture.full_range ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
      return frame;
    };
    PerThread<Repacker>().Repack(*borrow(*from, from_format), *borrow(*to, to_format));
  });
}
