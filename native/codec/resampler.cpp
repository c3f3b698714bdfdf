#include "codec/ffmpeg.h"

using namespace airchain;

struct ac_resampler {
  Resampler context;
};

ac_resampler* ac_resampler_new(const ac_media_format* from, const ac_media_format* to,
                               ac_status* status) {
  return Guard(status, [&] {
    return new ac_resampler{NewResampler(
        LayoutOf(from->channels, from->channel_mask), AV_SAMPLE_FMT_FLT, from->sample_rate,
        LayoutOf(to->channels, to->channel_mask), AV_SAMPLE_FMT_FLT, to->sample_rate)};
  });
}

void ac_resampler_free(ac_resampler* resampler) { delete resampler; }

int32_t ac_resampler_run(ac_resampler* resampler, const float* from, int32_t count, float* to,
                         int32_t room, ac_status* status) {
  return Guard(status, [&] {
    const auto* in = reinterpret_cast<const uint8_t*>(from);
    auto* out = reinterpret_cast<uint8_t*>(to);
    return Check(swr_convert(resampler->context.get(), &out, room, in ? &in : nullptr, count),
                 "can't resample the sound");
  });
}
