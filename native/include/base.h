// What every family's header shares.
//
// The headers in this folder are read by tools/bindings, which understands a subset of C: enums
// with explicit values, opaque and plain structs, and functions marked AC_API or AC_SLOW.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
#define AC_LINKAGE extern "C"
#else
#define AC_LINKAGE
#endif

// A call that returns at once, and so may run on the JavaScript thread.
#ifdef _WIN32
#define AC_API AC_LINKAGE __declspec(dllexport)
#else
#define AC_API AC_LINKAGE __attribute__((visibility("default")))
#endif

// A call that may take long. It runs on any worker thread, and gives a promise in TypeScript.
#define AC_SLOW AC_API

typedef enum {
  AC_OK = 0,
  AC_ERROR_FAILED = 1,
  AC_ERROR_INVALID = 2,  // an argument is out of range
  AC_ERROR_MEMORY = 3,
  AC_ERROR_NOT_FOUND = 4,
  AC_ERROR_BUSY = 5,
  AC_ERROR_UNSUPPORTED = 6,
  AC_ERROR_DATA = 7,  // the input is damaged, or is not what it should be
} ac_code;

// The last parameter of every call that can fail. The caller zeroes it, and a failure fills it.
// The bindings supply it and throw, so TypeScript never sees it.
typedef struct {
  ac_code code;
  char message[508];
} ac_status;
