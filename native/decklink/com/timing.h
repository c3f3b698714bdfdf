// Time in flicks, and a thread that can be told to stop.
#pragma once

#include <chrono>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <thread>

#include "decklink/com/constants.h"

namespace airchain::com {

constexpr int64_t kMillisecond = kFlicks / 1000;

// Changes the unit of a time, from 1/`from` s to 1/`to` s, to the nearest.
inline int64_t Rescale(int64_t time, int64_t from, int64_t to) {
  const long double rest = static_cast<long double>(time % from) * to / from;
  return time / from * to + int64_t(rest + (rest < 0 ? -0.5L : 0.5L));
}

// The system's steady clock, which all processes share.
inline int64_t Now() {
  const std::chrono::nanoseconds now = std::chrono::steady_clock::now().time_since_epoch();
  return Rescale(now.count(), 1'000'000'000, kFlicks);
}

inline std::chrono::nanoseconds Span(int64_t flicks) {
  return std::chrono::nanoseconds(Rescale(flicks, kFlicks, 1'000'000'000));
}

// Calls `step` on a thread of its own until stopped. Each call gives the time to sleep before the
// next, in flicks. The step may stop its own loop, and may hold the last reference to its owner.
class Loop {
 public:
  static constexpr int64_t kUntilWoken = 3600 * kFlicks;

  Loop() = default;
  Loop(const Loop&) = delete;
  ~Loop() { Stop(); }

  template <class Step>
  void Start(Step step) {
    Stop();
    const std::lock_guard starting(mutex_);
    state_ = std::make_shared<State>();
    thread_ = std::thread([state = state_, step]() mutable {
      std::unique_lock lock(state->mutex);
      while (!state->stopping) {
        state->woken = false;
        lock.unlock();
        const int64_t rest = step();
        lock.lock();
        if (rest <= 0) continue;
        state->changed.wait_for(lock, Span(rest), [&] { return state->woken || state->stopping; });
      }
    });
  }

  // Cuts the present or the next sleep short.
  void Wake() {
    const std::lock_guard lock(mutex_);
    Raise(&State::woken);
  }

  // Returns once the last step has, unless a step calls it.
  void Stop() {
    std::unique_lock lock(mutex_);
    Raise(&State::stopping);
    std::thread thread = std::move(thread_);
    lock.unlock();
    if (thread.get_id() == std::this_thread::get_id()) thread.detach();
    if (thread.joinable()) thread.join();
  }

 private:
  struct State {
    std::mutex mutex;
    std::condition_variable changed;
    bool woken = false;
    bool stopping = false;
  };

  void Raise(bool State::*flag) {
    if (!state_) return;
    {
      const std::lock_guard lock(state_->mutex);
      (*state_).*flag = true;
    }
    state_->changed.notify_one();
  }

  std::mutex mutex_;
  std::shared_ptr<State> state_;
  std::thread thread_;
};

}  // namespace airchain::com
