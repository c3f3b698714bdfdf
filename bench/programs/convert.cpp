// The same as convert.ts with FFmpeg's libraries alone, since the ffmpeg program can't repeat a
// packet without reading it again. From v210 to v210 it is a plain copy.
//   convert FILE FROM TO FRAMES RESULT
extern "C" {
#include <libavcodec/avcodec.h>
#include <libavutil/imgutils.h>
#include <libswscale/swscale.h>
}

#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace {

constexpr int kWidth = 1920, kHeight = 1080, kV210Bytes = kWidth / 6 * 16 * kHeight;
constexpr AVPixelFormat kPlanar = AV_PIX_FMT_YUV422P10LE;

void Check(bool done) {
  if (!done) std::abort();
}

AVCodecContext* Open(const AVCodec* codec) {
  AVCodecContext* const context = avcodec_alloc_context3(codec);
  context->width = kWidth;
  context->height = kHeight;
  context->pix_fmt = kPlanar;
  context->time_base = {1, 50};
  Check(avcodec_open2(context, codec, nullptr) == 0);
  return context;
}

AVFrame* NewFrame(AVPixelFormat format) {
  AVFrame* const frame = av_frame_alloc();
  frame->format = format;
  frame->width = kWidth;
  frame->height = kHeight;
  Check(av_frame_get_buffer(frame, 64) == 0);
  return frame;
}

template <class Move>
void MovePlanes(AVFrame* frame, Move move, FILE* file) {
  const auto format = AVPixelFormat(frame->format);
  for (int p = 0; frame->data[p]; ++p) {
    const int rows = p > 0 && format == AV_PIX_FMT_YUV420P ? kHeight / 2 : kHeight;
    for (int y = 0; y < rows; ++y)
      Check(move(frame->data[p] + y * frame->linesize[p], av_image_get_linesize(format, kWidth, p),
                 1, file));
  }
}

void Encode(AVPixelFormat format, int count, FILE* in, FILE* out) {
  AVFrame* const source = NewFrame(format);
  MovePlanes(source, std::fread, in);
  AVFrame* const planar = format == kPlanar ? source : NewFrame(kPlanar);
  SwsContext* const scaler = sws_getContext(kWidth, kHeight, format, kWidth, kHeight, kPlanar,
                                            SWS_BICUBIC, nullptr, nullptr, nullptr);
  const int* const bt709 = sws_getCoefficients(SWS_CS_ITU709);
  sws_setColorspaceDetails(scaler, bt709, 0, bt709, 0, 0, 1 << 16, 1 << 16);
  AVCodecContext* const encoder = Open(avcodec_find_encoder(AV_CODEC_ID_V210));
  AVPacket* const packet = av_packet_alloc();
  for (int i = 0; i < count; ++i) {
    if (planar != source)
      sws_scale(scaler, source->data, source->linesize, 0, kHeight, planar->data, planar->linesize);
    av_packet_unref(packet);
    Check(avcodec_send_frame(encoder, planar) == 0 && avcodec_receive_packet(encoder, packet) == 0);
  }
  Check(std::fwrite(packet->data, packet->size, 1, out));
}

void DecodeOrCopy(bool copy, int count, FILE* in, FILE* out) {
  AVPacket *const packet = av_packet_alloc(), *const other = av_packet_alloc();
  Check(av_new_packet(packet, kV210Bytes) == 0 && av_new_packet(other, kV210Bytes) == 0);
  Check(std::fread(packet->data, kV210Bytes, 1, in));
  AVCodecContext* const decoder = Open(avcodec_find_decoder(AV_CODEC_ID_V210));
  AVFrame* const frame = av_frame_alloc();
  void* (*volatile const move)(void*, const void*, size_t) = std::memcpy;
  for (int i = 0; i < count; ++i) {
    if (copy)
      move(other->data, packet->data, kV210Bytes);
    else
      Check(avcodec_send_packet(decoder, packet) == 0 &&
            avcodec_receive_frame(decoder, frame) == 0);
  }
  if (!copy) MovePlanes(frame, std::fwrite, out);
}

}  // namespace

int main(int, char** arguments) {
  FILE *const in = std::fopen(arguments[1], "rb"), *const out = std::fopen(arguments[5], "wb");
  Check(in && out);
  const int count = std::atoi(arguments[4]);
  if (const AVPixelFormat from = av_get_pix_fmt(arguments[2]); from != AV_PIX_FMT_NONE)
    Encode(from, count, in, out);
  else
    DecodeOrCopy(std::strcmp(arguments[3], "v210") == 0, count, in, out);
  return std::fclose(out);
}
