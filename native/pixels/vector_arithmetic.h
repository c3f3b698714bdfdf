// Colour and blending. A part of kernels_vector.cpp, included once for each instruction set.

// Multiplies samples by weights, and adds each neighbouring pair into a word.
HWY_INLINE V32 PairSums(V16 samples, V16 weights) {
  V32 odd = Zero(d32);
  const V32 even = ReorderWidenMulAccumulate(d32, samples, weights, Zero(d32), odd);
  return RearrangeToOddPlusEven(even, odd);
}

HWY_INLINE V16 PairOf(int first, int second) {
  return BitCast(d16, Set(d32, int32_t(uint32_t(second) << 16 | uint16_t(first))));
}

// The row from pixel `x` on. `chroma_shift` is 1 for 4:2:2.
HWY_INLINE Row From(const Row& row, int x, int chroma_shift = 0) {
  const int c = x >> chroma_shift;
  return {{row.plane[0] + x, row.plane[1] + c, row.plane[2] + c,
           row.plane[3] ? row.plane[3] + x : nullptr}};
}

void Transform(const Row& from_row, const int16_t* matrix, int count, const Row& to_row) {
  const Row from = from_row, to = to_row;
  V16 first_two[3], third_and_half[3];
  for (int p = 0; p < 3; ++p) {
    first_two[p] = PairOf(matrix[3 * p], matrix[3 * p + 1]);
    third_and_half[p] = PairOf(matrix[3 * p + 2], 1 << (kMatrixBits - 1));
  }
  const V16 one = Set(d16, 1);
  int x = 0;
  for (; x + kSamples <= count; x += kSamples) {
    const V16 a = LoadU(d16, from.plane[0] + x), b = LoadU(d16, from.plane[1] + x);
    const V16 c = LoadU(d16, from.plane[2] + x);
    const V16 ab0 = InterleaveLower(d16, a, b), c0 = InterleaveLower(d16, c, one);
    const V16 ab1 = InterleaveUpper(d16, a, b), c1 = InterleaveUpper(d16, c, one);
    for (int p = 0; p < 3; ++p) {
      const V32 lower = Add(PairSums(ab0, first_two[p]), PairSums(c0, third_and_half[p]));
      const V32 upper = Add(PairSums(ab1, first_two[p]), PairSums(c1, third_and_half[p]));
      StoreU(ReorderDemote2To(d16, ShiftRight<kMatrixBits>(lower), ShiftRight<kMatrixBits>(upper)),
             d16, to.plane[p] + x);
    }
  }
  kScalarKernels.transform(From(from, x), matrix, count - x, From(to, x));
}

void Halve(const Sample* from, const Sample* alpha, int count, Sample* to) {
  int x = 0;
  for (; x + kWords <= count; x += kWords) {
    const V32 left = PairSums(LoadU(d16, from + 2 * x - 1), Set(d16, 1));
    const V32 right = PairSums(LoadU(d16, from + 2 * x), Set(d16, 1));
    V32 mean = ShiftRight<2>(Add(Add(left, right), Set(d32, 2)));
    if (alpha) mean = IfThenZeroElse(Eq(LoadWords(alpha + 2 * x), Zero(d32)), mean);
    StoreU(DemoteTo(half16, mean), half16, to + x);
  }
  kScalarKernels.halve(from + 2 * x, alpha ? alpha + 2 * x : nullptr, count - x, to + x);
}

HWY_INLINE V16 NegatedProduct(V16 samples, const Sample* alpha) {
  const V16 bounded = Clamp(LoadU(d16, alpha), Zero(d16), Set(d16, kOne));
  return MulFixedPoint15(samples, ShiftLeft<1>(Neg(bounded)));
}

void Premultiply(Sample* samples, const Sample* alpha, int count) {
  int x = 0;
  for (; x + kSamples <= count; x += kSamples) {
    StoreU(Neg(NegatedProduct(LoadU(d16, samples + x), alpha + x)), d16, samples + x);
  }
  kScalarKernels.premultiply(samples + x, alpha + x, count - x);
}

void Unpremultiply(const Sample* from, const Sample* alpha, int count, Sample* to) {
  constexpr ScalableTag<float> real;
  int x = 0;
  for (; x + kWords <= count; x += kWords) {
    const V32 a = PromoteTo(d32, LoadU(half16, alpha + x));
    const V32 scaled = ShiftLeft<14>(PromoteTo(d32, LoadU(half16, from + x)));
    const V32 divisor = Clamp(a, Set(d32, 1), Set(d32, kOne));
    const V32 straight = NearestInt(Div(ConvertTo(real, scaled), ConvertTo(real, divisor)));
    StoreU(DemoteTo(half16, IfThenElseZero(Gt(a, Zero(d32)), straight)), half16, to + x);
  }
  kScalarKernels.unpremultiply(from + x, alpha + x, count - x, to + x);
}

void Blend(const Sample* from, const Sample* alpha, int count, Sample* to) {
  int x = 0;
  for (; x + kSamples <= count; x += kSamples) {
    const V16 under = LoadU(d16, to + x);
    const V16 showing = Add(under, NegatedProduct(under, alpha + x));
    StoreU(SaturatedAdd(showing, LoadU(d16, from + x)), d16, to + x);
  }
  kScalarKernels.blend(from + x, alpha + x, count - x, to + x);
}
