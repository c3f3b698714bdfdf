#include <algorithm>
#include <cmath>

#include "common/status.h"
#include "pixels/layer.h"

using namespace airchain;

namespace {

int16_t Weight(double factor) {
  Require(std::isfinite(factor), "an adjustment must be a number");
  return int16_t(std::lround(std::clamp(factor * kOne, -32767.0, 32767.0)));
}

}  // namespace

void ac_adjust(const ac_picture* picture, double gain, double lift, double saturation, double hue,
               ac_status* status) {
  Guard(status, [&] {
    const Format& format = CheckedFormat(*picture);
    Require(!format.interdependent(), "only a planar picture without alpha can be adjusted");
    const Kernels& kernels = ChosenKernels();
    const int width = picture->width;
    std::pmr::monotonic_buffer_resource arena;
    Row row;
    for (Sample*& plane : row.plane) plane = AllocateSamples(arena, width);
    Sample* const result = row.plane[3];
    Sample* const white = AllocateSamples(arena, width);
    std::fill_n(white, width, Sample(picture->full_range ? 255 << 6 : 219 << 6));

    const auto mix = [&](const Sample* a, double a_weight, const Sample* b, double b_weight,
                         int plane, int y) {
      const void* const rows[] = {a, b};
      const int16_t weights[] = {Weight(a_weight), Weight(b_weight)};
      kernels.mix_rows({rows, weights, 2, 0, 0}, ShiftUp(width, plane ? format.shift_x : 0),
                       result);
      WritePlane(kernels, result, *picture, plane, y);
    };
    for (int y = 0; y < picture->height; ++y) {
      ReadRow(kernels, *picture, 0, y, 0, width, row);
      mix(row.plane[0], gain, white, lift, 0, y);
    }
    const double along = saturation * std::cos(hue), across = saturation * std::sin(hue);
    for (int y = 0; y < ShiftUp(picture->height, format.shift_y); ++y) {
      for (const int plane : {1, 2}) ReadRow(kernels, *picture, plane, y, 0, width, row);
      mix(row.plane[1], along, row.plane[2], across, 1, y);
      mix(row.plane[1], -across, row.plane[2], along, 2, y);
    }
  });
}
