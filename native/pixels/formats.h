// How each pixel format lies in memory, and moving its rows to and from samples.
#pragma once

#include <cstddef>

#include "include/picture.h"
#include "pixels/kernels.h"

namespace airchain {

enum class Alpha { kNone, kStraight, kPremultiplied };

struct Format {
  int planes;        // in memory
  int bits;          // of each component
  int shift_x;       // chroma has a sample for every 1 << shift_x columns
  int shift_y;       // and for every 1 << shift_y rows
  int group_pixels;  // in a packed format, this many pixels
  int group_bytes;   // take this many bytes
  bool rgb;
  Alpha alpha;
  Unpack Kernels::*unpack;  // null in a planar format
  Pack Kernels::*pack;

  bool has_alpha() const { return alpha != Alpha::kNone; }
  int components() const { return has_alpha() ? 4 : 3; }
  // Whether a row's components can only be read together.
  bool interdependent() const { return planes == 1 || has_alpha(); }
};

inline bool IsChroma(int component) { return component == 1 || component == 2; }
inline int ShiftUp(int value, int shift) { return (value + (1 << shift) - 1) >> shift; }

// The row of chroma that a row of a 4:2:0 picture has. Two rows of one field share it.
inline int ChromaRowOf(const ac_picture& picture, int y) {
  return picture.interlaced ? y / 4 * 2 + y % 2 : y / 2;
}

// Throws unless the picture is one that can be read or written whole.
const Format& CheckedFormat(const ac_picture& picture);

// The bytes that a row of a plane takes, v210's padding included.
size_t RowBytes(const ac_picture& picture, int plane);

inline uint8_t* RowAddress(const ac_picture& picture, int plane, int y) {
  return static_cast<uint8_t*>(picture.planes[plane]) + ptrdiff_t(y) * picture.strides[plane];
}

// Unpacks `count` pixels from column `x`, which starts a group, premultiplied. It fills every
// component of an interdependent format, and otherwise just `component`, whose own row `y` is.
void ReadRow(const Kernels& kernels, const ac_picture& picture, int component, int y, int x,
             int count, const Row& to);

// The weighted sum of rows of one plane of a format that is not interdependent. The rows start at
// the first pixel to read.
void MixPlaneRows(const Kernels& kernels, const ac_picture& picture, int plane,
                  const WeightedRows& rows, int count, Sample* to);

// Packs a whole premultiplied row. `spare` is for straightening alpha, and may be `from`.
void WriteRow(const Kernels& kernels, const Row& from, const Row& spare, const ac_picture& picture,
              int y);

// Packs a row of v210 from 8-bit luma in its own range, and the chroma of `from`. The first plane
// of that is spare.
void WriteV210Row(const Kernels& kernels, const uint8_t* luma, const Row& from,
                  const ac_picture& picture, int y);

// Packs row `y` of one plane of a planar format.
void WritePlane(const Kernels& kernels, const Sample* from, const ac_picture& picture, int plane,
                int y);

// Whether two pictures of one width hold the same codes, so that a row of one can be made straight
// from a row of the other.
bool Repacks(const ac_picture& from, const ac_picture& to);
void RepackRow(const Kernels& kernels, const ac_picture& from, int from_y, const ac_picture& to,
               int y);

// Multiplies samples by a factor of which kOne is 1.0.
void ScaleSamples(const Kernels& kernels, const Sample* from, int factor, int count, Sample* to);

}  // namespace airchain
