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

void ac_resampler_set_speed(ac_resampler* resampler, double speed, ac_status* status) {
  Guard(status, [&] {
    Require(speed >= 0.9 && speed <= 1.1, "the speed is out of range");
    // FFmpeg takes a number of samples to add over a distance, which is here over half an hour.
    constexpr int kDistance = 100'000'000;
    Check(swr_set_compensation(resampler->context.get(), int((1 - speed) * kDistance), kDistance),
          "can't change the speed of the sound");
  });
}

int32_t ac_resampler_run(ac_resampler* resampler, const float* from, int32_t count, float* to,
                         int32_t room, ac_status* status) {
  return Guard(status, [&] {
    const auto* in = reinterpret_cast<const uint8_t*>(from);
    auto* out = reinterpret_cast<uint8_t*>(to);
    return Check(swr_convert(resampler->context.get(), &out, room, in ? &in : nullptr, count),
                 "can't resample the sound");
  });
}
