// Settings for every file that uses Highway. Include it before Highway's own headers.
#pragma once

// The kernels rely on vectors of a known size, made of 128-bit blocks.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)

// GCC 12 misreads the deliberately undefined vectors in its own AVX-512 header (GCC bug 105593).
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
