// The blur of shadows.
#pragma once

#include <cstdint>

namespace airchain {

constexpr double kLargestSigma = 256;

// How many pixels the blur spreads by.
int BlurRadius(double sigma);

// Blurs 8-bit coverage in place. All beyond its edges counts as clear.
void Blur(uint8_t* alpha, int width, int height, int stride, double sigma_x, double sigma_y);

}  // namespace airchain
