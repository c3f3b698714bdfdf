// Pictures' bytes to samples and back. A part of kernels_vector.cpp, included once for each
// instruction set.

template <int bits, class D>
HWY_INLINE Vec<D> Codes(D d, Vec<D> from, int zero, int lowest, int highest) {
  constexpr int shift = 14 - bits;
  const auto rounded = SaturatedAdd(from, Set(d, Sample(zero + (1 << (shift - 1)))));
  return Clamp(ShiftRight<shift>(rounded), Set(d, Sample(lowest)), Set(d, Sample(highest)));
}

template <int bits, class D>
HWY_INLINE Vec<D> SdiCodes(D d, Vec<D> from, int zero) {
  return Codes<bits>(d, from, zero, kLowestCode >> (10 - bits), kHighestCode >> (10 - bits));
}

template <int bits, class D>
HWY_INLINE void StoreCodes(D d, Vec<D> codes, int zero, Sample* to) {
  StoreU(Sub(ShiftLeft<14 - bits>(codes), Set(d, Sample(zero))), d, to);
}

// Cb and Cr codes, alternating, from pixel `x` on.
template <int bits>
HWY_INLINE V32 LoadChromaPairs(const Row& from, int x) {
  const V32 cb =
      PromoteTo(d32, SdiCodes<bits>(half16, LoadU(half16, from.plane[1] + x / 2), kChromaZero));
  const V32 cr =
      PromoteTo(d32, SdiCodes<bits>(half16, LoadU(half16, from.plane[2] + x / 2), kChromaZero));
  return Or(cb, ShiftLeft<16>(cr));
}

template <int bits>
HWY_INLINE void StoreChromaPairs(V32 pairs, const Row& to, int x) {
  const auto cb = DemoteTo(half16, And(pairs, Set(d32, 0xffff)));
  const auto cr = DemoteTo(half16, ShiftRight<16>(pairs));
  StoreCodes<bits>(half16, cb, kChromaZero, to.plane[1] + x / 2);
  StoreCodes<bits>(half16, cr, kChromaZero, to.plane[2] + x / 2);
}

// Picks bytes within each block, by one block's indices or by a vector's. kNone gives zero.
constexpr uint8_t kNone = 0x80;
template <class V>
HWY_INLINE V32 Pick(V vector, const uint8_t (&indices)[16]) {
  return BitCast(d32, TableLookupBytesOr0(BitCast(d8, vector), LoadDup128(d8, indices)));
}

template <class V>
HWY_INLINE V32 Pick(V vector, const std::array<uint8_t, kWords * 4>& indices) {
  return BitCast(d32, TableLookupBytesOr0(BitCast(d8, vector), LoadU(d8, indices.data())));
}

// Clips a picture's 16-bit words, which have no sign.
template <class V>
HWY_INLINE V16 AtMost(V words, uint16_t highest) {
  return BitCast(d16, Min(BitCast(unsigned16, words), Set(unsigned16, highest)));
}

void Widen8(const uint8_t* from, int count, int zero, Sample* to) {
  int x = 0;
  for (; x + kSamples <= count; x += kSamples) {
    StoreCodes<8>(d16, PromoteTo(d16, LoadU(half8, Prefetched(from + x))), zero, to + x);
  }
  kScalarKernels.widen8(from + x, count - x, zero, to + x);
}

void Widen10(const uint8_t* from, int count, int zero, Sample* to) {
  int x = 0;
  for (; x + kSamples <= count; x += kSamples) {
    StoreCodes<10>(d16, AtMost(LoadWords(Prefetched(from + 2 * x)), 1023), zero, to + x);
  }
  kScalarKernels.widen10(from + 2 * x, count - x, zero, to + x);
}

void Narrow8(const Sample* from, int count, int zero, uint8_t* to) {
  int x = 0;
  for (; x + kSamples <= count; x += kSamples) {
    StoreU(DemoteTo(half8, Codes<8>(d16, LoadU(d16, from + x), zero, 0, 255)), half8, to + x);
  }
  kScalarKernels.narrow8(from + x, count - x, zero, to + x);
}

void Narrow10(const Sample* from, int count, int zero, uint8_t* to) {
  int x = 0;
  for (; x + kSamples <= count; x += kSamples) {
    StoreBytes(Codes<10>(d16, LoadU(d16, from + x), zero, 0, 1023), to + 2 * x);
  }
  kScalarKernels.narrow10(from + x, count - x, zero, to + 2 * x);
}

void UnpackUyvy(const uint8_t* from, int width, int black, const Row& row) {
  const Row to = row;
  int x = 0;
  for (; x + kSamples <= width; x += kSamples) {
    const V32 words = LoadWords(Prefetched(from + 2 * x)), low_bytes = Set(d32, 0x00ff00ff);
    StoreCodes<8>(d16, BitCast(d16, And(ShiftRight<8>(words), low_bytes)), black, to.plane[0] + x);
    StoreChromaPairs<8>(And(words, low_bytes), to, x);
  }
  kScalarKernels.unpack_uyvy(from + 2 * x, width - x, black, From(to, x, 1));
}

void PackUyvy(const Row& row, int width, int black, uint8_t* to) {
  const Row from = row;
  int x = 0;
  for (; x + kSamples <= width; x += kSamples) {
    const V32 luma = BitCast(d32, SdiCodes<8>(d16, LoadU(d16, from.plane[0] + x), black));
    StoreBytes(Or(ShiftLeft<8>(luma), LoadChromaPairs<8>(from, x)), to + 2 * x);
  }
  kScalarKernels.pack_uyvy(From(from, x, 1), width - x, black, to + 2 * x);
}

HWY_INLINE void StoreByteAsFraction(V16 bytes, Sample* to) {
  StoreU(Add(ShiftLeft<6>(bytes), ShiftRight<2>(Add(bytes, Set(d16, 2)))), d16, to);
}

void UnpackBgra(const uint8_t* from, int width, int black, const Row& row) {
  const Row to = row;
  const V16 low_byte = Set(d16, 255);
  int x = 0;
  for (; x + kSamples <= width; x += kSamples) {
    const V16 first = BitCast(d16, LoadWords(Prefetched(from + 4 * x)));
    const V16 second = BitCast(d16, LoadWords(Prefetched(from + 4 * (x + kWords))));
    const V16 bg = ConcatEven(d16, second, first), ra = ConcatOdd(d16, second, first);
    StoreByteAsFraction(And(ra, low_byte), to.plane[0] + x);
    StoreByteAsFraction(And(ShiftRight<8>(bg), low_byte), to.plane[1] + x);
    StoreByteAsFraction(And(bg, low_byte), to.plane[2] + x);
    StoreByteAsFraction(And(ShiftRight<8>(ra), low_byte), to.plane[3] + x);
  }
  kScalarKernels.unpack_bgra(from + 4 * x, width - x, black, From(to, x));
}

HWY_INLINE Vec<decltype(half8)> LoadFractionAsByte(const Sample* from) {
  return DemoteTo(half8, MulFixedPoint15(LoadU(d16, from), Set(d16, 510)));
}

void PackBgra(const Row& row, int width, int black, uint8_t* to) {
  const Row from = row;
  int x = 0;
  for (; x + kSamples <= width; x += kSamples) {
    StoreInterleaved4(LoadFractionAsByte(from.plane[2] + x), LoadFractionAsByte(from.plane[1] + x),
                      LoadFractionAsByte(from.plane[0] + x), LoadFractionAsByte(from.plane[3] + x),
                      half8, to + 4 * x);
  }
  kScalarKernels.pack_bgra(From(from, x), width - x, black, to + 4 * x);
}

alignas(16) constexpr uint8_t kSwapBytes[] = {3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12};

void UnpackR210(const uint8_t* from, int width, int black, const Row& row) {
  const Row to = row;
  int x = 0;
  for (; x + kWords <= width; x += kWords) {
    V32 words = Pick(LoadWords(Prefetched(from + 4 * x)), kSwapBytes);
    for (int p = 2; p >= 0; --p, words = ShiftRight<10>(words)) {
      StoreCodes<10>(half16, DemoteTo(half16, And(words, Set(d32, 1023))), black, to.plane[p] + x);
    }
  }
  kScalarKernels.unpack_r210(from + 4 * x, width - x, black, From(to, x));
}

void PackR210(const Row& row, int width, int black, uint8_t* to) {
  const Row from = row;
  int x = 0;
  for (; x + kWords <= width; x += kWords) {
    V32 words = Zero(d32);
    for (int p = 0; p < 3; ++p) {
      const V32 codes =
          PromoteTo(d32, Codes<10>(half16, LoadU(half16, from.plane[p] + x), black, 0, 1023));
      words = Or(ShiftLeft<10>(words), codes);
    }
    StoreBytes(Pick(words, kSwapBytes), to + 4 * x);
  }
  kScalarKernels.pack_r210(From(from, x), width - x, black, to + 4 * x);
}
