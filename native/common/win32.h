// What every family needs on Windows. Text is UTF-8 on our side, and UTF-16 on the system's.
#pragma once

#include <windows.h>
// windows.h must come first.
#include <objbase.h>

#include <cstdio>

#include "common/status.h"

namespace airchain {

inline std::wstring ToWide(std::string_view text) {
  std::wstring wide(text.size(), L'\0');
  wide.resize(MultiByteToWideChar(CP_UTF8, 0, text.data(), int(text.size()), wide.data(),
                                  int(wide.size())));
  return wide;
}

inline std::string ToUtf8(std::wstring_view wide) {
  std::string text(3 * wide.size(), '\0');
  text.resize(WideCharToMultiByte(CP_UTF8, 0, wide.data(), int(wide.size()), text.data(),
                                  int(text.size()), nullptr, nullptr));
  return text;
}

// The system's words for a result, if it has any, and its number.
inline std::string DescribeResult(HRESULT result) {
  wchar_t words[256];
  const DWORD flags =
      FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS | FORMAT_MESSAGE_MAX_WIDTH_MASK;
  const DWORD code = HRESULT_FACILITY(result) == FACILITY_WIN32 ? HRESULT_CODE(result) : result;
  std::string text = ToUtf8({words, FormatMessageW(flags, nullptr, code, 0, words, 256, nullptr)});
  text.erase(text.find_last_not_of(" .\r\n") + 1);
  char number[16];
  std::snprintf(number, sizeof number, "0x%08lX", static_cast<unsigned long>(result));
  return text.empty() ? number : text + ", " + number;
}

inline std::string DescribeLastError() {
  const DWORD error = GetLastError();
  return DescribeResult(HRESULT_FROM_WIN32(error));
}

// Puts the calling thread in COM's multithreaded apartment, unless its owner has chosen another.
// It never leaves: the threads are not ours, and COM must not be called while one is ending. The
// apartment is held open too, so that an object outlives the thread that made it.
inline void JoinApartment() {
  static const HRESULT held = [] {
    CO_MTA_USAGE_COOKIE cookie;
    return CoIncrementMTAUsage(&cookie);
  }();
  thread_local bool joined = false;
  if (joined) return;
  const HRESULT result = FAILED(held) ? held : CoInitializeEx(nullptr, COINIT_MULTITHREADED);
  joined = SUCCEEDED(result) || result == RPC_E_CHANGED_MODE;
  if (!joined) throw Error(AC_ERROR_FAILED, "COM won't start: " + DescribeResult(result));
}

}  // namespace airchain
