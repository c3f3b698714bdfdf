// Gives decoders their pictures from the pool that all other pictures come from.
#pragma once

#include "codec/ffmpeg.h"

namespace airchain {

// FFmpeg's own pool dies with its decoder, so each clip would start by faulting in all its pages.
void UsePooledPictures(AVCodecContext& context);

}  // namespace airchain
