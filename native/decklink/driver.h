// Reaching the driver, which each platform does in its own file, and making calls into it.
#pragma once

#include <cstdio>

#include "common/status.h"
#include "decklink/com/device_interfaces.h"

namespace airchain::decklink {

using namespace com;

// `library` is a file, or empty for the installed driver. Each throws AC_ERROR_NOT_FOUND if there
// is no such driver, and gives null if it won't make the object. A driver stays loaded for good.
Ref<IIterator> CreateIterator(const std::string& library);
Ref<IDiscovery> CreateDiscovery(const std::string& library);
Ref<IAPIInformation> CreateInformation(const std::string& library);

// Makes the calling thread fit to use COM. It may be called any number of times.
void PrepareThread();

// Runs the body of a C function that uses the driver.
template <class Body>
auto Call(ac_status* status, Body&& body) noexcept {
  return Guard(status, [&] {
    PrepareThread();
    return body();
  });
}

// The same for one that can't report a failure.
template <class Body>
auto Call(Body&& body) noexcept {
  ac_status ignored;
  return Call(&ignored, body);
}

// Throws unless the driver's `method` succeeded.
inline void Check(Result result, const char* method) {
  if (result >= 0) return;
  const auto fail = [method](ac_code code, const char* name) {
    throw Error(code, std::string(method) + " gave " + name);
  };
  if (result == kAccessDenied) fail(AC_ERROR_BUSY, "E_ACCESSDENIED");
  if (result == kInvalidArgument) fail(AC_ERROR_INVALID, "E_INVALIDARG");
  if (result == kOutOfMemory) fail(AC_ERROR_MEMORY, "E_OUTOFMEMORY");
  if (result == kNotImplemented) fail(AC_ERROR_UNSUPPORTED, "E_NOTIMPL");
  char number[16];
  std::snprintf(number, sizeof number, "0x%08X", unsigned(result));
  fail(AC_ERROR_FAILED, result == kFail ? "E_FAIL" : number);
}

// Calls a method of an interface in either generation, and throws if it fails.
#define AC_CHECKED(either, method, ...) \
  Check((either)([&](auto* it) { return it->method(__VA_ARGS__); }), #method)

template <class Interface>
Interface Needed(Interface found, const char* what) {
  if (!found) throw Error(AC_ERROR_UNSUPPORTED, std::string("it has no ") + what);
  return found;
}

}  // namespace airchain::decklink
