// The objects that a program can ask the driver for. Each is null if the rack can't be opened.
#pragma once

#include "decklink/com/object.h"

namespace airchain::card {

com::Ref<com::Unknown> NewIterator();
com::Ref<com::Unknown> NewDiscovery();
com::Ref<com::Unknown> NewInformation();
com::Ref<com::Unknown> NewConversion();
com::Ref<com::Unknown> NewPackets();

}  // namespace airchain::card
