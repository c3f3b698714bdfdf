// Uncompressed sound can be cut anywhere, and containers cut it small. A packet costs the script
// more than its samples do, so those that follow on are joined.
#pragma once

#include "codec/ffmpeg.h"

namespace airchain {

// Adds `next` to `packet`, and gives true, if both are of this stream of plain PCM, nothing is
// lost between them, and together they are short. Their times are in flicks.
bool JoinPcm(const AVCodecParameters& codec, AVPacket& packet, const AVPacket& next);

}  // namespace airchain
