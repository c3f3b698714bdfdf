// Pixel formats that the kernels lack, through libswscale.
#pragma once

#include "codec/ffmpeg.h"

struct SwsContext;

namespace airchain {

class Repacker {
 public:
  // Changes the layout alone: the size, the matrix and the range stay.
  void Repack(const AVFrame& from, AVFrame& to);

 private:
  struct Free {
    void operator()(SwsContext* context) const;
  };
  std::unique_ptr<SwsContext, Free> context_;
};

// The frame itself, or a copy in the nearest format that the kernels read.
Frame InKernelFormat(Frame frame, Repacker& repacker);

}  // namespace airchain
