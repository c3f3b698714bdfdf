// Real COM, on 64-bit Windows, which has one calling convention. The types are spelt out, so that
// windows.h's macros stay out of the shared code. platform_windows.cpp holds them to the system's.
#pragma once

#include <cstdint>
#include <cstring>
#include <string>

#define AC_COM_DESTRUCTOR_SLOTS

namespace airchain::com {

using Result = int32_t;
using Bool = int32_t;
using Long = int32_t;
using Count = uint32_t;
using String = wchar_t*;  // a BSTR

// A GUID, whose first three fields are little-endian.
struct Iid {
  uint32_t first;
  uint16_t second, third;
  uint8_t bytes[8];
};
using IidArgument = const Iid&;

constexpr Result kOk = 0;
constexpr Result kFalse = 1;
constexpr Result kUnexpected = Result(0x8000FFFF);
constexpr Result kNotImplemented = Result(0x80004001);
constexpr Result kOutOfMemory = Result(0x8007000E);
constexpr Result kInvalidArgument = Result(0x80070057);
constexpr Result kNoInterface = Result(0x80004002);
constexpr Result kBadPointer = Result(0x80004003);
constexpr Result kFail = Result(0x80004005);
constexpr Result kAccessDenied = Result(0x80070005);

// Takes the two halves of an ID as it is printed.
constexpr Iid MakeIid(uint64_t high, uint64_t low) {
  Iid iid{uint32_t(high >> 32), uint16_t(high >> 16), uint16_t(high), {}};
  for (int i = 0; i < 8; i++) iid.bytes[i] = uint8_t(low >> (56 - 8 * i));
  return iid;
}

inline bool SameIid(const Iid& a, const Iid& b) { return std::memcmp(&a, &b, sizeof a) == 0; }

// Text is UTF-8 on our side. Whoever receives a string from a method frees it.
String NewString(const std::string& text);
std::string ReadString(String text);
void FreeString(String text);

// The driver's classes.
constexpr Iid kIteratorClass = MakeIid(0xBA6C6F446DA54DCE, 0x94AAEE2D1372A676);
constexpr Iid kInformationClass = MakeIid(0x263CA19FED09482E, 0x9F9D84005783A237);
constexpr Iid kDiscoveryClass = MakeIid(0x22FBFC338D07495C, 0xA5BFDAB5EA9B82DB);
constexpr Iid kConversionClass = MakeIid(0x89BA47BD1FE24D76, 0x9BFEDE85049C4987);
constexpr Iid kLegacyConversionClass = MakeIid(0x7DBBBB115B7B467D, 0xAEA4CEA468FD368C);
constexpr Iid kPacketsClass = MakeIid(0x6F47097EB3904650, 0xBCB6C4D52FAA1643);
constexpr Iid kLegacyPacketsClass = MakeIid(0xF891AD29D0C246E9, 0xA9264E2D0DD8CFAD);

// Between an Iid and the system's GUID, either way.
template <class To, class From>
To ConvertId(const From& from) {
  static_assert(sizeof(To) == sizeof(Iid) && sizeof(From) == sizeof(Iid));
  To to;
  std::memcpy(&to, &from, sizeof to);
  return to;
}

}  // namespace airchain::com
