// Made from native/include/codec_encoder.h by "./run bindings". Do not edit.
// clang-format off
#include <cstddef>

#include "include/codec_encoder.h"

static_assert(sizeof(ac_code) == 4);
static_assert(sizeof(ac_status) == 512);
static_assert(offsetof(ac_status, code) == 0);
static_assert(offsetof(ac_status, message) == 4);
static_assert(sizeof(ac_format) == 4);
static_assert(sizeof(ac_matrix) == 4);
static_assert(sizeof(ac_siting) == 4);
static_assert(sizeof(ac_picture) == 72);
static_assert(offsetof(ac_picture, format) == 0);
static_assert(offsetof(ac_picture, width) == 4);
static_assert(offsetof(ac_picture, height) == 8);
static_assert(offsetof(ac_picture, matrix) == 12);
static_assert(offsetof(ac_picture, siting) == 16);
static_assert(offsetof(ac_picture, full_range) == 20);
static_assert(offsetof(ac_picture, interlaced) == 21);
static_assert(offsetof(ac_picture, planes) == 24);
static_assert(offsetof(ac_picture, strides) == 56);
static_assert(sizeof(ac_media) == 4);
static_assert(sizeof(ac_scan) == 4);
static_assert(sizeof(ac_ratio) == 8);
static_assert(offsetof(ac_ratio, numerator) == 0);
static_assert(offsetof(ac_ratio, denominator) == 4);
static_assert(sizeof(ac_media_format) == 136);
static_assert(offsetof(ac_media_format, media) == 0);
static_assert(offsetof(ac_media_format, codec) == 4);
static_assert(offsetof(ac_media_format, format) == 36);
static_assert(offsetof(ac_media_format, width) == 68);
static_assert(offsetof(ac_media_format, height) == 72);
static_assert(offsetof(ac_media_format, rate) == 76);
static_assert(offsetof(ac_media_format, pixel_aspect) == 84);
static_assert(offsetof(ac_media_format, scan) == 92);
static_assert(offsetof(ac_media_format, has_matrix) == 96);
static_assert(offsetof(ac_media_format, matrix) == 100);
static_assert(offsetof(ac_media_format, siting) == 104);
static_assert(offsetof(ac_media_format, full_range) == 108);
static_assert(offsetof(ac_media_format, sample_rate) == 112);
static_assert(offsetof(ac_media_format, channels) == 116);
static_assert(offsetof(ac_media_format, channel_mask) == 120);
static_assert(offsetof(ac_media_format, bit_rate) == 128);
static_assert(sizeof(ac_packet_info) == 56);
static_assert(offsetof(ac_packet_info, packet) == 0);
static_assert(offsetof(ac_packet_info, data) == 8);
static_assert(offsetof(ac_packet_info, size) == 16);
static_assert(offsetof(ac_packet_info, stream) == 20);
static_assert(offsetof(ac_packet_info, pts) == 24);
static_assert(offsetof(ac_packet_info, dts) == 32);
static_assert(offsetof(ac_packet_info, duration) == 40);
static_assert(offsetof(ac_packet_info, key) == 48);
static_assert(offsetof(ac_packet_info, damaged) == 49);
static_assert(sizeof(ac_frame_info) == 96);
static_assert(offsetof(ac_frame_info, frame) == 0);
static_assert(offsetof(ac_frame_info, planes) == 8);
static_assert(offsetof(ac_frame_info, strides) == 40);
static_assert(offsetof(ac_frame_info, samples) == 56);
static_assert(offsetof(ac_frame_info, pts) == 64);
static_assert(offsetof(ac_frame_info, duration) == 72);
static_assert(offsetof(ac_frame_info, captions) == 80);
static_assert(offsetof(ac_frame_info, captions_size) == 88);
