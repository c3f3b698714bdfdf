// Holding and implementing COM objects.
#pragma once

#include <atomic>
#include <tuple>
#include <type_traits>
#include <utility>

#include "decklink/com/platform.h"

namespace airchain::com {

// Driver versions, as the API information gives them.
constexpr uint32_t DriverVersion(int major, int minor) { return major << 24 | minor << 16; }

// The two generations of the video interfaces. A newer driver also answers to the older IDs.
struct Current {
  static constexpr uint32_t kSince = DriverVersion(14, 3);
};
struct Legacy {
  static constexpr uint32_t kSince = 0;
};
template <class G>
constexpr bool kIsCurrent = std::is_same_v<G, Current>;

struct Unknown {
  static constexpr Iid kId = MakeIid(0, 0xC000000000000046);
  static constexpr uint32_t kSince = 0;  // the first driver that has the interface
  using Extends = Unknown;
  virtual Result QueryInterface(IidArgument iid, void** out) = 0;
  virtual Count AddRef() = 0;
  virtual Count Release() = 0;
};

// One counted reference.
template <class T>
class Ref {
 public:
  Ref() = default;
  Ref(T* object) : object_(object) {
    if (object_) object_->AddRef();
  }
  Ref(const Ref& other) : Ref(other.object_) {}
  Ref(Ref&& other) noexcept : object_(other.Detach()) {}
  Ref& operator=(Ref other) noexcept {
    std::swap(object_, other.object_);
    return *this;
  }
  ~Ref() {
    if (object_) object_->Release();
  }

  T* get() const { return object_; }
  T* operator->() const { return object_; }
  T& operator*() const { return *object_; }
  explicit operator bool() const { return object_ != nullptr; }
  // For an out parameter, whose reference this takes over.
  T** Receive() {
    *this = Ref();
    return &object_;
  }
  // Hands the reference to the caller.
  T* Detach() { return std::exchange(object_, nullptr); }

 private:
  T* object_ = nullptr;
};

template <class T, class... Arguments>
Ref<T> Make(Arguments&&... arguments) {
  Ref<T> made;
  *made.Receive() = new T(std::forward<Arguments>(arguments)...);
  return made;
}

// Another interface of an object, or nothing.
template <class T, class From>
Ref<T> Query(From* object) {
  void* found = nullptr;
  Ref<T> result;
  if (object && object->QueryInterface(T::kId, &found) == kOk) {
    *result.Receive() = static_cast<T*>(found);
  }
  return result;
}

// An interface in whichever generation the other side speaks.
template <template <class> class Interface>
struct Either {
  Ref<Interface<Current>> current;
  Ref<Interface<Legacy>> legacy;

  Either() = default;
  Either(Interface<Current>* object) : current(object) {}
  Either(Interface<Legacy>* object) : legacy(object) {}

  // Asks for the newer, and falls back to the older.
  template <class From>
  static Either Of(From* object) {
    Either either;
    either.current = Query<Interface<Current>>(object);
    if (!either.current) either.legacy = Query<Interface<Legacy>>(object);
    return either;
  }

  explicit operator bool() const { return current || legacy; }
  Unknown* unknown() const { return current ? static_cast<Unknown*>(current.get()) : legacy.get(); }
  // Runs one piece of code for both generations.
  template <class Call>
  auto operator()(Call&& call) const {
    return current ? call(current.get()) : call(legacy.get());
  }
  // The half that is of the same generation as `peer`.
  template <template <class> class Peer, class G>
  auto& For(Peer<G>*) {
    if constexpr (kIsCurrent<G>) {
      return current;
    } else {
      return legacy;
    }
  }
};

// Implements counting and QueryInterface for the listed interfaces. It starts with one reference.
template <class... Interfaces>
class Object : public Interfaces... {
 public:
  Result QueryInterface(IidArgument iid, void** out) override {
    if (!out) return kBadPointer;
    *out = nullptr;
    if (SameIid(iid, Unknown::kId)) *out = unknown();
    if (!*out && !(Offer<Interfaces>(this, iid, out) || ...)) return kNoInterface;
    AddRef();
    return kOk;
  }
  Count AddRef() override { return ++references_; }
  Count Release() override {
    const Count left = --references_;
    if (left == 0) delete this;
    return left;
  }
  Unknown* unknown() {
    return static_cast<std::tuple_element_t<0, std::tuple<Interfaces...>>*>(this);
  }

 protected:
  virtual ~Object() = default;
  // Lets an object pass for one from an older driver.
  virtual bool Knows(uint32_t /*since*/) const { return true; }

 private:
  template <class Interface>
  bool Offer(Interface* self, IidArgument iid, void** out) {
    if constexpr (std::is_same_v<Interface, Unknown>) {
      return false;
    } else if (SameIid(iid, Interface::kId) && Knows(Interface::kSince)) {
      *out = self;
      return true;
    } else {
      return Offer<typename Interface::Extends>(self, iid, out);
    }
  }

  std::atomic<Count> references_{1};
};

// Fills a method's out parameter.
template <class T, class Value>
Result Give(T* out, Value value) {
  if (!out) return kInvalidArgument;
  *out = T(value);
  return kOk;
}
template <class T, class Value>
Result Give(T** out, Ref<Value> value) {
  if (!out) return kInvalidArgument;
  *out = value.Detach();
  return *out ? kOk : kFalse;
}
inline Result GiveText(String* out, const std::string& text) {
  return out ? Give(out, NewString(text)) : kInvalidArgument;
}

// Reads and frees a string that a method gave.
inline std::string TakeString(String text) {
  std::string copy = ReadString(text);
  FreeString(text);
  return copy;
}

}  // namespace airchain::com
