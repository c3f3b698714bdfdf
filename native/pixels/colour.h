// The matrix that takes one picture's samples to another's.
#pragma once

#include <array>
#include <cstdint>

#include "include/picture.h"

namespace airchain {

// Row by row, with kMatrixBits fraction bits.
using ColourMatrix = std::array<int16_t, 9>;

ColourMatrix MatrixBetween(const ac_picture& from, const ac_picture& to);
bool IsIdentity(const ColourMatrix& matrix);

}  // namespace airchain
