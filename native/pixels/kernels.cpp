// Which set of kernels runs.
#include "pixels/kernels.h"

#include <hwy/targets.h>

#include <atomic>
#include <map>
#include <vector>

#include "common/status.h"
#include "include/pixels.h"
#include "pixels/workers.h"

namespace airchain {
namespace {

struct Set {
  const char* name;
  const Kernels* kernels;
};

// Highway gives better instruction sets lower bits, so this is in order of preference.
std::map<int64_t, const Kernels*>& Registered() {
  static std::map<int64_t, const Kernels*> registered;
  return registered;
}

const std::vector<Set>& Runnable() {
  static const auto* const sets = [] {
    auto* sets = new std::vector<Set>;
    for (const auto& [target, kernels] : Registered()) {
      if (hwy::SupportedTargets() & target) sets->push_back({hwy::TargetName(target), kernels});
    }
    sets->push_back({"scalar", &kScalarKernels});
    return sets;
  }();
  return *sets;
}

std::atomic<int> chosen{0};

}  // namespace

bool RegisterKernels(int64_t target, const Kernels* kernels) {
  return Registered().emplace(target, kernels).second;
}

const Kernels& ChosenKernels() { return *Runnable()[chosen].kernels; }

}  // namespace airchain

using namespace airchain;

const char* ac_kernels_name(int32_t index) {
  return index >= 0 && index < int(Runnable().size()) ? Runnable()[index].name : nullptr;
}

void ac_kernels_choose(int32_t index, int32_t threads, ac_status* status) {
  Guard(status, [&] {
    Require(ac_kernels_name(index) != nullptr, "this processor has no such set of kernels");
    Require(threads >= 0, "the number of threads can't be negative");
    chosen = index;
    LimitWorkers(threads);
  });
}
