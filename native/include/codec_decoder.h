// Decoding. See codec.h for times, threads and ownership.
#pragma once

#include "codec.h"

typedef struct ac_decoder ac_decoder;

// `name` picks a decoder other than the codec's usual one, or is empty.
AC_SLOW ac_decoder* ac_decoder_new(const ac_parameters* parameters, const char* name,
                                   ac_status* status);
// Decodes a packet at these times, or with none drains. Gives false if the packet was damaged.
AC_SLOW bool ac_decoder_send(ac_decoder* decoder, const ac_packet* packet, int64_t pts, int64_t dts,
                             ac_status* status);
// A send, for a packet that takes less time to decode than to hand to another thread.
AC_API bool ac_decoder_send_now(ac_decoder* decoder, const ac_packet* packet, int64_t pts,
                                int64_t dts, ac_status* status);
// A send that the decoder's own thread makes later, in turn. A decoder is given either sends or
// these. `place` is for ac_decoder_damage. It fails if an earlier one has.
AC_API void ac_decoder_queue(ac_decoder* decoder, const ac_packet* packet, int64_t pts, int64_t dts,
                             int64_t place, ac_status* status);
// How many queued packets are yet to be decoded, plus how many frames are waiting.
AC_API int32_t ac_decoder_backlog(ac_decoder* decoder);
// Returns once so many frames are waiting, or no packet is. It fails if a queued packet has.
AC_SLOW void ac_decoder_await(ac_decoder* decoder, int32_t frames, ac_status* status);
// The `place` of the last queued packet that was damaged, or INT64_MIN if none was.
AC_API int64_t ac_decoder_damage(ac_decoder* decoder);
// Gives false when no frame is waiting. Pictures come in formats that ac_format has.
AC_API bool ac_decoder_take(ac_decoder* decoder, ac_frame_info* frame, ac_media_format* format);
// A subtitle packet as the text of an ASS event, which stays the decoder's until its next call.
AC_API const char* ac_decoder_text(ac_decoder* decoder, const ac_packet* packet, ac_status* status);
// Any thread, once no call is using it.
AC_API void ac_decoder_free(ac_decoder* decoder);
