// An EBU R 128 meter, on libebur128. A meter takes one call at a time, from any thread, and its
// memory does not grow.
#pragma once

#include "base.h"

typedef struct ac_meter ac_meter;

// A loudness or a peak is minus infinity while there is nothing to measure.
typedef struct {
  double momentary;   // LUFS
  double short_term;  // LUFS
  double integrated;  // LUFS
  double range;       // LU
  double true_peak;   // dBTP
} ac_loudness;

// The caller frees it.
AC_API ac_meter* ac_meter_new(ac_status* status);
// Measures `length` samples of each of `channels` interleaved channels. The programme is the
// `width` channels from `first`: 1, 2, 5 (L R C Ls Rs) or 6 (L R C LFE Ls Rs). Those that the sound
// lacks are silent. A new rate or width restarts only the momentary and short-term windows.
AC_API void ac_meter_add(ac_meter* meter, const float* samples, int32_t length, int32_t channels,
                         int32_t rate, int32_t first, int32_t width, ac_status* status);
AC_API void ac_meter_read(ac_meter* meter, ac_loudness* loudness, ac_status* status);
AC_API void ac_meter_free(ac_meter* meter);
