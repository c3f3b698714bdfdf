// FFmpeg's video filters. They are a family apart because libavfilter is slow to load.
// A filter takes one call at a time, from any thread.
#pragma once

#include "codec.h"

typedef struct ac_filter ac_filter;

// `graph` is in libavfilter's syntax, and must never hold a user's text: filters can open files.
AC_SLOW ac_filter* ac_filter_new(const ac_media_format* format, const char* graph,
                                 ac_status* status);
// Copies a picture in, or with none drains.
AC_SLOW void ac_filter_send(ac_filter* filter, const ac_picture* picture, ac_status* status);
// Gives false when no frame is waiting. The caller frees the frame with ac_frame_free.
AC_API bool ac_filter_take(ac_filter* filter, ac_frame_info* frame, ac_media_format* format);
AC_API void ac_filter_free(ac_filter* filter);
