// Made from native/include/start.h by "./run bindings". Do not edit.
// clang-format off
#include <cstddef>

#include "include/start.h"

static_assert(sizeof(ac_code) == 4);
static_assert(sizeof(ac_status) == 512);
static_assert(offsetof(ac_status, code) == 0);
static_assert(offsetof(ac_status, message) == 4);
