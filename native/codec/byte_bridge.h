// FFmpeg reads through blocking callbacks, but a script's streams are asynchronous. So commands
// run on a thread of their own, which sleeps in the callback while the script fetches the bytes.
// No thread of Deno's pool ever waits for the script, which could otherwise deadlock on it.
#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>

#include "codec/ffmpeg.h"
#include "include/codec_demuxer.h"

namespace airchain {

class ByteBridge {
 public:
  using Command = std::function<ac_demux_event()>;

  ByteBridge() : thread_([this] { Serve(); }) {}
  ~ByteBridge() { Stop(); }

  // For the caller's side.
  void Begin(Command command);
  ac_demux_event Wait(int64_t answer);
  void Interrupt();
  void Stop();

  // For commands. A reader is freed with FreeReader.
  AVIOContext* NewReader(int resource, bool seekable);
  int64_t Ask(const ac_demux_event& request);
  static int ResourceOf(AVIOContext* reader);
  static void FreeReader(AVIOContext** reader);
  bool interrupted() const { return interrupted_; }

 private:
  void Serve();

  std::mutex mutex_;
  std::condition_variable changed_;
  Command command_;
  std::optional<ac_demux_event> event_;
  std::optional<int64_t> answer_;
  std::exception_ptr failure_;
  bool busy_ = false;
  bool asked_ = false;  // the caller has been given a request, and owes an answer
  bool stopping_ = false;
  std::atomic<bool> interrupted_{false};
  std::thread thread_;
};

}  // namespace airchain
