#include <algorithm>
#include <thread>
#include <utility>

#include "codec/describe.h"
#include "codec/picture_buffers.h"
#include "codec/repack.h"
#include "include/codec_decoder.h"

using namespace airchain;

struct ac_decoder {
  CodecContext context;
  std::deque<Packet> waiting;
  std::deque<Frame> frames;
  Repacker repacker;
  Resampler interleaver;
  std::string text;
};

namespace {

// Each thread holds pictures of its own, and past this many a stream gains nothing.
constexpr unsigned kMostThreads = 8;

Frame AsInterleavedFloats(Frame frame, Resampler& interleaver) {
  if (frame->format == AV_SAMPLE_FMT_FLT) return frame;
  Frame floats = NewFrame();
  floats->format = AV_SAMPLE_FMT_FLT;
  Check(av_channel_layout_copy(&floats->ch_layout, &frame->ch_layout), "");
  Check(av_frame_copy_props(floats.get(), frame.get()), "");
  // It fails when the format has changed, or on first use.
  if (interleaver && swr_convert_frame(interleaver.get(), floats.get(), frame.get()) >= 0)
    return floats;
  interleaver.reset(Allocated(swr_alloc()));
  Check(swr_convert_frame(interleaver.get(), floats.get(), frame.get()), "can't convert the sound");
  return floats;
}

// Damage is reported by either call, and neither report ends the stream.
bool Decode(ac_decoder& decoder, const AVPacket* packet) {
  AVCodecContext* const context = decoder.context.get();
  int result = avcodec_send_packet(context, packet);
  bool sound = result >= 0;
  constexpr int kMostFailures = 64;
  for (int failures = 0; failures < kMostFailures && result != AVERROR(ENOMEM);) {
    Frame frame = NewFrame();
    result = avcodec_receive_frame(context, frame.get());
    if (result == AVERROR(EAGAIN) || result == AVERROR_EOF) return sound;
    if (result < 0 || frame->decode_error_flags) sound = false;
    if (result < 0)
      ++failures;
    else if (context->codec_type == AVMEDIA_TYPE_VIDEO)
      decoder.frames.push_back(InKernelFormat(std::move(frame), decoder.repacker));
    else if (frame->nb_samples > 0)
      decoder.frames.push_back(AsInterleavedFloats(std::move(frame), decoder.interleaver));
  }
  if (result == AVERROR(ENOMEM)) throw std::bad_alloc();
  return false;
}

void Keep(ac_decoder& decoder, const ac_packet& given, int64_t pts, int64_t dts) {
  // An empty packet would drain the decoder. Theora uses them to repeat a picture.
  if (Unwrap(&given)->size == 0) return;
  const Packet& packet = decoder.waiting.emplace_back(Allocated(av_packet_clone(Unwrap(&given))));
  packet->pts = pts;
  packet->dts = dts;
}

}  // namespace

ac_decoder* ac_decoder_new(const ac_parameters* parameters, const char* name, ac_status* status) {
  return Guard(status, [&] {
    const AVCodecID id = parameters->codec->codec_id;
    const AVCodec* codec = avcodec_find_decoder_by_name(name);
    if (!codec || codec->id != id) codec = avcodec_find_decoder(id);
    if (!codec) throw Error(AC_ERROR_UNSUPPORTED, "this build of FFmpeg has no decoder for it");

    auto decoder = std::make_unique<ac_decoder>();
    AVCodecContext* const context = Allocated(avcodec_alloc_context3(codec));
    decoder->context.reset(context);
    Check(avcodec_parameters_to_context(context, parameters->codec.get()), "");
    context->pkt_timebase = kFlicks;
    context->max_pixels = kMostPixels;
    // Theora's repeats are empty packets, which would overtake the pictures that threads hold back.
    if (codec->type == AVMEDIA_TYPE_VIDEO && id != AV_CODEC_ID_THEORA) {
      context->thread_count = int(std::min(std::thread::hardware_concurrency() + 1, kMostThreads));
    }
    if (codec->type == AVMEDIA_TYPE_VIDEO) UsePooledPictures(*context);
    Check(avcodec_open2(context, codec, nullptr), "");
    return decoder.release();
  });
}

void ac_decoder_free(ac_decoder* decoder) { delete decoder; }

bool ac_decoder_send(ac_decoder* decoder, const ac_packet* given, int64_t pts, int64_t dts,
                     ac_status* status) {
  return Guard(status, [&] {
    if (given) Keep(*decoder, *given, pts, dts);
    bool whole = true;
    for (const Packet& packet : std::exchange(decoder->waiting, {}))
      whole &= Decode(*decoder, packet.get());
    return (given || Decode(*decoder, nullptr)) && whole;
  });
}

void ac_decoder_keep(ac_decoder* decoder, const ac_packet* packet, int64_t pts, int64_t dts,
                     ac_status* status) {
  Guard(status, [&] { Keep(*decoder, *packet, pts, dts); });
}

bool ac_decoder_send_now(ac_decoder* decoder, const ac_packet* packet, int64_t pts, int64_t dts,
                         ac_status* status) {
  return ac_decoder_send(decoder, packet, pts, dts, status);
}

bool ac_decoder_take(ac_decoder* decoder, ac_frame_info* frame) {
  return HandOverNext(decoder->frames, frame);
}

const char* ac_decoder_text(ac_decoder* decoder, const ac_packet* given, ac_status* status) {
  return Guard(status, [&] {
    const Packet packet(Allocated(av_packet_clone(Unwrap(given))));
    AVSubtitle subtitle{};
    const std::unique_ptr<AVSubtitle, void (*)(AVSubtitle*)> owner(&subtitle, avsubtitle_free);
    int got = 0;
    Check(avcodec_decode_subtitle2(decoder->context.get(), &subtitle, &got, packet.get()), "");
    decoder->text =
        got && subtitle.num_rects && subtitle.rects[0]->ass ? subtitle.rects[0]->ass : "";
    return decoder->text.c_str();
  });
}
