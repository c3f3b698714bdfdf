// Keeps a QuickTime or MP4 file playable while it is being written.
//
// Such a file's index comes last, so one that is never finished is lost. FFmpeg can write fragments
// instead, but it holds each in memory, and many editors refuse the result. So the ordinary muxer
// writes the file, and this puts a fragment's index (ISO/IEC 14496-12, 8.8) after each stretch of
// samples. The last write of all makes those indexes unused bytes in the one "mdat" box.
//
// Each step adds its boxes out of sight, in an "mdat" that runs to the end of the file, and then
// shows them by giving that box its size. So the file is valid wherever the writing stops.
#pragma once

#include <vector>

#include "codec/ffmpeg.h"

namespace airchain {

class InterimIndex {
 public:
  // `file` has written its header, whose empty "mdat" box and the 8 spare bytes before it start at
  // `data_box`. It must outlive this.
  InterimIndex(AVFormatContext& file, int64_t data_box);

  // Writes a packet to the file, and an index when one is due.
  void Write(AVPacket& packet);
  // Call it after the file's trailer, which began at `trailer`.
  void Retire(int64_t trailer);

 private:
  struct Sample {
    int stream;
    int64_t position, size, dts, pts, duration;
    bool key;
  };
  using Samples = std::vector<Sample>::const_iterator;

  void WriteOpening();
  void WriteFragment(Samples from, Samples to);
  void WriteTrack(AVIOContext* out, int stream, Samples from, Samples to) const;
  void CloseData(int64_t box, int64_t end);

  AVFormatContext& file_;
  const int64_t first_box_;
  int64_t open_box_;
  // A second muxer makes a fragmented file of each stream's first packet, to describe the tracks.
  struct Opening {
    ~Opening();
    AVFormatContext* context = nullptr;
  };
  std::unique_ptr<Opening> opening_;
  std::vector<int64_t> first_dts_;
  std::vector<Sample> waiting_;
  uint32_t fragments_ = 1;
};

}  // namespace airchain
