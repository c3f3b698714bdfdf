// Filters down and across. A part of kernels_vector.cpp, included once for each instruction set.

// Calls `loop` with the number of pairs of taps as a constant, so that the weights stay in
// registers. For an unusual number the constant is 0.
template <class Loop>
HWY_INLINE void WithPairs(int pairs, const Loop& loop) {
  if (pairs == 1) return loop(std::integral_constant<int, 1>());
  if (pairs == 2) return loop(std::integral_constant<int, 2>());
  if (pairs == 3) return loop(std::integral_constant<int, 3>());
  if (pairs == 4) return loop(std::integral_constant<int, 4>());
  loop(std::integral_constant<int, 0>());
}

// A vector from rows of samples (14 bits), or of a picture's codes.
template <int bits>
HWY_INLINE V16 LoadTap(const uint8_t* at) {
  if constexpr (bits == 8) return PromoteTo(d16, LoadU(half8, at));
  return BitCast(d16, LoadWords(at));
}

// Does the whole vectors of a row, and gives how many samples that is.
// `folded` adds the rows that share a weight first, which halves the multiplications.
template <int bits, bool folded>
HWY_INLINE int MixVectors(const WeightedRows& from, int count, int zero, Sample* to) {
  constexpr int bytes = bits == 8 ? 1 : 2;
  const int done = count / kSamples * kSamples;
  WithPairs(from.taps / 2, [&](auto known) HWY_ATTR {
    const int taps = known ? 2 * known : from.taps;
    // Copies that no store can be thought to change.
    const void* own_rows[2 * known + 1];
    int16_t own_weights[2 * known + 1];
    std::copy_n(from.rows, 2 * known, own_rows);
    std::copy_n(from.weights, 2 * known, own_weights);
    const void* const* const rows = known ? own_rows : from.rows;
    const auto at = [&](int tap, int x) {
      return static_cast<const uint8_t*>(rows[tap]) + x * bytes;
    };
    const int16_t* const weights = known ? own_weights : from.weights;
    const ptrdiff_t ahead = from.ahead;
    const int fresh = known ? 2 : from.fresh;
    const V32 start = Set(d32, (kOne / 2 - zero * kOne) >> (14 - bits));
    Sample* const out = to;
    for (int x = 0, end = done; x < end; x += kSamples) {
      V32 lower = start, upper = start;
      HWY_UNROLL(4)
      for (int pair = 0; pair < taps / (folded ? 4 : 2); ++pair) {
        const auto load = [&](int tap) HWY_ATTR {
          const V16 row = LoadTap<bits>(at(tap, x));
          return folded ? Add(row, LoadTap<bits>(at(taps - 1 - tap, x))) : row;
        };
        const V16 a = load(2 * pair), b = load(2 * pair + 1);
        int32_t word;
        hwy::CopyBytes<4>(weights + 2 * pair, &word);
        const V16 both = BitCast(d16, Set(d32, word));
        lower = Add(lower, PairSums(InterleaveLower(d16, a, b), both));
        upper = Add(upper, PairSums(InterleaveUpper(d16, a, b), both));
      }
      if constexpr (bits != 14) {
        for (int tap = taps - fresh; tap < taps; ++tap) Prefetched(at(tap, x), ahead);
      }
      // Demoting works block by block, as interleaving does, so the order comes back.
      StoreU(ReorderDemote2To(d16, ShiftRight<bits>(lower), ShiftRight<bits>(upper)), d16, out + x);
    }
  });
  return done;
}

// Four rows of 8-bit chroma whose weights are whole 128ths, as when 4:2:0 is made 4:2:2. Their sum
// fits in 16 bits, so there is nothing to widen further. It does no samples of any other rows.
int MixCoarsely(const WeightedRows& from, int count, int zero, Sample* to) {
  if (from.taps != 4 || zero != kChromaZero) return 0;
  const uint8_t* rows[4];
  V16 weights[4];
  int gain = 0;
  for (int tap = 0; tap < 4; ++tap) {
    if (from.weights[tap] % 128 != 0) return 0;
    gain += std::abs(from.weights[tap]);
    rows[tap] = static_cast<const uint8_t*>(from.rows[tap]);
    weights[tap] = Set(d16, Sample(from.weights[tap] / 128));
  }
  if (gain >= 2 * kOne) return 0;
  const ptrdiff_t ahead = from.ahead;
  int x = 0;
  for (; x + kSamples <= count; x += kSamples) {
    V16 sum = Set(d16, Sample(1 - 2 * kChromaZero));
    for (int tap = 0; tap < 4; ++tap) sum = Add(sum, Mul(LoadTap<8>(rows[tap] + x), weights[tap]));
    Prefetched(rows[3] + x, ahead);
    StoreU(ShiftRight<1>(sum), d16, to + x);
  }
  return x;
}

template <int bits>
void MixCodes(const WeightedRows& from, int count, int zero, Sample* to) {
  // Only codes are small enough to add. A filter that halves is symmetrical.
  const bool folded = bits != 14 && from.taps % 4 == 0 &&
                      std::equal(from.weights, from.weights + from.taps / 2,
                                 std::make_reverse_iterator(from.weights + from.taps));
  int x = bits == 8 ? MixCoarsely(from, count, zero, to) : 0;
  if (x == 0) {
    x = folded ? MixVectors<bits, bits != 14>(from, count, zero, to)
               : MixVectors<bits, false>(from, count, zero, to);
  }
  for (; x < count; ++x) {
    int sum = (kOne / 2 - zero * kOne) >> (14 - bits);
    for (int tap = 0; tap < from.taps; ++tap) {
      const auto* const row = static_cast<const uint8_t*>(from.rows[tap]);
      Sample code = row[x];
      if (bits != 8) hwy::CopyBytes<2>(row + 2 * x, &code);
      sum += code * from.weights[tap];
    }
    to[x] = Sample(HWY_MIN(HWY_MAX(sum >> bits, -32768), 32767));
  }
}

void MixRows(const WeightedRows& from, int count, Sample* to) { MixCodes<14>(from, count, 0, to); }

// The sums of `outputs` outputs from `x` on, each spread over its share of a vector's lanes. An
// output's taps lie side by side, so they are loaded whole and added across.
template <int outputs>
HWY_INLINE V32 WideSums(const Sample* from, const PairFilter& filter, int x) {
  if constexpr (outputs > 1) {
    const V32 lower = WideSums<outputs / 2>(from, filter, x);
    const V32 upper = WideSums<outputs / 2>(from, filter, x + outputs / 2);
    return Add(ConcatEven(d32, upper, lower), ConcatOdd(d32, upper, lower));
  } else {
    const Sample* const samples = from + 2 * filter.starts[x];
    const int32_t* const weights = filter.wide + size_t(x) * WidePairs(filter.pairs);
    const auto sums = [&](int pair) HWY_ATTR {
      return PairSums(LoadU(d16, samples + 2 * pair), BitCast(d16, LoadU(d32, weights + pair)));
    };
    V32 sum = sums(0);
    for (int pair = kWords; pair < filter.pairs; pair += kWords) sum = Add(sum, sums(pair));
    return sum;
  }
}

void ResampleWidely(const Sample* from, const PairFilter filter, int count, Sample* to) {
  for (int next = 0; next < count; next += kWords) {
    const int x = HWY_MIN(next, count - kWords);  // the last vector does some outputs again
    const V32 sum = Add(WideSums<kWords>(from, filter, x), Set(d32, kOne / 2));
    StoreU(DemoteTo(half16, ShiftRight<14>(sum)), half16, to + x);
  }
}

void Resample(const Sample* from, const PairFilter& shared, int count, Sample* to) {
  if (shared.wide && count >= kWords) return ResampleWidely(from, shared, count, to);
  WithPairs(shared.pairs, [=](auto known) HWY_ATTR {
    const PairFilter filter = shared;
    const int pairs = known ? known : filter.pairs;
    // One vector of outputs. `samples` and `weights` give each pair of taps.
    const auto output = [&](int x, const auto& samples, const auto& weights) HWY_ATTR {
      V32 sum = Set(d32, kOne / 2);
      HWY_UNROLL(4)
      for (int pair = 0; pair < pairs; ++pair)
        sum = Add(sum, PairSums(BitCast(d16, samples(pair)), BitCast(d16, weights(pair))));
      StoreU(DemoteTo(half16, ShiftRight<14>(sum)), half16, to + x);
    };
    int x = 0;
    while (x + kWords <= count) {
      const int first = filter.starts[x];
      const Sample* window = from + 2 * first;
      if (known && x >= filter.regular_from && x + kWords <= filter.regular_to) {
        V32 same[known + 1];
        for (int pair = 0; pair < known; ++pair)
          same[pair] = Set(d32, filter.weights[pair * filter.stride + x]);
        for (; x + kWords <= filter.regular_to; x += kWords, window += kSamples) {
          output(
              x, [&](int pair) HWY_ATTR { return LoadWords(window + 2 * pair); },
              [&](int pair) HWY_ATTR { return same[pair]; });
        }
        continue;
      }
      const auto own = [&](int pair) HWY_ATTR {
        return LoadU(d32, filter.weights + pair * filter.stride + x);
      };
      // Down to half size, one vector holds a pair for every output, unless rounding has cheated.
      if (filter.starts[x + kWords - 1] - first >= kWords) break;
      const auto indices = IndicesFromVec(d32, Sub(LoadU(d32, filter.starts + x), Set(d32, first)));
      const auto shuffled = [&](int pair) HWY_ATTR {
        return TableLookupLanes(LoadWords(window + 2 * pair), indices);
      };
      output(x, shuffled, own);
      x += kWords;
    }
    const PairFilter rest{
        filter.starts + x, filter.weights + x, pairs, filter.stride, 0, 0, nullptr};
    kScalarKernels.resample(from, rest, count - x, to + x);
  });
}
