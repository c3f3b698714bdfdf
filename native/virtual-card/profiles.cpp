// A device's two profiles. In half duplex it can't capture and play at once.
#include "virtual-card/settings.h"

namespace airchain::card {
namespace {

Ref<IProfileIterator> Iterate(std::shared_ptr<Unit> unit, std::vector<Ref<IProfile>> profiles) {
  return Make<ListIterator<IProfileIterator, IProfile>>(std::move(unit), std::move(profiles)).get();
}

class Profile : public Part<IProfile> {
 public:
  Profile(std::shared_ptr<Unit> unit, uint32_t id, Ref<IProfileCallback> callback)
      : Part(std::move(unit)), id_(id), callback_(std::move(callback)) {}

  Result QueryInterface(IidArgument iid, void** out) override {
    if (!SameIid(iid, IProfileAttributes::kId)) return Part::QueryInterface(iid, out);
    return MakeAttributes(unit_, id_)->QueryInterface(iid, out);
  }
  Result GetDevice(IDevice** device) override { return Give(device, MakeDevice(unit_)); }
  Result IsActive(Bool* active) override { return Give(active, ActiveProfile(*unit_) == id_); }
  Result SetActive() override {
    if (ActiveProfile(*unit_) == id_) return kOk;
    if (callback_) callback_->ProfileChanging(this, false);
    unit_->rack->device(unit_->index).settings[AC_VIRTUAL_HALF_DUPLEX] = id_ == kHalfDuplex;
    if (callback_) callback_->ProfileActivated(this);
    return kOk;
  }
  Result GetPeers(IProfileIterator** peers) override { return Give(peers, Iterate(unit_, {})); }

 private:
  const uint32_t id_;
  const Ref<IProfileCallback> callback_;
};

class Manager : public Part<IProfileManager> {
 public:
  using Part::Part;
  Result GetProfiles(IProfileIterator** iterator) override {
    return Give(iterator, Iterate(unit_, {Describe(kFullDuplex), Describe(kHalfDuplex)}));
  }
  Result GetProfile(uint32_t id, IProfile** profile) override {
    return id == kFullDuplex || id == kHalfDuplex ? Give(profile, Describe(id)) : kInvalidArgument;
  }
  Result SetCallback(IProfileCallback* callback) override {
    const std::lock_guard lock(mutex_);
    callback_ = callback;
    return kOk;
  }

 private:
  Ref<IProfile> Describe(uint32_t id) {
    const std::lock_guard lock(mutex_);
    return Make<Profile>(unit_, id, callback_).get();
  }

  std::mutex mutex_;
  Ref<IProfileCallback> callback_;
};

}  // namespace

Ref<Unknown> MakeProfileManager(std::shared_ptr<Unit> unit) {
  return Make<Manager>(std::move(unit))->unknown();
}

}  // namespace airchain::card
