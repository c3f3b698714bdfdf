// The one pass over a picture. Each target row is built from its layers and packed while it is
// still in the first-level cache, and threads share the picture in strips.
#include <algorithm>
#include <atomic>
#include <cstring>
#include <optional>
#include <vector>

#include "common/status.h"
#include "pixels/layer.h"
#include "pixels/workers.h"

namespace airchain {
namespace {

constexpr int kStripRows = 64;
constexpr int kMostLayers = 4096;
constexpr size_t kArenaBytes = size_t{8} << 20;
// Waking a second thread costs more than it saves on a picture smaller than this.
constexpr int kPixelsPerThread = 1 << 18;

using Plans = std::vector<LayerPlan>;

// One thread's part in a composition.
class RowPainter {
 public:
  RowPainter(const ac_picture& target, const Plans& plans, const Kernels& kernels)
      : target_(target),
        format_(CheckedFormat(target)),
        plans_(plans),
        kernels_(kernels),
        arena_(ThreadMemory(), kArenaBytes),
        readers_(plans.size(), &arena_) {
    for (Sample*& plane : row_.plane) plane = AllocateSamples(arena_, target.width);
  }

  void Paint(int y) {
    // Layers under one that hides them cost nothing.
    size_t lowest = plans_.size();
    int count = 0;
    for (size_t i = plans_.size(); i-- > 0;) {
      if (!plans_[i].Touches(y)) continue;
      lowest = i;
      ++count;
      if (plans_[i].Hides()) break;
    }
    if (count == 1 && plans_[lowest].IsVerbatim()) return Copy(plans_[lowest], y);
    const bool covered = count > 0 && plans_[lowest].Hides();
    if (count == 1 && covered) return WriteRow(kernels_, Read(lowest, y).samples, row_, target_, y);

    if (!covered) {
      for (int c = 0; c < format_.components(); ++c) std::fill_n(row_.plane[c], target_.width, 0);
    }
    for (size_t i = lowest; i < plans_.size(); ++i) {
      if (plans_[i].Touches(y)) LayOver(Read(i, y));
    }
    WriteRow(kernels_, row_, row_, target_, y);
  }

 private:
  // Untouched pages of it take no memory.
  static std::byte* ThreadMemory() {
    thread_local const std::unique_ptr<std::byte[]> memory(new std::byte[kArenaBytes]);
    return memory.get();
  }

  LayerRow Read(size_t layer, int y) {
    if (!readers_[layer]) readers_[layer].emplace(plans_[layer], kernels_, arena_);
    return readers_[layer]->Read(y);
  }

  void Copy(const LayerPlan& plan, int y) {
    const int source = plan.down[0]->first[0] + y - plan.top;
    for (int plane = 0; plane < format_.planes; ++plane) {
      std::memcpy(RowAddress(target_, plane, y), RowAddress(plan.layer.picture, plane, source),
                  RowBytes(target_, plane));
    }
  }

  void LayOver(const LayerRow& layer) {
    for (int c = 0; c < format_.components(); ++c) {
      const bool chroma = IsChroma(c);
      Sample* const to = row_.plane[c] + layer.start[chroma];
      if (layer.alpha[chroma]) {
        kernels_.blend(layer.samples.plane[c], layer.alpha[chroma], layer.count[chroma], to);
      } else {
        std::copy_n(layer.samples.plane[c], layer.count[chroma], to);
      }
    }
  }

  const ac_picture& target_;
  const Format& format_;
  const Plans& plans_;
  const Kernels& kernels_;
  std::pmr::monotonic_buffer_resource arena_;
  std::pmr::vector<std::optional<LayerReader>> readers_;
  Row row_;
};

void Compose(const ac_picture& target, const ac_layer* layers, int count) {
  Require(CheckedFormat(target).shift_y == 0, "the kernels can't write a 4:2:0 picture");
  Require(count >= 0 && count <= kMostLayers, "a picture can have at most 4096 layers");
  Plans plans;
  plans.reserve(count);
  for (int i = 0; i < count; ++i) plans.emplace_back(layers[i], target);

  const Kernels& kernels = ChosenKernels();
  std::atomic<int> next{0};
  ShareWork(target.width * target.height / kPixelsPerThread, [&] {
    RowPainter painter(target, plans, kernels);
    for (int top; (top = next.fetch_add(kStripRows)) < target.height;) {
      for (int y = top; y < std::min(top + kStripRows, target.height); ++y) painter.Paint(y);
    }
  });
}

}  // namespace
}  // namespace airchain

void ac_compose(const ac_picture* target, const ac_layer* layers, int32_t count,
                ac_status* status) {
  airchain::Guard(status, [&] { airchain::Compose(*target, layers, count); });
}
