// ArrayBuffers over native memory that say when nothing can reach it through them any more.
//
// Detaching a buffer is not enough: a script may have transferred it, or given it to a read or a
// write that is still under way. Only V8 knows when the last user has gone, and it tells Node-API
// and not Deno's FFI. So this library is also a Node-API module, whose export is one function.
#include <atomic>

#include "common/status.h"
#include "include/pixels.h"
#include "pixels/host.h"

struct ac_view {
  void* const memory;
  const size_t size;
  std::atomic<bool> in_use{false};
};

namespace {

// Node-API's handles are all opaque pointers, and each call gives 0 for success.
using Opaque = void*;

// Looked up and not linked, since other programs load this library with the virtual card.
template <typename... Arguments>
bool NodeApi(const char* name, Arguments... arguments) {
  const auto call = reinterpret_cast<int (*)(Arguments...)>(airchain::HostFunction(name));
  return call && call(arguments...) == 0;
}

// Any thread: the buffer may have gone to a worker, or be left to the collector.
void Unused(Opaque, void*, void* view) { static_cast<ac_view*>(view)->in_use = false; }

Opaque BufferOf(Opaque env, Opaque call) {
  size_t count = 1;
  Opaque argument = nullptr, buffer = nullptr;
  uint64_t address = 0;
  bool exact = false;
  if (!NodeApi("napi_get_cb_info", env, call, &count, &argument, nullptr, nullptr) ||
      !NodeApi("napi_get_value_bigint_uint64", env, argument, &address, &exact)) {
    return nullptr;
  }
  auto* const view = reinterpret_cast<ac_view*>(address);
  view->in_use = NodeApi("napi_create_external_arraybuffer", env, view->memory, view->size, &Unused,
                         static_cast<void*>(view), &buffer);
  return buffer;
}

}  // namespace

AC_API Opaque napi_register_module_v1(Opaque env, Opaque) {
  Opaque function = nullptr;
  NodeApi("napi_create_function", env, "", size_t{0}, &BufferOf, nullptr, &function);
  return function;
}

ac_view* ac_view_new(void* memory, uint64_t size, ac_status* status) {
  return airchain::Guard(status, [&] { return new ac_view{memory, size}; });
}

bool ac_view_end(ac_view* view) {
  if (view->in_use) return false;
  delete view;
  return true;
}
