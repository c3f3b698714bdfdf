// What DeckLink's imitation of COM has in common on Linux and macOS.
#pragma once

#include <cstdint>
#include <cstring>

// The driver's interfaces end in a virtual destructor, which takes two slots that nobody calls.
#define AC_COM_DESTRUCTOR_SLOTS    \
  virtual void DestructorSlot() {} \
  virtual void DeletingDestructorSlot() {}

namespace airchain::com {

using Result = int32_t;
using Bool = bool;
using Long = long;

struct Iid {
  uint8_t bytes[16];
};
using IidArgument = Iid;

constexpr Result kOk = 0;
constexpr Result kFalse = 1;
constexpr Result kUnexpected = Result(0x8000FFFF);
constexpr Result kNotImplemented = Result(0x80000001);
constexpr Result kOutOfMemory = Result(0x80000002);
constexpr Result kInvalidArgument = Result(0x80000003);
constexpr Result kNoInterface = Result(0x80000004);
constexpr Result kBadPointer = Result(0x80000005);
constexpr Result kFail = Result(0x80000008);
constexpr Result kAccessDenied = Result(0x80000009);

// Takes the two halves of an ID as it is printed.
constexpr Iid MakeIid(uint64_t high, uint64_t low) {
  Iid iid{};
  for (int i = 0; i < 8; i++) {
    iid.bytes[i] = uint8_t(high >> (56 - 8 * i));
    iid.bytes[8 + i] = uint8_t(low >> (56 - 8 * i));
  }
  return iid;
}

inline bool SameIid(const Iid& a, const Iid& b) { return std::memcmp(&a, &b, sizeof a) == 0; }

}  // namespace airchain::com
