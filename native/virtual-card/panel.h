#pragma once

#include "virtual-card/rack.h"

namespace airchain::card {

// The rack that this thread last chose, once, and otherwise the one that the environment names.
std::shared_ptr<Rack> TakeChosenRack();

}  // namespace airchain::card
