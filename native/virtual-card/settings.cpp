#include "virtual-card/settings.h"

#include <algorithm>

#include "virtual-card/feed.h"

namespace airchain::card {
namespace {

class Attributes : public Part<IProfileAttributes> {
 public:
  Attributes(std::shared_ptr<Unit> unit, uint32_t profile)
      : Part(std::move(unit)), profile_(profile) {}

  Result GetFlag(uint32_t id, Bool* value) override {
    switch (id) {
      case Code("keyi"):  // internal and external keying
      case Code("keye"):
      case Code("infd"):  // input format detection
      case Code("hrin"):  // a reference input
      case Code("hspt"):  // a serial port
      case Code("hdrm"):  // HDR and colour space metadata
      case Code("cmet"):
      case Code("HFRT"):  // high frame rate timecode
        return Give(value, true);
      case Code("dsho"):  // packets in the horizontal blanking, out and in
      case Code("dshi"):
        return Give(value, Knows(kNewestDriver));
      case Code("vioY"):  // packets need v210 frames
        return Give(value, false);
    }
    return kNotImplemented;
  }

  Result GetInt(uint32_t id, int64_t* value) override {
    const uint32_t profile = profile_ ? profile_ : ActiveProfile(*unit_);
    const std::pair<uint32_t, int64_t> values[] = {
        {Code("mach"), kMostChannels},
        {Code("nsbd"), 1},  // sub-devices, and the index among them
        {Code("subi"), 0},
        {Code("peid"), 0xA1C00000 + unit_->index},  // persistent, topological and group IDs
        {Code("toid"), 0xA1C10000 + unit_->index},
        {Code("dgid"), 0xA1C20000 + unit_->index},
        {Code("vocn"), kSdi},  // video connectors, out and in
        {Code("vicn"), kSdi | kOpticalSdi},
        {Code("aocn"), 1},  // sound connectors: embedded
        {Code("aicn"), 1},
        {Code("vios"), 3},  // capture and playback
        {Code("dccn"), 1},  // one RS-422 port
        {Code("dbus"), Code("pci ")},
        {Code("prid"), profile},
        {Code("dupx"), profile == kHalfDuplex ? Code("dxha") : Code("dxfu")},
        {Code("mprf"), 1},           // the least preroll, in frames
        {Code("sudr"), 0x60000000},  // PQ and HLG
    };
    for (const auto& [known, answer] : values) {
      if (known == id) return Give(value, answer);
    }
    return kNotImplemented;
  }

  Result GetFloat(uint32_t, double*) override { return kNotImplemented; }

  Result GetString(uint32_t id, String* value) override {
    if (id == Code("vndr")) return GiveText(value, "Airchain");
    if (id == Code("mdln")) return GiveText(value, kModelName);
    if (id == Code("dspn")) return GiveText(value, DisplayName(*unit_));
    if (id == Code("devh")) return GiveText(value, "virtual:" + std::to_string(unit_->index));
    return kNotImplemented;
  }

 private:
  const uint32_t profile_;  // 0 for whichever is active
};

// Only the input connector changes what the virtual card does. It checks and keeps the others.
struct Choice {
  uint32_t id;
  bool flag;
  int64_t first;  // the default
  int64_t second;
};
constexpr Choice kChoices[] = {
    {Code("vicn"), false, kSdi, kOpticalSdi},
    {Code("vocn"), false, kSdi, kSdi},
    {Code("aicn"), false, 1, 1},
    {Code("dcco"), false, 1, 1},                        // the deck's connector
    {Code("solc"), false, Code("lcsl"), Code("lcsl")},  // single link
    {Code("llvo"), true, 0, 1},                         // low latency
    {Code("smta"), true, 0, 1},                         // 3G level A
    {Code("444o"), true, 0, 1},
    {Code("pfpr"), true, 0, 1},  // 1080p as PsF, out and in
    {Code("cfpr"), true, 0, 1},
};
static_assert(std::size(kChoices) <= kSavedSettings);

class Configuration : public Part<IConfiguration> {
 public:
  using Part::Part;
  Result SetFlag(uint32_t id, Bool value) override { return Set(id, true, value ? 1 : 0); }
  Result GetFlag(uint32_t id, Bool* value) override { return Get(id, true, value); }
  Result SetInt(uint32_t id, int64_t value) override { return Set(id, false, value); }
  Result GetInt(uint32_t id, int64_t* value) override { return Get(id, false, value); }
  Result SetFloat(uint32_t, double) override { return kNotImplemented; }
  Result GetFloat(uint32_t, double*) override { return kNotImplemented; }
  Result SetString(uint32_t, String) override { return kNotImplemented; }
  Result GetString(uint32_t id, String* value) override {
    if (id != Code("disn")) return kNotImplemented;
    return GiveText(value, "VIRTUAL" + std::to_string(unit_->index));  // the serial number
  }
  Result WriteConfigurationToPreferences() override {
    for (size_t i = 0; i < std::size(kChoices); i++) {
      unit_->rack->device(unit_->index).saved[i] = unit_->configuration[i] - kChoices[i].first;
    }
    return kOk;
  }

 private:
  static size_t Find(uint32_t id, bool flag) {
    const auto same = [&](const Choice& choice) { return choice.id == id && choice.flag == flag; };
    return std::find_if(kChoices, std::end(kChoices), same) - kChoices;
  }
  Result Set(uint32_t id, bool flag, int64_t value) {
    const size_t i = Find(id, flag);
    if (i == std::size(kChoices)) return kNotImplemented;
    if (value != kChoices[i].first && value != kChoices[i].second) return kInvalidArgument;
    unit_->configuration[i] = value;
    return kOk;
  }
  template <class T>
  Result Get(uint32_t id, bool flag, T* value) {
    const size_t i = Find(id, flag);
    return i == std::size(kChoices) ? kNotImplemented : Give(value, unit_->configuration[i].load());
  }
};

class Status : public Part<IStatus, INotification> {
 public:
  using Part::Part;

  Result GetFlag(uint32_t id, Bool* value) override {
    const auto known = Read();
    return IsFlag(id) ? Give(value, known.at(id)) : kNotImplemented;
  }
  Result GetInt(uint32_t id, int64_t* value) override {
    const auto known = Read();
    return !IsFlag(id) && known.count(id) ? Give(value, known.at(id)) : kNotImplemented;
  }
  Result GetFloat(uint32_t, double*) override { return kNotImplemented; }
  Result GetString(uint32_t, String*) override { return kNotImplemented; }
  Result GetBytes(uint32_t, void*, uint32_t*) override { return kNotImplemented; }

  Result Subscribe(uint32_t topic, INotificationCallback* callback) override {
    if (!callback || (topic != kStatusChanged && topic != Code("pref"))) return kInvalidArgument;
    if (topic != kStatusChanged) return kOk;
    const std::lock_guard lock(mutex_);
    watchers_[callback].Start(
        [self = Ref<Status>(this), told = Ref(callback), last = Read()]() mutable {
          for (const auto& [id, value] : self->Read()) {
            if (std::exchange(last[id], value) != value) told->Notify(kStatusChanged, id, 0);
          }
          return 10 * kMillisecond;
        });
    return kOk;
  }
  Result Unsubscribe(uint32_t topic, INotificationCallback* callback) override {
    if (topic != kStatusChanged) return kOk;
    std::unique_lock lock(mutex_);
    const auto watcher = watchers_.extract(callback);
    lock.unlock();
    return watcher ? kOk : kInvalidArgument;
  }

 private:
  static bool IsFlag(uint32_t id) { return id == Code("visl") || id == Code("refl"); }

  std::map<uint32_t, int64_t> Read() {
    const SharedMemory& memory = unit_->rack->memory();
    const auto [mode, format] = DetectedSignal(*unit_);
    const bool playing = memory.IsClaimed(WriterClaim(unit_->index));
    const auto known = [](uint32_t code) { return code ? code : kUnknownMode; };
    return {
        {Code("visl"), mode != 0},
        {Code("refl"), !unit_->Is(AC_VIRTUAL_REFERENCE_LOST)},
        {Code("dvim"), known(mode)},
        {Code("dvff"), mode ? (format == kR210 ? kRgb444 : kYCbCr422) | kTenBits : 0},
        {Code("cvim"), known(unit_->input_mode)},
        {Code("cvip"), unit_->input_format},
        {Code("cvom"), known(playing ? unit_->rack->cable(unit_->index).mode.load() : 0)},
        {Code("busy"), int(memory.IsClaimed(InputClaim(unit_->index))) | playing << 1 |
                           memory.IsClaimed(WriterClaim(DeckCable(unit_->index))) << 2},
    };
  }

  std::mutex mutex_;
  std::map<INotificationCallback*, Loop> watchers_;
};

}  // namespace

std::string DisplayName(const Unit& unit) {
  return std::string(kModelName) + " (" + std::to_string(unit.index + 1) + ")";
}

uint32_t ActiveProfile(const Unit& unit) {
  return unit.Is(AC_VIRTUAL_HALF_DUPLEX) ? kHalfDuplex : kFullDuplex;
}

void LoadConfiguration(Unit& unit) {
  for (size_t i = 0; i < std::size(kChoices); i++) {
    unit.configuration[i] = kChoices[i].first + unit.rack->device(unit.index).saved[i];
  }
}

uint32_t InputConnector(const Unit& unit) { return uint32_t(unit.configuration[0]); }

Ref<Unknown> MakeAttributes(std::shared_ptr<Unit> unit, uint32_t profile) {
  return Make<Attributes>(std::move(unit), profile)->unknown();
}
Ref<Unknown> MakeConfiguration(std::shared_ptr<Unit> unit) {
  return Make<Configuration>(std::move(unit))->unknown();
}
Ref<Unknown> MakeStatus(std::shared_ptr<Unit> unit) {
  return Make<Status>(std::move(unit))->unknown();
}

}  // namespace airchain::card
