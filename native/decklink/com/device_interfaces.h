// The interfaces that find, describe and set up devices.
#pragma once

#include "decklink/com/constants.h"
#include "decklink/com/object.h"

namespace airchain::com {

struct IDevice : Unknown {
  static constexpr Iid kId = MakeIid(0xC418FBDD058748ED, 0x8FE5640F0A14AF91);
  virtual Result GetModelName(String* name) = 0;
  virtual Result GetDisplayName(String* name) = 0;
};

struct IIterator : Unknown {
  static constexpr Iid kId = MakeIid(0x50FB36CD30634B73, 0xBDBB958087F2D8BA);
  virtual Result Next(IDevice** device) = 0;
};

struct IAPIInformation : Unknown {
  static constexpr Iid kId = MakeIid(0x7BEA3C68730D4322, 0xAF348A7152B532A4);
  virtual Result GetFlag(uint32_t id, Bool* value) = 0;
  virtual Result GetInt(uint32_t id, int64_t* value) = 0;
  virtual Result GetFloat(uint32_t id, double* value) = 0;
  virtual Result GetString(uint32_t id, String* value) = 0;
};

struct IProfileAttributes : Unknown {
  static constexpr Iid kId = MakeIid(0x17D4BF8E4911473A, 0x80A0731CF6FF345B);
  virtual Result GetFlag(uint32_t id, Bool* value) = 0;
  virtual Result GetInt(uint32_t id, int64_t* value) = 0;
  virtual Result GetFloat(uint32_t id, double* value) = 0;
  virtual Result GetString(uint32_t id, String* value) = 0;
};

struct IStatus : Unknown {
  static constexpr Iid kId = MakeIid(0x5F558200402849BC, 0xBEACDB3FA4A96E46);
  virtual Result GetFlag(uint32_t id, Bool* value) = 0;
  virtual Result GetInt(uint32_t id, int64_t* value) = 0;
  virtual Result GetFloat(uint32_t id, double* value) = 0;
  virtual Result GetString(uint32_t id, String* value) = 0;
  virtual Result GetBytes(uint32_t id, void* bytes, uint32_t* size) = 0;
};

struct IConfiguration : Unknown {
  static constexpr Iid kId = MakeIid(0x912F634B2D4E40A4, 0x8AAB8D80B73F1289);
  virtual Result SetFlag(uint32_t id, Bool value) = 0;
  virtual Result GetFlag(uint32_t id, Bool* value) = 0;
  virtual Result SetInt(uint32_t id, int64_t value) = 0;
  virtual Result GetInt(uint32_t id, int64_t* value) = 0;
  virtual Result SetFloat(uint32_t id, double value) = 0;
  virtual Result GetFloat(uint32_t id, double* value) = 0;
  virtual Result SetString(uint32_t id, String value) = 0;
  virtual Result GetString(uint32_t id, String* value) = 0;
  virtual Result WriteConfigurationToPreferences() = 0;
};

struct IDeviceNotificationCallback : Unknown {
  static constexpr Iid kId = MakeIid(0x4997053B0ADF4CC8, 0xAC707A50C4BE728F);
  virtual Result DeckLinkDeviceArrived(IDevice* device) = 0;
  virtual Result DeckLinkDeviceRemoved(IDevice* device) = 0;
};

struct IDiscovery : Unknown {
  static constexpr Iid kId = MakeIid(0xCDBF631CBC7645FA, 0xB44DC55059BC6101);
  virtual Result InstallDeviceNotifications(IDeviceNotificationCallback* callback) = 0;
  virtual Result UninstallDeviceNotifications() = 0;
};

struct INotificationCallback : Unknown {
  static constexpr Iid kId = MakeIid(0xB002A1EC070D4288, 0x8289BD5D36E5FF0D);
  virtual Result Notify(uint32_t topic, uint64_t first, uint64_t second) = 0;
};

struct INotification : Unknown {
  static constexpr Iid kId = MakeIid(0xB85DF4C8BDF547C1, 0x806428162EBDD4EB);
  virtual Result Subscribe(uint32_t topic, INotificationCallback* callback) = 0;
  virtual Result Unsubscribe(uint32_t topic, INotificationCallback* callback) = 0;
};

struct IProfileIterator;

struct IProfile : Unknown {
  static constexpr Iid kId = MakeIid(0x16093466674A432B, 0x9DA01AC2C5A8241C);
  virtual Result GetDevice(IDevice** device) = 0;
  virtual Result IsActive(Bool* active) = 0;
  virtual Result SetActive() = 0;
  virtual Result GetPeers(IProfileIterator** peers) = 0;
};

struct IProfileIterator : Unknown {
  static constexpr Iid kId = MakeIid(0x29E5A8C08BE446EB, 0x93AC31DAAB5B7BF2);
  virtual Result Next(IProfile** profile) = 0;
};

struct IProfileCallback : Unknown {
  static constexpr Iid kId = MakeIid(0xA4F9341E97AA4E04, 0x893515F809898CEA);
  virtual Result ProfileChanging(IProfile* profile, Bool stops_streams) = 0;
  virtual Result ProfileActivated(IProfile* profile) = 0;
};

struct IProfileManager : Unknown {
  static constexpr Iid kId = MakeIid(0x30D4142939984B6D, 0x84F878C94A797C6E);
  virtual Result GetProfiles(IProfileIterator** iterator) = 0;
  virtual Result GetProfile(uint32_t id, IProfile** profile) = 0;
  virtual Result SetCallback(IProfileCallback* callback) = 0;
};

}  // namespace airchain::com
