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

// Word i of the result is word `from[i]` of `lanes`.
HWY_INLINE V16 MoveWords(V16 lanes, const std::array<int32_t, kWords>& from) {
  return BitCast(d16, TableLookupLanes(BitCast(d32, lanes), SetTableIndices(d32, from.data())));
}

// Calls `step` with the planes at each vector of v210 that starts before pixel `end`, and gives the
// pixels done. The step is told to prefetch once for each cache line of v210.
template <class Step>
HWY_INLINE int ForEachStep(const Row row, int end, const Step& step) {
  constexpr int steps = 16 / kWords, chroma = kV210Pixels / 2;
  const auto at = [&](ptrdiff_t c, bool fetches) HWY_ATTR {
    step(row.plane[0] + 2 * c, row.plane[1] + c, row.plane[2] + c, fetches);
  };
  const ptrdiff_t last = (end + 1) / 2;
  ptrdiff_t c = 0;
  for (; c + (steps - 1) * chroma < last; c += steps * chroma) {
    HWY_UNROLL(4)
    for (int i = 0; i < steps; ++i) at(c + i * chroma, i == 0);
  }
  for (; steps > 1 && c < last; c += chroma) at(c, true);
  return int(2 * c);
}

// The same for a row of `width`. A step touches a third more than its pixels. Rows of samples have
// room for that and a picture's don't, so their last step is made in a copy.
template <int bits, bool writes, class Step>
HWY_INLINE int ForEachVector(const Row row, int width, const Step& step) {
  const int whole = width - width % kV210Pixels, x = whole - kV210Pixels;
  if (bits == 14 || x < 0 || x + kSamples <= width) return ForEachStep(row, whole, step);
  Sample copy[3][kSamples] = {};
  const Row last = From(row, x, 1);
  // Early, because a load that spans two fresh stores must wait for them.
  for (int p = 0; p < 3 && !writes; ++p)
    std::copy_n(last.plane[p], kV210Pixels / (p ? 2 : 1), copy[p]);
  ForEachStep(row, x, step);
  step(copy[0], copy[1], copy[2], false);
  for (int p = 0; p < 3 && writes; ++p)
    std::copy_n(copy[p], kV210Pixels / (p ? 2 : 1), last.plane[p]);
  return whole;
}

// From blocks of three Cb, a gap, three Cr and a gap, to a half of Cb and a half of Cr.
HWY_INLINE V16 ChromaHalves(V16 blocks) {
  constexpr int half = kWords / 2;
  constexpr uint8_t _ = kNone;
  static constexpr auto kApart =
      Table<int32_t>([](int i) { return i % half / 2 * 4 + i / half * 2 + i % 2; });
  alignas(16) static constexpr uint8_t kClosed[] = {0,  1,  2,  3,  4, 5, 8, 9,
                                                    10, 11, 12, 13, _, _, _, _};
  static constexpr auto kJoined = Table<int32_t>(
      [](int i) { return i / half * half + HWY_MIN(i % half / 3 * 4 + i % half % 3, half - 1); });
  if (kWords == 4) return blocks;
  const V16 closed = BitCast(d16, Pick(MoveWords(blocks, kApart), kClosed));
  return kWords == 8 ? closed : MoveWords(closed, kJoined);
}

template <int bits>
void UnpackV210(const uint8_t* from, int width, int black, const Row& row) {
  // Each code is fetched with the two bytes that hold it, and a multiplication shifts it to the
  // top.
  constexpr uint8_t _ = kNone;
  alignas(16) static constexpr uint8_t kLumaBytes[] = {1,  2,  4,  5,  6, 7, 9, 10,
                                                       12, 13, 14, 15, _, _, _, _};
  alignas(16) static constexpr int16_t kLumaShifts[] = {16, 64, 4, 16, 64, 4, 0, 0};
  alignas(16) static constexpr uint8_t kChromaBytes[] = {0, 1, 5, 6, 10, 11, _, _,
                                                         2, 3, 8, 9, 13, 14, _, _};
  alignas(16) static constexpr int16_t kChromaShifts[] = {64, 16, 4, 0, 4, 64, 16, 0};
  static constexpr auto kLumaWords =
      Table<int32_t>([](int i) { return HWY_MIN(i / 3 * 4 + i % 3, kWords - 1); });
  const auto planar = [](V32 bytes, const int16_t* shifts, int zero) HWY_ATTR {
    const V16 top = Mul(BitCast(d16, bytes), LoadDup128(d16, shifts));
    const V16 codes = BitCast(d16, ShiftRight<6>(BitCast(unsigned16, top)));
    return bits == 10 ? codes : Sub(ShiftLeft<4>(codes), Set(d16, Sample(zero)));
  };
  const auto step = [&](Sample* y, Sample* cb, Sample* cr, bool fetches) HWY_ATTR {
    const V32 words = LoadWords(fetches ? Prefetched(from) : from);
    StoreU(MoveWords(planar(Pick(words, kLumaBytes), kLumaShifts, black), kLumaWords), d16, y);
    const V16 chroma = ChromaHalves(planar(Pick(words, kChromaBytes), kChromaShifts, kChromaZero));
    StoreU(LowerHalf(half16, chroma), half16, cb);
    StoreU(UpperHalf(half16, chroma), half16, cr);
    from += kWords * 4;
  };
  const int x = ForEachVector<bits, true>(row, width, step);
  const Unpack rest = bits == 14 ? kScalarKernels.unpack_v210 : kScalarKernels.split_v210;
  if (x < width) rest(from, width - x, black, From(row, x, 1));
}

template <int bits>
HWY_INLINE V16 V210Codes(V16 lanes, int zero) {
  if constexpr (bits == 14) return SdiCodes<10>(d16, lanes, zero);
  return Max(AtMost(lanes, kHighestCode), Set(d16, kLowestCode));
}

// The planes for one vector of v210, spread over its blocks. A block gets four words of luma, or
// two of Cb and two of Cr, which in every other block start a lane late. AVX2's two blocks are
// loaded one by one, since AMD's Zen 3 is slow to move words between them.
template <class Load>
HWY_INLINE V16 LumaBlocks(const Load& load) {
  if constexpr (kWords == 8) return Combine(d16, load(half16, 6), load(half16, 0));
  static constexpr auto kFrom = Table<int32_t>([](int i) { return i / 4 * 3 + i % 4; });
  return MoveWords(load(d16, 0), kFrom);
}

HWY_INLINE V16 ChromaBlocks(const Sample* cb, const Sample* cr) {
  if constexpr (kWords == 8) {
    const auto everywhere = [](const Sample* from) HWY_ATTR {
      int64_t four;
      hwy::CopyBytes<8>(from, &four);
      return Set(Repartition<int64_t, decltype(d16)>(), four);
    };
    const auto block = [&](int at) HWY_ATTR {
      return BitCast(d16, OddEven(everywhere(cr + at), everywhere(cb + at)));
    };
    return ConcatUpperLower(d16, block(2), block(0));
  }
  static constexpr auto kFrom =
      Table<int32_t>([](int i) { return i / 4 * 3 / 2 + i % 2 + i / 2 % 2 * kWords / 2; });
  return MoveWords(Combine(d16, LoadU(half16, cr), LoadU(half16, cb)), kFrom);
}

// Calls `loop` with the function that packs one vector of v210, from blocks of luma's SDI codes and
// from planes of chroma, and moves `to` on.
template <int bits, class Loop>
HWY_INLINE int WithV210Packer(uint8_t*& to, const Loop& loop) {
  // Bit 10 of a word is bit 2 of its second byte, and bit 20 is bit 4 of its third. So each code is
  // shifted by a multiplication, and then moved by whole bytes.
  constexpr uint8_t _ = kNone;
  alignas(16) static constexpr int16_t kLumaShifts[] = {4, 1, 16, 4, 1, 16, 0, 0};
  alignas(16) static constexpr uint8_t kLumaBytes[] = {_, 0, 1, _, 2, 3, 4,  5,
                                                       _, 6, 7, _, 8, 9, 10, 11};
  static constexpr auto kChromaShifts = Table<int16_t>([](int i) {
    constexpr int shifts[] = {1, 4, 16, 0, 16, 1, 4, 0};
    return shifts[(i + 8 - i / 8 % 2) % 8];
  });
  static constexpr auto kChromaBytes = Table<uint8_t>([](int i) {
    constexpr int bytes[] = {0, 1, 8, 9, -1, 2, 3, -1, 10, 11, 4, 5, -1, 12, 13, -1};
    return bytes[i % 16] < 0 ? kNone : bytes[i % 16] + i / 16 % 2 * 2;
  });
  const V16 luma_shifts = LoadDup128(d16, kLumaShifts);
  const V16 chroma_shifts = LoadU(d16, kChromaShifts.data());
  const auto run = [&](auto streams) HWY_ATTR {
    return loop([&](V16 luma, const Sample* cb, const Sample* cr) HWY_ATTR {
      const V16 chroma = V210Codes<bits>(ChromaBlocks(cb, cr), kChromaZero);
      const V32 words = Or(Pick(Mul(luma, luma_shifts), kLumaBytes),
                           Pick(Mul(chroma, chroma_shifts), kChromaBytes));
      if (streams)
        Stream(words, d32, reinterpret_cast<int32_t*>(to));
      else
        StoreBytes(words, to);
      to += kWords * 4;
    });
  };
  // v210 is for a card, so it goes past the cache, which then needn't fetch what is overwritten.
  const bool aligned = reinterpret_cast<uintptr_t>(to) % (kWords * 4) == 0;
  return aligned ? run(std::true_type()) : run(std::false_type());
}

template <int bits>
HWY_FLATTEN void PackV210(const Row& row, int width, int black, uint8_t* to) {
  const int x = WithV210Packer<bits>(to, [&](const auto& pack) HWY_ATTR {
    const auto step = [&](Sample* y, Sample* cb, Sample* cr, bool fetches) HWY_ATTR {
      if (bits == 10 && fetches) Prefetched(y), Prefetched(cb), Prefetched(cr);
      const V16 luma = LumaBlocks([y](auto d, int at) HWY_ATTR { return LoadU(d, y + at); });
      pack(V210Codes<bits>(luma, black), cb, cr);
    };
    return ForEachVector<bits, false>(row, width, step);
  });
  const Pack rest = bits == 14 ? kScalarKernels.pack_v210 : kScalarKernels.join_v210;
  if (x < width) rest(From(row, x, 1), width - x, black, to);
}

HWY_FLATTEN void PackV210Luma8(const uint8_t* luma, const Row& row, int width, uint8_t* to) {
  const int x = WithV210Packer<14>(to, [&](const auto& pack) HWY_ATTR {
    const auto step = [&](Sample*, Sample* cb, Sample* cr, bool fetches) HWY_ATTR {
      if (fetches) Prefetched(luma);
      const V16 codes = ShiftLeft<2>(LumaBlocks([&](auto d, int at) HWY_ATTR {
        return PromoteTo(d, LoadU(Rebind<uint8_t, decltype(d)>(), luma + at));
      }));
      pack(Clamp(codes, Set(d16, kLowestCode), Set(d16, kHighestCode)), cb, cr);
      luma += kV210Pixels;
    };
    return ForEachStep(row, width + 1 - kSamples, step);
  });
  Widen8(luma, width - x, 0, row.plane[0] + x);
  PackV210<14>(From(row, x, 1), width - x, 0, to);
}
