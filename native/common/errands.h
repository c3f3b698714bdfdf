// Work that is done in order on a thread of its own. Unlike a slow call, an errand doesn't wake the
// JavaScript thread when it ends, and the next starts without waiting for that thread.
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

namespace airchain {

class Errands {
 public:
  Errands() = default;
  Errands(const Errands&) = delete;
  ~Errands() { Stop(); }

  // The errand must not throw. The first one starts the thread.
  void Post(std::function<void()> errand) {
    {
      const std::lock_guard lock(mutex_);
      if (!thread_.joinable()) thread_ = std::thread([this] { Serve(); });
      waiting_.push_back(std::move(errand));
    }
    changed_.notify_one();
  }

  // Waits for the errand that is under way, and drops the rest.
  void Stop() {
    {
      const std::lock_guard lock(mutex_);
      stopping_ = true;
    }
    changed_.notify_one();
    if (thread_.joinable()) thread_.join();
  }

 private:
  void Serve() {
    std::unique_lock lock(mutex_);
    for (;; lock.lock()) {
      changed_.wait(lock, [this] { return stopping_ || !waiting_.empty(); });
      if (stopping_) return;
      const std::function<void()> errand = std::move(waiting_.front());
      waiting_.pop_front();
      lock.unlock();
      errand();
    }
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::function<void()>> waiting_;
  bool stopping_ = false;
  std::thread thread_;
};

}  // namespace airchain
