// Network streams. See codec.h for times, threads and ownership.
#pragma once

#include "codec.h"

typedef struct ac_connection ac_connection;

// A network stream through FFmpeg's protocols, which may use no others than `protocols`.
AC_API ac_connection* ac_connection_new(ac_status* status);
AC_SLOW void ac_connection_open(ac_connection* connection, const char* url, const char* protocols,
                                bool output, ac_status* status);
// Gives the count of bytes, as soon as there are any. 0 is the end.
AC_SLOW int32_t ac_connection_read(ac_connection* connection, uint8_t* into, int32_t size,
                                   ac_status* status);
AC_SLOW void ac_connection_write(ac_connection* connection, const uint8_t* bytes, int32_t size,
                                 ac_status* status);
AC_SLOW void ac_connection_close(ac_connection* connection);
// Makes this and every later call fail soon. It may be called during another call.
AC_API void ac_connection_interrupt(ac_connection* connection);
// Any thread, once no call is using it.
AC_API void ac_connection_free(ac_connection* connection);
