// Made from native/include/loudness.h by "./run bindings". Do not edit.
// clang-format off
#include <cstddef>

#include "include/loudness.h"

static_assert(sizeof(ac_code) == 4);
static_assert(sizeof(ac_status) == 512);
static_assert(offsetof(ac_status, code) == 0);
static_assert(offsetof(ac_status, message) == 4);
static_assert(sizeof(ac_loudness) == 40);
static_assert(offsetof(ac_loudness, momentary) == 0);
static_assert(offsetof(ac_loudness, short_term) == 8);
static_assert(offsetof(ac_loudness, integrated) == 16);
static_assert(offsetof(ac_loudness, range) == 24);
static_assert(offsetof(ac_loudness, true_peak) == 32);
