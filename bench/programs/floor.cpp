// About the least that the main job can cost. It decodes the clip with libavcodec, reads each
// picture and the overlay once, and fills a v210 frame's worth of memory. It converts nothing and
// blends nothing. It prints how many pictures there were.
//   floor CLIP THREADS
extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
}
#include <sys/mman.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <initializer_list>

namespace {

constexpr int kWidth = 1920, kHeight = 1080, kV210Row = kWidth / 6 * 16;
constexpr int kOverlayRow = 1600 * 4, kOverlayRows = 200;
constexpr int kCardFrames = 3;
// A decoder works in whole macroblocks, and reads a little past them.
constexpr int kLumaBytes = kWidth * (kHeight + 16), kChromaBytes = kLumaBytes / 4;

void Check(bool done) {
  if (!done) std::abort();
}

// In huge pages, as Airchain's pictures are. It is never freed.
uint8_t* Allocate(size_t size) {
  constexpr size_t kHugePage = 2 << 20;
  size = FFALIGN(size, kHugePage);
  void* const memory = std::aligned_alloc(kHugePage, size);
  Check(memory);
  madvise(memory, size, MADV_HUGEPAGE);
  return static_cast<uint8_t*>(memory);
}

int GetPicture(AVCodecContext*, AVFrame* frame, int) {
  static AVBufferPool* const pool =
      av_buffer_pool_init(kLumaBytes + 2 * kChromaBytes, [](size_t size) {
        return av_buffer_create(
            Allocate(size), size, [](void*, uint8_t*) {}, nullptr, 0);
      });
  Check(frame->format == AV_PIX_FMT_YUV420P && frame->width == kWidth);
  frame->buf[0] = av_buffer_pool_get(pool);
  for (int plane = 0; plane < 3; ++plane) {
    frame->data[plane] =
        frame->buf[0]->data + (plane ? kLumaBytes + (plane - 1) * kChromaBytes : 0);
    frame->linesize[plane] = plane ? kWidth / 2 : kWidth;
  }
  return 0;
}

AVCodecContext* OpenDecoder(const AVCodecParameters& parameters, int threads) {
  AVCodecContext* const decoder = avcodec_alloc_context3(avcodec_find_decoder(parameters.codec_id));
  Check(avcodec_parameters_to_context(decoder, &parameters) >= 0);
  if (parameters.codec_type == AVMEDIA_TYPE_VIDEO) {
    decoder->thread_count = threads;
    decoder->get_buffer2 = GetPicture;
#if LIBAVCODEC_VERSION_MAJOR < 60
    AV_NOWARN_DEPRECATED(decoder->thread_safe_callbacks = 1;)
#endif
  }
  Check(avcodec_open2(decoder, nullptr, nullptr) == 0);
  return decoder;
}

void MoveBytes(const AVFrame& picture, const uint8_t* overlay, uint8_t* to) {
  void* (*volatile const move)(void*, const void*, size_t) = std::memcpy;
  for (int y = 0; y < kHeight; ++y, to += kV210Row) {
    static uint8_t row[kOverlayRow];
    if (y < kOverlayRows) move(row, overlay + y * kOverlayRow, kOverlayRow);
    move(row, picture.data[0] + y * kWidth, kWidth);
    move(row + kWidth, picture.data[1 + y % 2] + y / 2 * kWidth / 2, kWidth / 2);
    move(to, row, kV210Row);
  }
}

}  // namespace

int main(int, char** arguments) {
  AVFormatContext* in = nullptr;
  Check(avformat_open_input(&in, arguments[1], nullptr, nullptr) == 0 && in->nb_streams == 2);
  AVCodecContext* decoders[2];
  for (int i : {0, 1})
    decoders[i] = OpenDecoder(*in->streams[i]->codecpar, std::atoi(arguments[2]));
  uint8_t* const overlay = Allocate(kOverlayRow * kOverlayRows);
  std::memset(overlay, 1, kOverlayRow * kOverlayRows);
  uint8_t* const card = Allocate(kCardFrames * kV210Row * kHeight);

  AVFrame* const frame = av_frame_alloc();
  int pictures = 0;
  const auto decode = [&](AVCodecContext* decoder, const AVPacket* packet) {
    Check(avcodec_send_packet(decoder, packet) == 0);
    while (avcodec_receive_frame(decoder, frame) == 0) {
      if (frame->width > 0)
        MoveBytes(*frame, overlay, card + pictures++ % kCardFrames * kV210Row * kHeight);
    }
  };
  for (AVPacket* packet = av_packet_alloc(); av_read_frame(in, packet) == 0;
       av_packet_unref(packet))
    decode(decoders[packet->stream_index], packet);
  for (AVCodecContext* decoder : decoders) decode(decoder, nullptr);
  std::printf("%d\n", pictures);
}
