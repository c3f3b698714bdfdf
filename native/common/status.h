// Exceptions inside the shim, and the guard that keeps them from crossing its C interface.
#pragma once

#include <new>
#include <stdexcept>
#include <string>
#include <string_view>

#include "include/base.h"

namespace airchain {

class Error : public std::runtime_error {
 public:
  Error(ac_code code, const std::string& message) : std::runtime_error(message), code(code) {}
  const ac_code code;
};

inline void Require(bool condition, const char* message) {
  if (!condition) throw Error(AC_ERROR_INVALID, message);
}

// Copies text into a struct's fixed field, cut to fit.
template <size_t size>
void CopyText(char (&field)[size], const char* text) {
  const size_t length = std::string_view(text ? text : "").copy(field, size - 1);
  field[length] = '\0';
}

// Runs the body of a C function. A throw fills `status` and gives a zero result.
template <typename Body>
auto Guard(ac_status* status, Body&& body) noexcept -> decltype(body()) {
  const auto fail = [status](ac_code code, const char* message) {
    status->code = code;
    CopyText(status->message, message);
  };
  try {
    return body();
  } catch (const Error& error) {
    fail(error.code, error.what());
  } catch (const std::bad_alloc&) {
    fail(AC_ERROR_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    fail(AC_ERROR_FAILED, error.what());
  } catch (...) {
    fail(AC_ERROR_FAILED, "unknown native exception");
  }
  return decltype(body())();
}

}  // namespace airchain
