// The threads that share the strips of a picture.
#pragma once

#include <functional>

namespace airchain {

// Runs `work` on this thread, and at the same time on up to `most - 1` idle workers. Each run takes
// its pieces from a counter that they share, so it doesn't matter how many join in. Returns when
// all have ended, and throws what any threw.
void ShareWork(int most, const std::function<void()>& work);

// Caps the threads on one job. 0 lifts the cap.
void LimitWorkers(int threads);

}  // namespace airchain
