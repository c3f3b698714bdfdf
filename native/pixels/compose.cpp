// The one pass over a picture. Each target row is built from its layers and packed while it is
// still in the first-level cache, and threads share the picture in strips.
#include <hwy/cache_control.h>

#include <algorithm>
#include <atomic>
#include <optional>
#include <vector>

#include "common/per_thread.h"
#include "common/status.h"
#include "pixels/layer.h"
#include "pixels/pages.h"
#include "pixels/workers.h"

namespace airchain {
namespace {

constexpr int kStripRows = 64;  // a multiple of 4, so that rows that share chroma stay together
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
    for (auto& field : upper_) {
      for (Sample*& plane : field) plane = AllocateSamples(arena_, target.width);
    }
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
    if (count == 1 && plans_[lowest].verbatim) return Copy(plans_[lowest], y);
    if (count == 1 && plans_[lowest].ready_luma) return PackLuma(lowest, y);
    if (count == 1 && plans_[lowest].Hides()) return Write(Read(lowest, y).samples, y);

    // Opaque layers that lie side by side, as in a split screen, need no black under them.
    int painted = 0;
    for (size_t i = lowest; i < plans_.size(); ++i) {
      const LayerPlan& plan = plans_[i];
      if (!plan.Touches(y)) continue;
      const bool joins = plan.opaque && plan.left <= painted;
      if (!joins) Clear(painted);
      painted = joins ? std::max(painted, plan.right) : target_.width;
      LayOver(Read(i, y));
    }
    Clear(painted);
    Write(row_, y);
  }

 private:
  // Untouched pages of it take no memory.
  static std::byte* ThreadMemory() {
    struct Memory {
      ~Memory() { FreeSparsePages(bytes, kArenaBytes); }
      std::byte* const bytes = static_cast<std::byte*>(TakeSparsePages(kArenaBytes));
    };
    return PerThread<Memory>().bytes;
  }

  LayerRow Read(size_t layer, int y, int first_component = 0) {
    if (!readers_[layer]) readers_[layer].emplace(plans_[layer], kernels_, arena_);
    return readers_[layer]->Read(y, row_, first_component);
  }

  void Write(const Row& row, int y) {
    if (!format_.shift_y) return WriteRow(kernels_, row, row_, target_, y);
    WritePlane(kernels_, row.plane[0], target_, 0, y);

    // In 4:2:0, two rows of one field share chroma. It lies midway between them, or in an
    // interlaced picture a quarter of the way from the outer one (ITU-T H.262, 6.1.1.8).
    const int fields = target_.interlaced ? 2 : 1, field = y % fields;
    const bool upper = y / fields % 2 == 0;
    const int16_t share = fields == 1 ? kOne / 2 : field == 0 ? kOne * 3 / 4 : kOne / 4;
    const int16_t weights[] = {share, int16_t(kOne - share)};
    const int chroma_y = ChromaRowOf(target_, y), count = ShiftUp(target_.width, 1);
    if (chroma_y >= ShiftUp(target_.height, 1)) return;
    for (int c = 1; c < 3; ++c) {
      Sample* const kept = upper_[field][c - 1];
      const void* const rows[] = {kept, row.plane[c]};
      if (upper)
        std::copy_n(row.plane[c], count, kept);
      else
        kernels_.mix_rows({rows, weights, 2, 0, 0}, count, kept);
      if (!upper || y + fields >= target_.height) WritePlane(kernels_, kept, target_, c, chroma_y);
    }
  }

  void PackLuma(size_t layer, int y) {
    const LayerPlan& plan = plans_[layer];
    const uint8_t* const luma =
        RowAddress(plan.layer.picture, 0, plan.down[0]->first[0] + y - plan.top);
    Row row = Read(layer, y, 1).samples;
    row.plane[0] = row_.plane[0];
    WriteV210Row(kernels_, luma + plan.window_left + plan.across[0]->first[0], row, target_, y);
  }

  void Copy(const LayerPlan& plan, int y) {
    const int source = plan.down[0]->first[0] + y - plan.top;
    RepackRow(kernels_, plan.layer.picture, source, target_, y);
  }

  // From a column to the end of the row.
  void Clear(int left) {
    for (int c = 0; c < format_.components(); ++c) {
      const int shift = IsChroma(c) ? format_.shift_x : 0;
      std::fill(row_.plane[c] + ShiftUp(left, shift), row_.plane[c] + ShiftUp(target_.width, shift),
                0);
    }
  }

  void LayOver(const LayerRow& layer) {
    for (int c = 0; c < format_.components(); ++c) {
      const bool chroma = IsChroma(c);
      Sample* const to = row_.plane[c] + layer.start[chroma];
      if (layer.alpha[chroma]) {
        kernels_.blend(layer.samples.plane[c], layer.alpha[chroma], layer.count[chroma], to);
      } else if (layer.samples.plane[c] != to) {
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
  Sample* upper_[2][2];  // for 4:2:0: each field's last Cb and Cr
};

void Compose(const ac_picture& target, const ac_layer* layers, int count) {
  CheckedFormat(target);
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
    // Streamed stores are not ordered with others, and nothing weaker makes them visible.
    hwy::FlushStream();
  });
}

}  // namespace
}  // namespace airchain

void ac_compose(const ac_picture* target, const ac_layer* layers, int32_t count,
                ac_status* status) {
  airchain::Guard(status, [&] { airchain::Compose(*target, layers, count); });
}
