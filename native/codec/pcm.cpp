#include "codec/pcm.h"

#include <algorithm>
#include <string_view>

namespace airchain {
namespace {

// A fader or a meter downstream acts once a packet.
constexpr int64_t kLongest = kFlicks.den / 10;

// The bytes of one sample of every channel, or 0 if they aren't simply interleaved.
int BlockOf(const AVCodecParameters& codec) {
  const std::string_view name = avcodec_get_name(codec.codec_id);
  if (name.substr(0, 4) != "pcm_" || name.find("planar") != name.npos) return 0;
  return av_get_exact_bits_per_sample(codec.codec_id) / 8 * codec.ch_layout.nb_channels;
}

// Whether its times tell exactly what its bytes do, so that a joined packet's would too.
bool IsWhole(const AVPacket& packet, int block, int rate) {
  return packet.flags == AV_PKT_FLAG_KEY && packet.side_data_elems == 0 &&
         packet.pts != AV_NOPTS_VALUE && packet.dts == packet.pts && packet.size % block == 0 &&
         packet.duration == av_rescale(packet.size / block, kFlicks.den, rate);
}

}  // namespace

bool JoinPcm(const AVCodecParameters& codec, AVPacket& packet, const AVPacket& next) {
  const int block = BlockOf(codec), rate = codec.sample_rate;
  if (block <= 0 || rate <= 0 || !IsWhole(packet, block, rate) || !IsWhole(next, block, rate) ||
      packet.duration + next.duration > kLongest ||
      av_sat_add64(packet.pts, packet.duration) != next.pts) {
    return false;
  }
  const int size = packet.size;
  Check(av_grow_packet(&packet, next.size), "");
  std::copy_n(next.data, next.size, packet.data + size);
  packet.duration += next.duration;
  return true;
}

}  // namespace airchain
