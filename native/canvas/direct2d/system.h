// Windows' headers, and checking what their calls give.
#pragma once

#include "common/win32.h"
// windows.h must come first.
#include <d2d1_1.h>
#include <d2d1effects.h>
#include <d3d11.h>
#include <dwrite_3.h>
#include <wincodec.h>
#include <wrl/client.h>

#include <algorithm>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

// These are left over from 16-bit pointers.
#undef near
#undef far

namespace airchain {

using Microsoft::WRL::ComPtr;

// The graphics device has gone, with all that was made on it: its driver was reset or replaced.
class DeviceLost : public Error {
 public:
  explicit DeviceLost(const std::string& message) : Error(AC_ERROR_FAILED, message) {}
};

inline void Check(HRESULT result, const char* call) {
  if (SUCCEEDED(result)) return;
  if (result == E_OUTOFMEMORY) throw std::bad_alloc();
  const std::string message = std::string(call) + " failed (" + DescribeResult(result) + ")";
  for (const HRESULT lost : {HRESULT(D2DERR_RECREATE_TARGET), HRESULT(DXGI_ERROR_DEVICE_REMOVED),
                             HRESULT(DXGI_ERROR_DEVICE_RESET), HRESULT(DXGI_ERROR_DEVICE_HUNG),
                             HRESULT(DXGI_ERROR_DRIVER_INTERNAL_ERROR)}) {
    if (result == lost) throw DeviceLost(message);
  }
  throw Error(AC_ERROR_FAILED, message);
}

// Calls a method, and throws if it fails.
#define AC_CALL(object, method, ...) Check((object)->method(__VA_ARGS__), #method)

// A callback that lives on the stack for one call, and so is not counted.
template <class Interface>
class Borrowed : public Interface {
 public:
  STDMETHODIMP QueryInterface(REFIID iid, void** out) noexcept override {
    *out = iid == __uuidof(IUnknown) || iid == __uuidof(Interface) ? this : nullptr;
    return *out ? S_OK : E_NOINTERFACE;
  }
  STDMETHODIMP_(ULONG) AddRef() noexcept override { return 1; }
  STDMETHODIMP_(ULONG) Release() noexcept override { return 1; }

  // Throws what a step threw.
  void Rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 protected:
  // No exception may pass through the system's code.
  template <class Step>
  HRESULT Try(Step&& step) noexcept {
    try {
      step();
    } catch (...) {
      failure_ = std::current_exception();
    }
    return failure_ ? E_FAIL : S_OK;
  }

 private:
  std::exception_ptr failure_;
};

}  // namespace airchain
