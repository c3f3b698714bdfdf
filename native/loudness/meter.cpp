#include <ebur128.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "common/status.h"
#include "include/loudness.h"
#include "loudness/range.h"

using airchain::Guard;
using airchain::LoudnessRange;
using airchain::Require;

namespace {

// With histograms, in steps of 0.1 LU, the library keeps no list of blocks.
constexpr int kMode =
    EBUR128_MODE_I | EBUR128_MODE_S | EBUR128_MODE_TRUE_PEAK | EBUR128_MODE_HISTOGRAM;

// The K filter's shelf is at 1.7 kHz, and it is unstable unless that is well below half the rate.
constexpr int32_t kLowestRate = 8000;

struct Destroy {
  void operator()(ebur128_state* state) const { ebur128_destroy(&state); }
};

void Check(int result) {
  if (result == EBUR128_ERROR_NOMEM) throw std::bad_alloc();
  Require(result == EBUR128_SUCCESS || result == EBUR128_ERROR_NO_CHANGE, "libebur128 failed");
}

}  // namespace

struct ac_meter {
  std::unique_ptr<ebur128_state, Destroy> state;
  std::vector<float> programme;
  // The library forgets its peaks when the channels change.
  double peak = 0;
  LoudnessRange range;
  // The samples since the range last took a step.
  size_t in_step = 0;

  // Measures `programme`, stopping at each of the range's steps.
  void Measure() {
    const size_t step = state->samplerate / LoudnessRange::kStepsASecond;
    const size_t count = programme.size() / state->channels;
    for (size_t at = 0; at < count;) {
      const size_t part = std::min(count - at, step - std::min(in_step, step));
      Check(ebur128_add_frames_float(state.get(), &programme[at * state->channels], part));
      at += part;
      if ((in_step += part) < step) continue;
      in_step = 0;
      double loudness = 0;
      Check(ebur128_loudness_window(state.get(), 1000 / LoudnessRange::kStepsASecond, &loudness));
      range.Add(loudness);
    }
  }
};

ac_meter* ac_meter_new(ac_status* status) {
  return Guard(status, [] {
    auto meter = std::make_unique<ac_meter>();
    meter->state.reset(ebur128_init(2, 48000, kMode));
    if (!meter->state) throw std::bad_alloc();
    return meter.release();
  });
}

void ac_meter_add(ac_meter* meter, const float* samples, int32_t length, int32_t channels,
                  int32_t rate, int32_t first, int32_t width, ac_status* status) {
  Guard(status, [&] {
    Require(length >= 0 && channels >= 0 && first >= 0, "a count of samples is negative");
    Require(width == 1 || width == 2 || width == 5 || width == 6, "no such channel layout");
    Require(rate >= kLowestRate, "loudness needs sound at 8000 Hz or more. Resample it first.");
    ebur128_state* state = meter->state.get();
    // Its default order and weights for these widths are those of ITU-R BS.1770.
    Check(ebur128_change_parameters(state, width, rate));

    const size_t count = length;
    meter->programme.assign(count * width, 0.f);
    for (int32_t channel = 0; channel < std::min(width, channels - first); channel++) {
      for (size_t i = 0; i < count; i++) {
        // One sample that is not a number would stay in the filters for ever.
        const float sample = samples[i * channels + first + channel];
        meter->programme[i * width + channel] = std::isfinite(sample) ? sample : 0.f;
      }
    }
    meter->Measure();
    for (int32_t channel = 0; channel < width; channel++) {
      double peak = 0;
      Check(ebur128_true_peak(state, channel, &peak));
      meter->peak = std::max(meter->peak, peak);
    }
  });
}

void ac_meter_read(ac_meter* meter, ac_loudness* loudness, ac_status* status) {
  Guard(status, [&] {
    ebur128_state* state = meter->state.get();
    Check(ebur128_loudness_momentary(state, &loudness->momentary));
    Check(ebur128_loudness_shortterm(state, &loudness->short_term));
    Check(ebur128_loudness_global(state, &loudness->integrated));
    loudness->range = meter->range.Read();
    loudness->true_peak = 20 * std::log10(meter->peak);
  });
}

void ac_meter_free(ac_meter* meter) { delete meter; }
