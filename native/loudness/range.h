// Loudness range (EBU Tech 3342). libebur128's own takes one short-term value a second, which on a
// short programme can be more than the standard's 1 LU from a meter that takes ten.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>

namespace airchain {

class LoudnessRange {
 public:
  static constexpr int kStepsASecond = 10;

  // Takes the ungated loudness of the next step, in LUFS.
  void Add(double loudness) {
    recent_[steps_++ % recent_.size()] = PowerOf(loudness);
    if (steps_ < recent_.size()) return;
    const double power = std::accumulate(recent_.begin(), recent_.end(), 0.0) / recent_.size();
    if (!(power >= PowerOf(kAbsoluteGate))) return;
    counts_[BinOf(power)]++;
    power_ += power;
    count_++;
  }

  // In LU: from the 10th to the 95th percentile of what passes both gates.
  double Read() const {
    if (count_ == 0) return 0;
    const int first = BinOf(power_ / count_ * PowerOf(kRelativeGate));
    const uint64_t gated = std::accumulate(counts_.begin() + first, counts_.end(), uint64_t{0});
    const auto percentile = [&](double share) {
      const uint64_t rank = std::llround((gated - 1) * share);
      int bin = first;
      for (uint64_t seen = counts_[bin]; seen <= rank;) seen += counts_[++bin];
      return bin;
    };
    return (percentile(0.95) - percentile(0.10)) / kBinsALu;
  }

 private:
  static constexpr double kAbsoluteGate = -70;
  static constexpr double kRelativeGate = -20;
  static constexpr double kBinsALu = 10;
  static constexpr int kBins = 1000;

  static double PowerOf(double loudness) { return std::pow(10, loudness / 10); }
  static int BinOf(double power) {
    return std::clamp((10 * std::log10(power) - kAbsoluteGate) * kBinsALu, 0.0, kBins - 1.0);
  }

  std::array<double, 3 * kStepsASecond> recent_{};
  std::array<uint64_t, kBins> counts_{};
  uint64_t steps_ = 0;
  uint64_t count_ = 0;
  double power_ = 0;
};

}  // namespace airchain
