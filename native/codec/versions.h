// The places where FFmpeg's interface changed between 5.1 and 8 (see its doc/APIchanges).
#pragma once

#include "codec/ffmpeg.h"

namespace airchain {

#ifdef AV_FRAME_FLAG_INTERLACED
inline bool IsInterlaced(const AVFrame& frame) { return frame.flags & AV_FRAME_FLAG_INTERLACED; }
inline bool IsTopFirst(const AVFrame& frame) { return frame.flags & AV_FRAME_FLAG_TOP_FIELD_FIRST; }
inline void MarkInterlaced(AVFrame& frame, bool top_first) {
  frame.flags |= AV_FRAME_FLAG_INTERLACED | (top_first ? AV_FRAME_FLAG_TOP_FIELD_FIRST : 0);
}
#else
inline bool IsInterlaced(const AVFrame& frame) { return frame.interlaced_frame; }
inline bool IsTopFirst(const AVFrame& frame) { return frame.top_field_first; }
inline void MarkInterlaced(AVFrame& frame, bool top_first) {
  frame.interlaced_frame = 1;
  frame.top_field_first = top_first;
}
#endif

#if LIBAVUTIL_VERSION_INT >= AV_VERSION_INT(57, 30, 100)
inline int64_t DurationOf(const AVFrame& frame) { return frame.duration; }
#else
inline int64_t DurationOf(const AVFrame& frame) { return frame.pkt_duration; }
#endif

inline const int32_t* DisplayMatrixOf(const AVStream& stream) {
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 30, 100)
  const AVPacketSideData* data =
      av_packet_side_data_get(stream.codecpar->coded_side_data, stream.codecpar->nb_coded_side_data,
                              AV_PKT_DATA_DISPLAYMATRIX);
  return data ? reinterpret_cast<const int32_t*>(data->data) : nullptr;
#else
  return reinterpret_cast<const int32_t*>(
      av_stream_get_side_data(&stream, AV_PKT_DATA_DISPLAYMATRIX, nullptr));
#endif
}

#if LIBAVFORMAT_VERSION_MAJOR >= 61
using BytesToWrite = const uint8_t*;
#else
using BytesToWrite = uint8_t*;
#endif

}  // namespace airchain
