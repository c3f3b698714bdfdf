// Draws sprite batches straight into pixels. A general painter spends longer on setting up each
// small image than this does on drawing it.
#pragma once

#include "canvas/list.h"

namespace airchain {

// Lays the command's sprites over `target`, which lies at `view` on the canvas. It applies the
// command's alpha, but not its clip, shadow or composite operation.
void DrawSprites(const Command& command, const Pixels& target, const Box& view);

}  // namespace airchain
