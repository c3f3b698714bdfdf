#include "pixels/workers.h"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace airchain {
namespace {

// Past this many threads, a picture is limited by memory and not by arithmetic.
constexpr unsigned kMostThreads = 8;

struct Job {
  const std::function<void()>& work;
  int wanted;  // workers that may still join
  int running = 0;
  std::exception_ptr failure = nullptr;
};

class Workers {
 public:
  Workers() {
    const unsigned threads = std::clamp(std::thread::hardware_concurrency(), 1u, kMostThreads);
    for (unsigned i = 1; i < threads; ++i) threads_.emplace_back([this] { Serve(); });
  }

  void Share(int helpers, const std::function<void()>& work) {
    Job job{work, helpers};
    std::unique_lock lock(mutex_);
    jobs_.push_back(&job);
    posted_.notify_all();
    Join(job, lock);
    jobs_.erase(std::find(jobs_.begin(), jobs_.end(), &job));
    left_.wait(lock, [&] { return job.running == 0; });
    if (job.failure) std::rethrow_exception(job.failure);
  }

 private:
  void Join(Job& job, std::unique_lock<std::mutex>& lock) {
    ++job.running;
    lock.unlock();
    std::exception_ptr failure;
    try {
      job.work();
    } catch (...) {
      failure = std::current_exception();
    }
    lock.lock();
    if (failure) job.failure = failure;
    job.wanted = 0;  // a run ends only when no piece is left
    --job.running;
  }

  void Serve() {
    std::unique_lock lock(mutex_);
    for (;;) {
      const auto open = std::find_if(jobs_.begin(), jobs_.end(), [](Job* j) { return j->wanted; });
      if (open == jobs_.end()) {
        posted_.wait(lock);
        continue;
      }
      --(*open)->wanted;
      Join(**open, lock);
      left_.notify_all();
    }
  }

  std::mutex mutex_;
  std::condition_variable posted_, left_;
  std::vector<Job*> jobs_;
  std::vector<std::thread> threads_;
};

std::atomic<int> limit{0};

}  // namespace

void ShareWork(int most, const std::function<void()>& work) {
  if (const int cap = limit) most = std::min(most, cap);
  if (most <= 1) return work();
  // Never destroyed: a job may be under way while the process exits.
  static Workers* const workers = new Workers;
  workers->Share(most - 1, work);
}

void LimitWorkers(int threads) { limit = threads; }

}  // namespace airchain
