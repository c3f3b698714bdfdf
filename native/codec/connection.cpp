#include <atomic>

#include "codec/ffmpeg.h"
#include "include/codec_connection.h"

using namespace airchain;

struct ac_connection {
  ~ac_connection() {
    interrupted = true;
    avio_closep(&io);
  }

  AVIOContext* io = nullptr;
  std::atomic<bool> interrupted{false};
};

ac_connection* ac_connection_new(ac_status* status) {
  return Guard(status, [] { return new ac_connection; });
}

void ac_connection_free(ac_connection* connection) { delete connection; }

void ac_connection_open(ac_connection* connection, const char* url, const char* protocols,
                        bool output, ac_status* status) {
  Guard(status, [&] {
    Require(!connection->io, "the connection is open already");
    Check(avformat_network_init(), "");
    const AVIOInterruptCB interrupt{
        [](void* opaque) { return int(static_cast<ac_connection*>(opaque)->interrupted); },
        connection};
    Options options;
    options.Set("protocol_whitelist", protocols);
    Check(avio_open2(&connection->io, url, output ? AVIO_FLAG_WRITE : AVIO_FLAG_READ, &interrupt,
                     options.get()),
          "");
  });
}

int32_t ac_connection_read(ac_connection* connection, uint8_t* into, int32_t size,
                           ac_status* status) {
  return Guard(status, [&] {
    Require(connection->io != nullptr, "the connection is not open");
    const int count = avio_read_partial(connection->io, into, size);
    return count == AVERROR_EOF ? 0 : Check(count, "");
  });
}

void ac_connection_write(ac_connection* connection, const uint8_t* bytes, int32_t size,
                         ac_status* status) {
  Guard(status, [&] {
    Require(connection->io != nullptr, "the connection is not open");
    avio_write(connection->io, bytes, size);
    avio_flush(connection->io);
    Check(connection->io->error, "");
  });
}

void ac_connection_close(ac_connection* connection) { avio_closep(&connection->io); }

void ac_connection_interrupt(ac_connection* connection) { connection->interrupted = true; }
