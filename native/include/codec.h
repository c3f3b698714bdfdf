// FFmpeg's demuxers, decoders, encoders, muxers and resampler.
//
// Every time is in flicks, and AC_NO_TIME (the least int64_t) where there is none. An object takes
// one call at a time, from any thread, unless its call says otherwise. What a call returns is the
// caller's to free. Options are text, as in "key=value:key=value".
#pragma once

#include "picture.h"

typedef struct ac_parameters ac_parameters;  // all that a decoder or muxer must know of a stream
typedef struct ac_packet ac_packet;
typedef struct ac_frame ac_frame;
typedef struct ac_demuxer ac_demuxer;
typedef struct ac_decoder ac_decoder;
typedef struct ac_encoder ac_encoder;
typedef struct ac_muxer ac_muxer;
typedef struct ac_resampler ac_resampler;
typedef struct ac_connection ac_connection;

typedef enum {
  AC_MEDIA_OTHER = 0,
  AC_MEDIA_VIDEO = 1,
  AC_MEDIA_AUDIO = 2,
  AC_MEDIA_SUBTITLE = 3,
} ac_media;

typedef enum {
  AC_SCAN_UNKNOWN = 0,
  AC_SCAN_PROGRESSIVE = 1,
  AC_SCAN_TOP_FIRST = 2,
  AC_SCAN_BOTTOM_FIRST = 3,
} ac_scan;

typedef struct {
  int32_t numerator;
  int32_t denominator;
} ac_ratio;

// The format of a stream or of a frame. What is unknown is zero.
typedef struct {
  ac_media media;
  char codec[32];   // FFmpeg's name
  char format[32];  // FFmpeg's name of the pixel or sample format
  int32_t width;
  int32_t height;
  ac_ratio rate;  // frames a second
  ac_ratio pixel_aspect;
  ac_scan scan;
  bool has_matrix;
  ac_matrix matrix;
  ac_siting siting;
  bool full_range;
  int32_t sample_rate;
  int32_t channels;
  uint32_t channel_mask;  // as in a WAV file
  int64_t bit_rate;
} ac_media_format;

typedef struct {
  ac_media_format format;
  int64_t start;
  int64_t duration;
  int32_t reorder_delay;  // how many pictures its decoder holds back
  int32_t quarter_turns;  // clockwise, to stand the picture up
  bool mirrored;          // left to right, before the turns
  bool is_default;
  bool is_cover;  // a still that comes with sound
} ac_stream;

typedef struct {
  ac_packet* packet;
  void* data;  // the packet's, until it is freed
  int32_t size;
  int32_t stream;
  int64_t pts;
  int64_t dts;
  int64_t duration;
  bool key;
} ac_packet_info;

typedef struct {
  ac_frame* frame;
  ac_media_format format;
  void* planes[4];  // the frame's, until it is freed; sound is interleaved floats in the first
  int32_t strides[4];
  int32_t samples;
  int64_t pts;
  int64_t duration;
  void* captions;  // ATSC A/53 cc_data
  int32_t captions_size;
} ac_frame_info;

typedef enum {
  AC_DEMUX_DONE = 0,   // the command is done
  AC_DEMUX_END = 1,    // it is done, and there are no more packets
  AC_DEMUX_READ = 2,   // put up to `size` bytes from `offset` of `resource` in `buffer`
  AC_DEMUX_SIZE = 3,   // give the size of `resource`
  AC_DEMUX_OPEN = 4,   // open the URL in `buffer` as `resource`; give 1 if it can seek, else 0
  AC_DEMUX_CLOSE = 5,  // close `resource`
} ac_demux_step;

typedef struct {
  ac_demux_step step;
  int32_t resource;  // 0 is the input itself
  int64_t offset;
  int32_t size;
  void* buffer;
} ac_demux_event;

typedef struct {
  char format[64];
  int32_t streams;
  int64_t duration;
  bool discontinuous;  // its timestamps may jump, as in MPEG-TS
} ac_container;

// In static memory. Any thread.
AC_API const char* ac_codec_version(void);
AC_API bool ac_has_encoder(const char* name);
AC_API bool ac_has_protocol(const char* name, bool output);

// Any thread, once no call is using the object.
AC_API void ac_parameters_free(ac_parameters* parameters);
AC_API void ac_packet_free(ac_packet* packet);
AC_API void ac_frame_free(ac_frame* frame);
AC_API void ac_demuxer_free(ac_demuxer* demuxer);
AC_API void ac_decoder_free(ac_decoder* decoder);
AC_API void ac_encoder_free(ac_encoder* encoder);
AC_API void ac_muxer_free(ac_muxer* muxer);
AC_API void ac_resampler_free(ac_resampler* resampler);
AC_API void ac_connection_free(ac_connection* connection);

// The demuxer that a file's first bytes call for, in static memory, or null. With `more` to come
// it gives null unless it is sure. Any thread.
AC_API const char* ac_probe(const uint8_t* bytes, int32_t size, const char* name, bool more,
                            ac_status* status);

// A demuxer opens nothing by itself. It runs each command on a thread of its own, and asks the
// caller for bytes: give a command, then call ac_demuxer_wait until it says that it is done,
// passing the answer to each request in the next call (below zero for a failure).
AC_API ac_demuxer* ac_demuxer_new(ac_status* status);
AC_API void ac_demuxer_open(ac_demuxer* demuxer, const char* name, const char* format,
                            bool seekable, ac_status* status);
// Reads one packet or more, for ac_demuxer_take.
AC_API void ac_demuxer_read(ac_demuxer* demuxer, ac_status* status);
AC_API void ac_demuxer_seek(ac_demuxer* demuxer, int32_t stream, int64_t time, ac_status* status);
AC_SLOW void ac_demuxer_wait(ac_demuxer* demuxer, int64_t answer, ac_demux_event* event,
                             ac_status* status);
// Makes this and every later command fail soon. It may be called during a wait.
AC_API void ac_demuxer_interrupt(ac_demuxer* demuxer);
// These are for an open demuxer, between commands.
AC_API bool ac_demuxer_take(ac_demuxer* demuxer, ac_packet_info* packet);
AC_API void ac_demuxer_describe(ac_demuxer* demuxer, ac_container* container);
AC_API ac_parameters* ac_demuxer_stream(ac_demuxer* demuxer, int32_t index, ac_stream* stream,
                                        ac_status* status);
// Keys and values in turn, until null. They stay the demuxer's. Stream -1 is the container.
AC_API const char* ac_demuxer_tag(ac_demuxer* demuxer, int32_t stream, int32_t index);

// `name` picks a decoder other than the codec's usual one, or is empty.
AC_SLOW ac_decoder* ac_decoder_new(const ac_parameters* parameters, const char* name,
                                   ac_status* status);
// Decodes a packet at these times, or with none drains. Gives false if the packet was damaged.
AC_SLOW bool ac_decoder_send(ac_decoder* decoder, const ac_packet* packet, int64_t pts, int64_t dts,
                             ac_status* status);
// Keeps a packet, to be decoded by the next send. Not while a send is running.
AC_API void ac_decoder_keep(ac_decoder* decoder, const ac_packet* packet, int64_t pts, int64_t dts,
                            ac_status* status);
// A send, for a packet that takes less time to decode than to hand to another thread.
AC_API bool ac_decoder_send_now(ac_decoder* decoder, const ac_packet* packet, int64_t pts,
                                int64_t dts, ac_status* status);
// Gives false when no frame is waiting. Pictures come in formats that ac_format has.
AC_API bool ac_decoder_take(ac_decoder* decoder, ac_frame_info* frame);
// A subtitle packet as the text of an ASS event, which stays the decoder's until its next call.
AC_API const char* ac_decoder_text(ac_decoder* decoder, const ac_packet* packet, ac_status* status);

AC_SLOW ac_encoder* ac_encoder_new(const ac_media_format* format, const char* options,
                                   ac_status* status);
AC_API ac_parameters* ac_encoder_parameters(ac_encoder* encoder, ac_status* status);
// These copy what they are given. Times must rise.
AC_SLOW void ac_encoder_send_picture(ac_encoder* encoder, const ac_picture* picture, int64_t time,
                                     const uint8_t* captions, int32_t captions_size,
                                     ac_status* status);
AC_SLOW void ac_encoder_send_samples(ac_encoder* encoder, const float* samples, int32_t count,
                                     int64_t time, ac_status* status);
AC_SLOW void ac_encoder_drain(ac_encoder* encoder, ac_status* status);
AC_API bool ac_encoder_take(ac_encoder* encoder, ac_packet_info* packet);

// A packet over memory that the caller keeps alive until the packet is freed. Any thread.
AC_API ac_packet* ac_packet_wrap(void* data, int32_t size, ac_status* status);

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

// Changes the rate of interleaved floats, and mixes their channels down.
AC_API ac_resampler* ac_resampler_new(const ac_media_format* from, const ac_media_format* to,
                                      ac_status* status);
// From now on it reads its input that many times as fast, from 0.9 to 1.1.
AC_API void ac_resampler_set_speed(ac_resampler* resampler, double speed, ac_status* status);
// Gives the samples written to each channel. With no input, it drains.
AC_API int32_t ac_resampler_run(ac_resampler* resampler, const float* from, int32_t count,
                                float* to, int32_t room, ac_status* status);

// Copies a picture between two of FFmpeg's pixel formats of one colour model. Any thread.
AC_SLOW void ac_repack(const ac_picture* from, const char* from_format, const ac_picture* to,
                       const char* to_format, ac_status* status);
