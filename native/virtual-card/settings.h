// What a device says about itself, and what can be set: attributes, status and configuration.
#pragma once

#include "decklink/com/device_interfaces.h"
#include "virtual-card/rack.h"

namespace airchain::card {

constexpr const char* kModelName = "Airchain Virtual DeckLink";
constexpr uint32_t kFullDuplex = Code("1dfd");
constexpr uint32_t kHalfDuplex = Code("1dhd");

std::string DisplayName(const Unit& unit);
uint32_t ActiveProfile(const Unit& unit);

// Gives a unit the configuration that was last saved.
void LoadConfiguration(Unit& unit);
uint32_t InputConnector(const Unit& unit);

Ref<Unknown> MakeAttributes(std::shared_ptr<Unit> unit, uint32_t profile);
Ref<Unknown> MakeConfiguration(std::shared_ptr<Unit> unit);
// It answers as IDeckLinkStatus and as IDeckLinkNotification.
Ref<Unknown> MakeStatus(std::shared_ptr<Unit> unit);
Ref<Unknown> MakeProfileManager(std::shared_ptr<Unit> unit);

// An IDeckLink object for the unit.
Ref<IDevice> MakeDevice(std::shared_ptr<Unit> unit);
// Null unless the object is one of those.
std::shared_ptr<Unit> UnitOf(Unknown* device);
Ref<IIterator> MakeIterator(const std::shared_ptr<Rack>& rack);
Ref<IDiscovery> MakeDiscovery(const std::shared_ptr<Rack>& rack);

}  // namespace airchain::card
