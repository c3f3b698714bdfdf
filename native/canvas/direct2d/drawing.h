// The steps of a command. Those that draw belong inside Device::Draw, and draw source-over.
#pragma once

#include "canvas/direct2d/device.h"

namespace airchain {

// `space` maps what the brush will be used in to the canvas.
ComPtr<ID2D1Brush> MakeBrush(Device& device, const Paint& paint, double alpha,
                             const Matrix& space = {});
// A brush that paints a layer where it lies.
ComPtr<ID2D1Brush> MakeBrush(Device& device, const Surface& layer);

ComPtr<ID2D1Geometry> MakeGeometry(Device& device, const Path& path, bool even_odd);

// The path as a box, if it is an upright rectangle of whole pixels.
std::optional<Box> WholeBoxOf(const Path& path);

// Draws a command's path, text or sprites, without its clip or its shadow.
void DrawShape(Device& device, const Command& command);
void DrawSpriteBatch(Device& device, const Command& command);

}  // namespace airchain
