#include "decklink/mailbox.h"

#include <algorithm>
#include <condition_variable>

#include "decklink/driver.h"

namespace airchain::decklink {
namespace {

struct Bell {
  std::mutex mutex;
  std::condition_variable rung;
  std::atomic<uint32_t> count{0};
};

// Never destroyed: the driver's threads may still ring it while the process exits.
Bell& TheBell() {
  static Bell* const bell = new Bell;
  return *bell;
}

void Discard(const ac_card_event& event) {
  if (!event.object) return;
  if (event.kind == AC_CARD_ARRIVED || event.kind == AC_CARD_REMOVED) {
    ac_card_device_free(static_cast<ac_card_device*>(event.object));
  } else {
    ac_card_frame_free(static_cast<ac_card_frame*>(event.object));
  }
}

}  // namespace

void Mailbox::Post(const ac_card_event& event, size_t most) {
  ac_card_event dropped = {};
  {
    const std::lock_guard lock(mutex_);
    const auto alike = [&](const ac_card_event& other) { return other.kind == event.kind; };
    if (closed_) {
      dropped = event;
    } else {
      events_.push_back(event);
    }
    if (events_.size() > most &&
        size_t(std::count_if(events_.begin(), events_.end(), alike)) > most) {
      const auto oldest = std::find_if(events_.begin(), events_.end(), alike);
      dropped = *oldest;
      events_.erase(oldest);
    }
  }
  Discard(dropped);
  ac_card_bell_ring();
}

bool Mailbox::Take(ac_card_event& event) {
  const std::lock_guard lock(mutex_);
  if (events_.empty()) return false;
  event = events_.front();
  events_.pop_front();
  return true;
}

void Mailbox::Close() {
  {
    const std::lock_guard lock(mutex_);
    closed_ = true;
  }
  for (ac_card_event event; Take(event);) Discard(event);
}

}  // namespace airchain::decklink

using namespace airchain::decklink;

ac_card_mailbox* ac_card_mailbox_new(ac_status* status) {
  return Call(status, [] { return new ac_card_mailbox{std::make_shared<Mailbox>()}; });
}

bool ac_card_mailbox_take(ac_card_mailbox* mailbox, ac_card_event* event) {
  return mailbox->shared->Take(*event);
}

void ac_card_mailbox_free(ac_card_mailbox* mailbox) {
  mailbox->shared->Close();
  delete mailbox;
}

uint32_t ac_card_bell_count() { return TheBell().count; }

void ac_card_bell_await(uint32_t seen, int32_t milliseconds) {
  Bell& bell = TheBell();
  std::unique_lock lock(bell.mutex);
  bell.rung.wait_for(lock, std::chrono::milliseconds(milliseconds),
                     [&] { return bell.count != seen; });
}

void ac_card_bell_ring() {
  Bell& bell = TheBell();
  {
    const std::lock_guard lock(bell.mutex);
    ++bell.count;
  }
  bell.rung.notify_all();
}
