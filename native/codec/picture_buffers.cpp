#include "codec/picture_buffers.h"

extern "C" {
#include <libavutil/imgutils.h>
}

#include "include/pixels.h"

namespace airchain {
namespace {

// Smaller pictures cost little, and would crowd the pool.
constexpr int64_t kLeastPixels = 1280 * 720;
// Every row starts on 64 bytes, at half width too.
constexpr int kWidthStep = 128;
// Decoders read a little past the end of a plane.
constexpr size_t kSpareBytes = 128;

int GetBuffer(AVCodecContext* context, AVFrame* frame, int flags) {
  const auto format = AVPixelFormat(frame->format);
  const AVPixFmtDescriptor* const layout = av_pix_fmt_desc_get(format);
  if (!layout || !(layout->flags & AV_PIX_FMT_FLAG_PLANAR) ||
      int64_t{frame->width} * frame->height < kLeastPixels) {
    return avcodec_default_get_buffer2(context, frame, flags);
  }

  int width = frame->width, height = frame->height, alignments[AV_NUM_DATA_POINTERS], rows[4];
  avcodec_align_dimensions2(context, &width, &height, alignments);
  if (av_image_fill_linesizes(rows, format, FFALIGN(width, kWidthStep)) < 0) return AVERROR(EINVAL);
  const ptrdiff_t strides[4] = {rows[0], rows[1], rows[2], rows[3]};
  size_t sizes[4], total = 0;
  if (av_image_fill_plane_sizes(sizes, format, height, strides) < 0) return AVERROR(EINVAL);
  for (size_t size : sizes) total += size + kSpareBytes;

  ac_status status = {};
  auto* bytes = static_cast<uint8_t*>(ac_memory_take(total, &status));
  if (!bytes) return AVERROR(ENOMEM);
  const auto free = [](void* size, uint8_t* data) { ac_memory_free(data, uintptr_t(size)); };
  frame->buf[0] = av_buffer_create(bytes, total, free, reinterpret_cast<void*>(total), 0);
  if (!frame->buf[0]) return ac_memory_free(bytes, total), AVERROR(ENOMEM);
  for (int plane = 0; plane < 4 && sizes[plane] > 0; bytes += sizes[plane++] + kSpareBytes) {
    frame->data[plane] = bytes;
    frame->linesize[plane] = rows[plane];
  }
  frame->extended_data = frame->data;
  return 0;
}

}  // namespace

void UsePooledPictures(AVCodecContext& context) {
  if (!(context.codec->capabilities & AV_CODEC_CAP_DR1)) return;
  context.get_buffer2 = GetBuffer;
#if LIBAVCODEC_VERSION_MAJOR < 60
  // Without it, every picture is asked for on the caller's thread. Later versions assume it.
  AV_NOWARN_DEPRECATED(context.thread_safe_callbacks = 1;)
#endif
}

}  // namespace airchain
