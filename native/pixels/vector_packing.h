// Pictures' bytes to samples and back. A part of kernels_vector.cpp, included once for each
// instruction set.

template <int bits, class D>
HWY_INLINE Vec<D> Codes(D d, const Sample* from, int zero, int lowest, int highest) {
  constexpr int shift = 14 - bits;
  const auto rounded = SaturatedAdd(LoadU(d, from), Set(d, Sample(zero + (1 << (shift - 1)))));
  return Clamp(ShiftRight<shift>(rounded), Set(d, Sample(lowest)), Set(d, Sample(highest)));
}

template <int bits, class D>
HWY_INLINE Vec<D> SdiCodes(D d, const Sample* from, int zero) {
  return Codes<bits>(d, from, zero, kLowestCode >> (10 - bits), kHighestCode >> (10 - bits));
}

template <int bits, class D>
HWY_INLINE void StoreCodes(D d, Vec<D> codes, int zero, Sample* to) {
  StoreU(Sub(ShiftLeft<14 - bits>(codes), Set(d, Sample(zero))), d, to);
}

// Cb and Cr codes, alternating, from pixel `x` on.
template <int bits>
HWY_INLINE V32 LoadChromaPairs(const Row& from, int x) {
  const V32 cb = PromoteTo(d32, SdiCodes<bits>(half16, from.plane[1] + x / 2, kChromaZero));
  const V32 cr = PromoteTo(d32, SdiCodes<bits>(half16, from.plane[2] + x / 2, kChromaZero));
  return Or(cb, ShiftLeft<16>(cr));
}

template <int bits>
HWY_INLINE void StoreChromaPairs(V32 pairs, const Row& to, int x) {
  const auto cb = DemoteTo(half16, And(pairs, Set(d32, 0xffff)));
  const auto cr = DemoteTo(half16, ShiftRight<16>(pairs));
  StoreCodes<bits>(half16, cb, kChromaZero, to.plane[1] + x / 2);
  StoreCodes<bits>(half16, cr, kChromaZero, to.plane[2] + x / 2);
}

// Picks bytes within each block. An index of kNone gives zero.
constexpr uint8_t kNone = 0x80;
template <class V>
HWY_INLINE V32 Pick(V vector, const uint8_t (&indices)[16]) {
  return BitCast(d32, TableLookupBytesOr0(BitCast(d8, vector), LoadDup128(d8, indices)));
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
    StoreCodes<10>(d16, And(BitCast(d16, LoadWords(Prefetched(from + 2 * x))), Set(d16, 1023)),
                   zero, to + x);
  }
  kScalarKernels.widen10(from + 2 * x, count - x, zero, to + x);
}

void Narrow8(const Sample* from, int count, int zero, uint8_t* to) {
  int x = 0;
  for (; x + kSamples <= count; x += kSamples) {
    StoreU(DemoteTo(half8, Codes<8>(d16, from + x, zero, 0, 255)), half8, to + x);
  }
  kScalarKernels.narrow8(from + x, count - x, zero, to + x);
}

void Narrow10(const Sample* from, int count, int zero, uint8_t* to) {
  int x = 0;
  for (; x + kSamples <= count; x += kSamples) {
    StoreBytes(Codes<10>(d16, from + x, zero, 0, 1023), to + 2 * x);
  }
  kScalarKernels.narrow10(from + x, count - x, zero, to + 2 * x);
}

// A block of v210 holds six pixels, low bits first:
//   Cb0 Y0 Cr0 | Y1 Cb1 Y2 | Cr1 Y3 Cb2 | Y4 Cr2 Y5
// Their luma takes three words as samples, and so does their chroma.
constexpr int kV210Pixels = kWords / 4 * 6;

void UnpackV210(const uint8_t* from, int width, int black, const Row& row) {
  constexpr uint8_t _ = kNone;
  alignas(16) static constexpr uint8_t kLumaOfOuter[] = {_,  _,  4,  5,  6, 7, _, _,
                                                         12, 13, 14, 15, _, _, _, _};
  alignas(16) static constexpr uint8_t kLumaOfMiddle[] = {0, 1, _, _, _, _, 8, 9,
                                                          _, _, _, _, _, _, _, _};
  alignas(16) static constexpr uint8_t kChromaOfOuter[] = {0,  1,  2, 3, _, _, 8, 9,
                                                           10, 11, _, _, _, _, _, _};
  alignas(16) static constexpr uint8_t kChromaOfMiddle[] = {_, _, _,  _,  4, 5, _, _,
                                                            _, _, 12, 13, _, _, _, _};
  int32_t lanes[kWords];
  for (int i = 0; i < kWords; ++i) lanes[i] = HWY_MIN(i / 3 * 4 + i % 3, kWords - 1);
  const auto close_up = SetTableIndices(d32, lanes);
  const Row to = row;
  int x = 0;
  for (; x + kV210Pixels <= width; x += kV210Pixels, from += kWords * 4) {
    const V32 words = LoadWords(Prefetched(from));
    const V32 outer = OrAnd(And(words, Set(d32, 1023)), ShiftRight<4>(words), Set(d32, 1023 << 16));
    const V32 middle = And(ShiftRight<10>(words), Set(d32, 1023));
    const V32 luma = Or(Pick(outer, kLumaOfOuter), Pick(middle, kLumaOfMiddle));
    const V32 chroma = Or(Pick(outer, kChromaOfOuter), Pick(middle, kChromaOfMiddle));
    StoreCodes<10>(d16, BitCast(d16, TableLookupLanes(luma, close_up)), black, to.plane[0] + x);
    StoreChromaPairs<10>(TableLookupLanes(chroma, close_up), to, x);
  }
  kScalarKernels.unpack_v210(from, width - x, black, From(to, x, 1));
}

void PackV210(const Row& row, int width, int black, uint8_t* to) {
  // Bit 10 of a word is bit 2 of its second byte, and bit 20 is bit 4 of its third. So each code is
  // shifted by a multiplication, and then moved by whole bytes.
  constexpr uint8_t _ = kNone;
  alignas(16) static constexpr int16_t kLumaShifts[] = {4, 1, 16, 4, 1, 16, 0, 0};
  alignas(16) static constexpr int16_t kChromaShifts[] = {1, 16, 4, 1, 16, 4, 0, 0};
  alignas(16) static constexpr uint8_t kLumaBytes[] = {_, 0, 1, _, 2, 3, 4,  5,
                                                       _, 6, 7, _, 8, 9, 10, 11};
  alignas(16) static constexpr uint8_t kChromaBytes[] = {0, 1, 2, 3, _, 4,  5,  _,
                                                         6, 7, 8, 9, _, 10, 11, _};
  int32_t lanes[kWords];
  for (int i = 0; i < kWords; ++i) lanes[i] = i / 4 * 3 + i % 4;
  const auto spread = SetTableIndices(d32, lanes);
  // v210 is for a card, so it goes past the cache, which then needn't fetch what is overwritten.
  const bool aligned = reinterpret_cast<uintptr_t>(to) % (kWords * 4) == 0;
  const V16 luma_shifts = LoadDup128(d16, kLumaShifts);
  const V16 chroma_shifts = LoadDup128(d16, kChromaShifts);
  const Row from = row;
  int x = 0;
  for (; x + kV210Pixels <= width; x += kV210Pixels, to += kWords * 4) {
    const V32 codes = BitCast(d32, SdiCodes<10>(d16, from.plane[0] + x, black));
    const V16 luma = BitCast(d16, TableLookupLanes(codes, spread));
    const V16 chroma = BitCast(d16, TableLookupLanes(LoadChromaPairs<10>(from, x), spread));
    const V32 words = Or(Pick(Mul(luma, luma_shifts), kLumaBytes),
                         Pick(Mul(chroma, chroma_shifts), kChromaBytes));
    if (aligned)
      Stream(words, d32, reinterpret_cast<int32_t*>(to));
    else
      StoreBytes(words, to);
  }
  kScalarKernels.pack_v210(From(from, x, 1), width - x, black, to);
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
    const V32 luma = BitCast(d32, SdiCodes<8>(d16, from.plane[0] + x, black));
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
      const V32 codes = PromoteTo(d32, Codes<10>(half16, from.plane[p] + x, black, 0, 1023));
      words = Or(ShiftLeft<10>(words), codes);
    }
    StoreBytes(Pick(words, kSwapBytes), to + 4 * x);
  }
  kScalarKernels.pack_r210(From(from, x), width - x, black, to + 4 * x);
}
