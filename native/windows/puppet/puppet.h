// A program that does as it is told, and leaves all judging to tests/windows.
#pragma once

#include <functional>
#include <memory>
#include <sstream>
#include <utility>
#include <vector>

#include "common/win32.h"

namespace puppet {

using namespace airchain;

// A command takes words, and gives JSON.
using Words = std::vector<std::string>;
using Command = std::function<std::string(const Words&)>;
bool Define(const char* name, Command command);

// A function of one of the DLLs that the "load" command has loaded.
void* Find(const char* name);
#define AC(name) reinterpret_cast<decltype(&ac_##name)>(puppet::Find("ac_" #name))

// Stands for a call's last argument, and throws what the call reported when the statement ends.
struct Checked {
  ~Checked() noexcept(false) {
    if (status.code != AC_OK) throw Error(status.code, status.message);
  }
  operator ac_status*() { return &status; }
  ac_status status{};
};

std::vector<uint8_t> ReadBytes(const std::string& path);
void WriteBytes(const std::string& path, const void* bytes, size_t size);

// An input frame's time in 30000ths of a second, by each generation's interface that it has.
std::string StreamTimesOf(void* frame);

// A JSON object, or with no names an array.
class Json {
 public:
  Json& Raw(const char* name, const std::string& json);
  Json& Text(const char* name, const std::string& text) { return Raw(name, Quoted(text)); }
  Json& Number(const char* name, double value);
  operator std::string() const { return named_ ? "{" + items_ + "}" : "[" + items_ + "]"; }
  static std::string Quoted(const std::string& text);

 private:
  std::string items_;
  bool named_ = false;
};

}  // namespace puppet
