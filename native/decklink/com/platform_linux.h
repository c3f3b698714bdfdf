// What is particular to Linux.
#pragma once

#include <cstdlib>
#include <string>

#include "decklink/com/platform_posix.h"

namespace airchain::com {

using Count = unsigned long;
using String = const char*;

constexpr char kInstalledDriver[] = "libDeckLinkAPI.so";

// Text is UTF-8 on our side. Whoever receives a string from a method frees it.
inline String NewString(const std::string& text) { return strdup(text.c_str()); }
inline std::string ReadString(String text) { return text ? text : ""; }
inline void FreeString(String text) { std::free(const_cast<char*>(text)); }

}  // namespace airchain::com
