// Hot-plug and status notifications.
#include <functional>

#include "decklink/device.h"
#include "decklink/mailbox.h"

using namespace airchain::decklink;

struct ac_card_watch {
  std::function<void()> end;
};

namespace {

class Watcher : public Object<IDeviceNotificationCallback, INotificationCallback> {
 public:
  explicit Watcher(std::shared_ptr<Mailbox> mailbox) : mailbox_(std::move(mailbox)) {}

  Result DeckLinkDeviceArrived(IDevice* device) override { return Post(AC_CARD_ARRIVED, device); }
  Result DeckLinkDeviceRemoved(IDevice* device) override { return Post(AC_CARD_REMOVED, device); }
  Result Notify(uint32_t, uint64_t changed, uint64_t) override {
    Call([&] { mailbox_->Post(AC_CARD_STATUS, uint32_t(changed), 0, 1); });
    return kOk;
  }

 private:
  // The tag tells which arrival a removal undoes.
  Result Post(ac_card_event_kind kind, IDevice* device) {
    const auto tag = int64_t(reinterpret_cast<intptr_t>(device));
    Call([&] { mailbox_->Post({kind, 0, 0, tag, 0, new ac_card_device(device)}, 1000); });
    return kOk;
  }

  const std::shared_ptr<Mailbox> mailbox_;
};

}  // namespace

ac_card_watch* ac_card_watch_devices(const char* library, ac_card_mailbox* mailbox,
                                     ac_status* status) {
  return Call(status, [&] {
    const auto discovery = Needed(CreateDiscovery(library), "way to tell of new devices");
    const auto watcher = Make<Watcher>(mailbox->shared);
    Check(discovery->InstallDeviceNotifications(watcher.get()), "InstallDeviceNotifications");
    return new ac_card_watch{[discovery, watcher] { discovery->UninstallDeviceNotifications(); }};
  });
}

ac_card_watch* ac_card_watch_status(ac_card_device* device, ac_card_mailbox* mailbox,
                                    ac_status* status) {
  return Call(status, [&] {
    const auto notifier = Needed(Query<INotification>(device->device.get()), "status to watch");
    const auto watcher = Make<Watcher>(mailbox->shared);
    Check(notifier->Subscribe(kStatusChanged, watcher.get()), "Subscribe");
    return new ac_card_watch{
        [notifier, watcher] { notifier->Unsubscribe(kStatusChanged, watcher.get()); }};
  });
}

void ac_card_watch_free(ac_card_watch* watch) {
  Call(watch->end);
  delete watch;
}
