// The driver's exports on Linux.
#include "decklink/com/device_interfaces.h"
#include "decklink/com/frame_interfaces.h"
#include "include/base.h"
#include "virtual-card/entry_points.h"

using namespace airchain::card;
using namespace airchain::com;

namespace {

template <class Interface>
void* As(const Ref<Unknown>& object) {
  return Query<Interface>(object.get()).Detach();
}

}  // namespace

AC_API void* CreateDeckLinkIteratorInstance_0004() { return As<IIterator>(NewIterator()); }
AC_API void* CreateDeckLinkDiscoveryInstance_0003() { return As<IDiscovery>(NewDiscovery()); }
AC_API void* CreateDeckLinkAPIInformationInstance_0001() {
  return As<IAPIInformation>(NewInformation());
}
AC_API void* CreateVideoConversionInstance_0002() {
  return As<IVideoConversion<Current>>(NewConversion());
}
AC_API void* CreateVideoConversionInstance_0001() {
  return As<IVideoConversion<Legacy>>(NewConversion());
}
AC_API void* CreateVideoFrameAncillaryPacketsInstance_0002() {
  return As<IVideoFrameAncillaryPackets<Current>>(NewPackets());
}
AC_API void* CreateVideoFrameAncillaryPacketsInstance_0001() {
  return As<IVideoFrameAncillaryPackets<Legacy>>(NewPackets());
}
