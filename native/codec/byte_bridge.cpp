#include "codec/byte_bridge.h"

#include <algorithm>
#include <utility>

namespace airchain {
namespace {

// Each request costs a trip through the script's event loop, so they double while one follows on
// from the last. After a seek, a large one might be read for nothing.
constexpr int kFirstRequestBytes = 128 << 10;
constexpr int kBufferBytes = 1 << 20;

struct Cursor {
  ByteBridge& bridge;
  int resource;
  int64_t position;
  int appetite = kFirstRequestBytes;
};

int Read(void* opaque, uint8_t* buffer, int size) {
  Cursor& cursor = *static_cast<Cursor*>(opaque);
  // Anything larger than the buffer is a packet, and is all needed.
  if (size <= kBufferBytes) size = std::min(size, cursor.appetite);
  cursor.appetite = std::min(2 * cursor.appetite, kBufferBytes);
  const int64_t count =
      cursor.bridge.Ask({AC_DEMUX_READ, cursor.resource, cursor.position, size, buffer});
  if (count <= 0 || count > size) return count == 0 ? AVERROR_EOF : AVERROR(EIO);
  cursor.position += count;
  return int(count);
}

int64_t Seek(void* opaque, int64_t offset, int whence) {
  Cursor& cursor = *static_cast<Cursor*>(opaque);
  if (whence & AVSEEK_SIZE) {
    return cursor.bridge.Ask({AC_DEMUX_SIZE, cursor.resource, 0, 0, nullptr});
  }
  if ((whence & ~AVSEEK_FORCE) != SEEK_SET || offset < 0) return AVERROR(EINVAL);
  cursor.appetite = kFirstRequestBytes;
  return cursor.position = offset;
}

}  // namespace

void ByteBridge::Begin(Command command) {
  const std::lock_guard lock(mutex_);
  Require(!busy_, "the demuxer is busy with another command");
  busy_ = true;
  command_ = std::move(command);
  changed_.notify_all();
}

ac_demux_event ByteBridge::Wait(int64_t answer) {
  std::unique_lock lock(mutex_);
  Require(busy_, "the demuxer has no command");
  if (std::exchange(asked_, false)) {
    answer_ = answer;
    changed_.notify_all();
  }
  changed_.wait(lock, [&] { return event_ || failure_; });
  busy_ = asked_ = !failure_ && event_->step >= AC_DEMUX_READ;
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  return *std::exchange(event_, std::nullopt);
}

void ByteBridge::Interrupt() { interrupted_ = true; }

void ByteBridge::Stop() {
  {
    const std::lock_guard lock(mutex_);
    interrupted_ = stopping_ = true;
    changed_.notify_all();
  }
  if (thread_.joinable()) thread_.join();
}

// An interrupt doesn't end the wait, because the script may be writing into the request's buffer.
int64_t ByteBridge::Ask(const ac_demux_event& request) {
  std::unique_lock lock(mutex_);
  if (interrupted_) return -1;
  event_ = request;
  changed_.notify_all();
  changed_.wait(lock, [&] { return answer_ || stopping_; });
  return std::exchange(answer_, std::nullopt).value_or(-1);
}

void ByteBridge::Serve() {
  std::unique_lock lock(mutex_);
  for (;;) {
    changed_.wait(lock, [&] { return command_ || stopping_; });
    if (stopping_) return;
    const Command command = std::exchange(command_, nullptr);
    lock.unlock();
    std::optional<ac_demux_event> result;
    std::exception_ptr failure;
    try {
      result = command();
    } catch (...) {
      failure = std::current_exception();
    }
    lock.lock();
    event_ = result;
    failure_ = failure;
    changed_.notify_all();
  }
}

AVIOContext* ByteBridge::NewReader(int resource, bool seekable) {
  auto cursor = std::make_unique<Cursor>(Cursor{*this, resource, 0});
  auto* const buffer = static_cast<uint8_t*>(Allocated(av_malloc(kBufferBytes)));
  AVIOContext* const reader = avio_alloc_context(buffer, kBufferBytes, 0, cursor.get(), Read,
                                                 nullptr, seekable ? Seek : nullptr);
  if (!reader) av_free(buffer);
  Allocated(reader)->opaque = cursor.release();
  return reader;
}

int ByteBridge::ResourceOf(AVIOContext* reader) {
  return static_cast<Cursor*>(reader->opaque)->resource;
}

void ByteBridge::FreeReader(AVIOContext** reader) {
  delete static_cast<Cursor*>((*reader)->opaque);
  FreeCustomIo(reader);
}

}  // namespace airchain
