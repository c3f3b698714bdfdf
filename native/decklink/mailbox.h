// Where the driver's callbacks leave events for JavaScript.
#pragma once

#include <deque>
#include <memory>
#include <mutex>

#include "include/decklink.h"

namespace airchain::decklink {

class Mailbox {
 public:
  static constexpr size_t kUnlimited = SIZE_MAX;

  ~Mailbox() { Close(); }
  // Takes over the event's object. Past `most` events of its kind, the oldest is dropped.
  void Post(const ac_card_event& event, size_t most);
  void Post(ac_card_event_kind kind, uint32_t code, uint32_t detail = 0, size_t most = 1000) {
    Post({kind, code, detail, 0, 0, nullptr}, most);
  }
  bool Take(ac_card_event& event);
  // Drops what is waiting, and all that comes later.
  void Close();

 private:
  std::mutex mutex_;
  std::deque<ac_card_event> events_;
  bool closed_ = false;
};

}  // namespace airchain::decklink

struct ac_card_mailbox {
  const std::shared_ptr<airchain::decklink::Mailbox> shared;
};
