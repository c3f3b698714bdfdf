// v210 to planes and back. A part of kernels_vector.cpp, included once for each instruction set.
// With `bits` of 14 the planes are samples, and with 10 they are a picture's own codes.
//
// A block of v210 holds six pixels, low bits first:
//   Cb0 Y0 Cr0 | Y1 Cb1 Y2 | Cr1 Y3 Cb2 | Y4 Cr2 Y5
// Their luma takes three words in its plane, and their Cb and Cr a word and a half each.
constexpr int kV210Pixels = kWords / 4 * 6;

// A constant vector, whose lane i is `lane(i)`.
template <class T, class Lane>
constexpr std::array<T, kWords * 4 / sizeof(T)> Table(Lane lane) {
  std::array<T, kWords * 4 / sizeof(T)> table{};
  for (size_t i = 0; i < table.size(); ++i) table[i] = T(lane(int(i)));
  return table;
}

// Calls `step` with the planes from each whole vector of v210 on, and gives the pixels done. A step
// touches a third more than its pixels. Rows of samples have room for that and a picture's don't,
// so their last step is made in a copy.
template <int bits, bool writes, class Step>
HWY_INLINE int ForEachVector(const Row row, int width, const Step& step) {
  int x = 0;
  for (; x + (bits == 14 ? kV210Pixels : kSamples) <= width; x += kV210Pixels)
    step(row.plane[0] + x, row.plane[1] + x / 2, row.plane[2] + x / 2);
  if (x + kV210Pixels > width) return x;
  Sample copy[3][kSamples] = {};
  const Row last = From(row, x, 1);
  for (int p = 0; p < 3 && !writes; ++p)
    std::copy_n(last.plane[p], kV210Pixels / (p ? 2 : 1), copy[p]);
  step(copy[0], copy[1], copy[2]);
  for (int p = 0; p < 3 && writes; ++p)
    std::copy_n(copy[p], kV210Pixels / (p ? 2 : 1), last.plane[p]);
  return x + kV210Pixels;
}

template <int bits>
void UnpackV210(const uint8_t* from, int width, int black, const Row& row) {
  constexpr uint8_t _ = kNone;
  alignas(16) static constexpr uint8_t kLumaOfOuter[] = {_,  _,  4,  5,  6, 7, _, _,
                                                         12, 13, 14, 15, _, _, _, _};
  alignas(16) static constexpr uint8_t kLumaOfMiddle[] = {0, 1, _, _, _, _, 8, 9,
                                                          _, _, _, _, _, _, _, _};
  // Every other block's Cb and Cr start in the middle of a word, so the word that two blocks share
  // is fetched from both. Cb goes to the lower half of a vector, and Cr to the upper.
  static constexpr auto kChromaOfOuter = Table<uint8_t>([](int i) {
    constexpr int lanes[] = {0, -1, 5, -1, 1, 4, -1, -1};
    const int lane = lanes[(i / 2 + 8 - i / 16 % 2) % 8];
    return lane < 0 ? kNone : 2 * lane + i % 2;
  });
  static constexpr auto kChromaOfMiddle = Table<uint8_t>([](int i) {
    constexpr int lanes[] = {-1, 2, -1, -1, -1, -1, 6, -1};
    const int lane = lanes[(i / 2 + 8 - i / 16 % 2) % 8];
    return lane < 0 ? kNone : 2 * lane + i % 2;
  });
  static constexpr auto kLumaWords =
      Table<int32_t>([](int i) { return HWY_MIN(i / 3 * 4 + i % 3, kWords - 1); });
  static constexpr auto kChromaWords = [](int second) {
    return Table<int32_t>([second](int i) {
      const int word = i % (kWords / 2), block = HWY_MIN((2 * word + second) / 3, kWords / 4 - 1);
      return HWY_MIN(4 * block + i / (kWords / 2) * 2 + word - 3 * block / 2, kWords - 1);
    });
  };
  static constexpr auto kFirstWords = kChromaWords(0), kSecondWords = kChromaWords(1);
  const auto luma_words = SetTableIndices(d32, kLumaWords.data());
  const auto first_words = SetTableIndices(d32, kFirstWords.data());
  const auto second_words = SetTableIndices(d32, kSecondWords.data());
  const auto planar = [](V32 codes, int zero) HWY_ATTR {
    const V16 lanes = BitCast(d16, codes);
    return bits == 10 ? lanes : Sub(ShiftLeft<4>(lanes), Set(d16, Sample(zero)));
  };
  const int x =
      ForEachVector<bits, true>(row, width, [&](Sample* y, Sample* cb, Sample* cr) HWY_ATTR {
        const V32 words = LoadWords(Prefetched(from));
        const V32 outer =
            OrAnd(And(words, Set(d32, 1023)), ShiftRight<4>(words), Set(d32, 1023 << 16));
        const V32 middle = And(ShiftRight<10>(words), Set(d32, 1023));
        const V32 luma = Or(Pick(outer, kLumaOfOuter), Pick(middle, kLumaOfMiddle));
        StoreU(planar(TableLookupLanes(luma, luma_words), black), d16, y);
        const V32 blocks = Or(Pick(outer, kChromaOfOuter), Pick(middle, kChromaOfMiddle));
        const V16 chroma = planar(
            Or(TableLookupLanes(blocks, first_words), TableLookupLanes(blocks, second_words)),
            kChromaZero);
        StoreU(LowerHalf(half16, chroma), half16, cb);
        StoreU(UpperHalf(half16, chroma), half16, cr);
        from += kWords * 4;
      });
  const Unpack rest = bits == 14 ? kScalarKernels.unpack_v210 : kScalarKernels.split_v210;
  rest(from, width - x, black, From(row, x, 1));
}

template <int bits>
HWY_INLINE V16 V210Codes(V16 lanes, int zero) {
  if constexpr (bits == 14) return SdiCodes<10>(d16, lanes, zero);
  return Clamp(And(lanes, Set(d16, 1023)), Set(d16, kLowestCode), Set(d16, kHighestCode));
}

// Gives the function that packs one vector of v210 from luma's SDI codes and from planes of chroma,
// and moves `to` on.
template <int bits>
HWY_INLINE auto V210Packer(uint8_t*& to) {
  // Bit 10 of a word is bit 2 of its second byte, and bit 20 is bit 4 of its third. So each code is
  // shifted by a multiplication, and then moved by whole bytes.
  constexpr uint8_t _ = kNone;
  alignas(16) static constexpr int16_t kLumaShifts[] = {4, 1, 16, 4, 1, 16, 0, 0};
  alignas(16) static constexpr uint8_t kLumaBytes[] = {_, 0, 1, _, 2, 3, 4,  5,
                                                       _, 6, 7, _, 8, 9, 10, 11};
  static constexpr auto kLumaWords = Table<int32_t>([](int i) { return i / 4 * 3 + i % 4; });
  // A block gets two words of Cb and two of Cr. In every other block they start a lane late.
  static constexpr auto kChromaWords =
      Table<int32_t>([](int i) { return i / 4 * 3 / 2 + i % 2 + i / 2 % 2 * kWords / 2; });
  static constexpr auto kChromaShifts = Table<int16_t>([](int i) {
    constexpr int shifts[] = {1, 4, 16, 0, 16, 1, 4, 0};
    return shifts[(i + 8 - i / 8 % 2) % 8];
  });
  static constexpr auto kChromaBytes = Table<uint8_t>([](int i) {
    constexpr int bytes[] = {0, 1, 8, 9, -1, 2, 3, -1, 10, 11, 4, 5, -1, 12, 13, -1};
    return bytes[i % 16] < 0 ? kNone : bytes[i % 16] + i / 16 % 2 * 2;
  });
  const auto luma_words = SetTableIndices(d32, kLumaWords.data());
  const auto chroma_words = SetTableIndices(d32, kChromaWords.data());
  const V16 luma_shifts = LoadDup128(d16, kLumaShifts);
  const V16 chroma_shifts = LoadU(d16, kChromaShifts.data());
  // v210 is for a card, so it goes past the cache, which then needn't fetch what is overwritten.
  const bool aligned = reinterpret_cast<uintptr_t>(to) % (kWords * 4) == 0;
  return [=, &to](V16 luma_codes, const Sample* cb, const Sample* cr) HWY_ATTR {
    const V16 chroma_codes =
        V210Codes<bits>(Combine(d16, LoadU(half16, cr), LoadU(half16, cb)), kChromaZero);
    const V16 luma = BitCast(d16, TableLookupLanes(BitCast(d32, luma_codes), luma_words));
    const V16 chroma = BitCast(d16, TableLookupLanes(BitCast(d32, chroma_codes), chroma_words));
    const V32 words = Or(Pick(Mul(luma, luma_shifts), kLumaBytes),
                         Pick(Mul(chroma, chroma_shifts), kChromaBytes));
    if (aligned)
      Stream(words, d32, reinterpret_cast<int32_t*>(to));
    else
      StoreBytes(words, to);
    to += kWords * 4;
  };
}

template <int bits>
void PackV210(const Row& row, int width, int black, uint8_t* to) {
  const auto pack = V210Packer<bits>(to);
  const int x =
      ForEachVector<bits, false>(row, width, [&](Sample* y, Sample* cb, Sample* cr) HWY_ATTR {
        if constexpr (bits == 10) Prefetched(y), Prefetched(cb), Prefetched(cr);
        pack(V210Codes<bits>(LoadU(d16, y), black), cb, cr);
      });
  const Pack rest = bits == 14 ? kScalarKernels.pack_v210 : kScalarKernels.join_v210;
  rest(From(row, x, 1), width - x, black, to);
}

void PackV210Luma8(const uint8_t* luma, const Row& from, int width, uint8_t* to) {
  const Row row = from;
  const auto pack = V210Packer<14>(to);
  int x = 0;
  for (; x + kSamples <= width; x += kV210Pixels) {
    const V16 codes = ShiftLeft<2>(PromoteTo(d16, LoadU(half8, Prefetched(luma + x))));
    pack(Clamp(codes, Set(d16, kLowestCode), Set(d16, kHighestCode)), row.plane[1] + x / 2,
         row.plane[2] + x / 2);
  }
  Widen8(luma + x, width - x, 0, row.plane[0] + x);
  PackV210<14>(From(row, x, 1), width - x, 0, to);
}
