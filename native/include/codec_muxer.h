// Writing containers. See codec.h for times, threads and ownership.
#pragma once

#include "codec.h"

typedef struct ac_muxer ac_muxer;

// A muxer gathers its output for ac_muxer_take. One that makes several files, as HLS does, writes
// them itself, at and beside `path`.
AC_API ac_muxer* ac_muxer_new(const char* format, bool rewritable, const char* path,
                              ac_status* status);
AC_API void ac_muxer_add_stream(ac_muxer* muxer, const ac_parameters* parameters,
                                ac_status* status);
AC_API void ac_muxer_set_tag(ac_muxer* muxer, int32_t stream, const char* key, const char* value,
                             ac_status* status);
AC_SLOW void ac_muxer_start(ac_muxer* muxer, const char* options, ac_status* status);
// Takes the stream, the times and `key` from `info`. Packets come in order of decoding time.
AC_SLOW void ac_muxer_write(ac_muxer* muxer, const ac_packet_info* info, ac_status* status);
AC_SLOW void ac_muxer_finish(ac_muxer* muxer, ac_status* status);
// The size of the next run of output, or 0. With `into`, copies it there and goes on to the next.
AC_API int32_t ac_muxer_take(ac_muxer* muxer, uint8_t* into, int64_t* offset);
// Any thread, once no call is using it.
AC_API void ac_muxer_free(ac_muxer* muxer);
