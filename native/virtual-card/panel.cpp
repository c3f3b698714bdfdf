// The back panel that include/virtual_card.h declares.
#include "virtual-card/panel.h"

#include "common/per_thread.h"
#include "common/status.h"
#include "virtual-card/settings.h"
#include "virtual-card/tap.h"

using namespace airchain;
using namespace airchain::card;

struct ac_virtual_panel {
  std::shared_ptr<Unit> unit;
  bool tapped = false;
};

namespace {
std::shared_ptr<Rack>& Chosen() { return PerThread<std::shared_ptr<Rack>>(); }
}  // namespace

std::shared_ptr<Rack> card::TakeChosenRack() {
  return Chosen() ? std::exchange(Chosen(), nullptr) : Rack::Open("");
}

void ac_virtual_choose_rack(const char* name, ac_status* status) {
  Guard(status, [&] { Chosen() = Unit(Rack::Open(name), 0).rack; });
}

ac_virtual_panel* ac_virtual_panel_open(int32_t index, ac_status* status) {
  return Guard(status, [&] {
    auto rack = TakeChosenRack();
    if (index < 0 || index >= kDevices) throw Error(AC_ERROR_NOT_FOUND, "no such device");
    return new ac_virtual_panel{std::make_shared<Unit>(std::move(rack), index)};
  });
}

ac_virtual_panel* ac_virtual_panel_of(void* device, ac_status* status) {
  return Guard(status, [&] {
    auto unit = UnitOf(static_cast<Unknown*>(device));
    Require(unit != nullptr, "this is not a virtual device");
    return new ac_virtual_panel{std::move(unit)};
  });
}

void ac_virtual_panel_free(ac_virtual_panel* panel) {
  if (panel->tapped) panel->unit->tap->Clear();
  delete panel;
}

double ac_virtual_get(ac_virtual_panel* panel, ac_virtual_setting setting) {
  const Unit& unit = *panel->unit;
  if (setting == AC_VIRTUAL_STEPPED) return unit.stepped;
  if (setting == AC_VIRTUAL_INPUT_STEPPED) return unit.input_stepped;
  if (setting == AC_VIRTUAL_OBJECTS) return unit.rack->objects;
  return unsigned(setting) < kSharedSettings ? unit.Get(setting) : 0;
}

void ac_virtual_set(ac_virtual_panel* panel, ac_virtual_setting setting, double value) {
  Unit& unit = *panel->unit;
  if (setting == AC_VIRTUAL_STEPPED) unit.stepped = value != 0;
  if (unsigned(setting) < kSharedSettings) unit.rack->device(unit.index).settings[setting] = value;
}

void ac_virtual_reset(ac_virtual_panel* panel) { panel->unit->rack->Reset(panel->unit->index); }

void ac_virtual_tap(ac_virtual_panel* panel, bool on) {
  panel->tapped = true;
  panel->unit->tap->Switch(on);
}

void* ac_virtual_tap_take(ac_virtual_panel* panel) {
  Frame* frame = panel->unit->tap->Take().Detach();
  return frame ? frame->unknown() : nullptr;
}
