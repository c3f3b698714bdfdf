// What is particular to macOS. This file has never been built.
#pragma once

#include <CoreFoundation/CFString.h>

#include <string>

#include "decklink/com/platform_posix.h"

namespace airchain::com {

using Count = uint32_t;
using String = CFStringRef;

// The bundle's executable, which dlopen takes as it does any library.
constexpr char kInstalledDriver[] = "/Library/Frameworks/DeckLinkAPI.framework/DeckLinkAPI";

// Text is UTF-8 on our side. Whoever receives a string from a method releases it.
inline String NewString(const std::string& text) {
  return CFStringCreateWithCString(nullptr, text.c_str(), kCFStringEncodingUTF8);
}

inline std::string ReadString(String text) {
  if (!text) return "";
  std::string bytes(3 * CFStringGetLength(text) + 1, '\0');
  const bool read = CFStringGetCString(text, bytes.data(), bytes.size(), kCFStringEncodingUTF8);
  return read ? bytes.c_str() : "";
}

inline void FreeString(String text) {
  if (text) CFRelease(text);
}

}  // namespace airchain::com
