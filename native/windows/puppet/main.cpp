// Reads commands, one a line with tabs between the words, and answers each on a line that starts
// with "= ". Wine's own remarks go between those, so each belongs to the command that caused it.
#include <filesystem>
#include <fstream>
#include <iostream>
#include <map>

#include "windows/puppet/puppet.h"

namespace puppet {
namespace {

std::map<std::string, Command>& Commands() {
  static std::map<std::string, Command> commands;
  return commands;
}

std::vector<HMODULE> modules;

const bool kReady = Define("ready", [](const Words&) { return "null"; });

// load PATH FLAGS SYMBOL...: loads a DLL as ffi/library.ts does, and gives the symbols it lacks.
const bool kLoad = Define("load", [](const Words& words) -> std::string {
  const HMODULE module = LoadLibraryExW(ToWide(words[0]).c_str(), nullptr, std::stoi(words[1]));
  if (!module) throw Error(AC_ERROR_NOT_FOUND, DescribeLastError());
  modules.push_back(module);
  Json missing;
  for (size_t i = 2; i < words.size(); ++i) {
    if (!GetProcAddress(module, words[i].c_str())) missing.Text(nullptr, words[i]);
  }
  return missing;
});

}  // namespace

bool Define(const char* name, Command command) { return Commands().emplace(name, command).second; }

void* Find(const char* name) {
  for (const HMODULE module : modules) {
    if (const auto found = GetProcAddress(module, name)) return reinterpret_cast<void*>(found);
  }
  throw Error(AC_ERROR_NOT_FOUND, std::string("no DLL has ") + name);
}

std::vector<uint8_t> ReadBytes(const std::string& path) {
  const std::filesystem::path wide = ToWide(path);
  std::vector<uint8_t> bytes(std::filesystem::file_size(wide));
  std::ifstream(wide, std::ios::binary).read(reinterpret_cast<char*>(bytes.data()), bytes.size());
  return bytes;
}

void WriteBytes(const std::string& path, const void* bytes, size_t size) {
  std::ofstream file(std::filesystem::path(ToWide(path)), std::ios::binary);
  Require(bool(file.write(static_cast<const char*>(bytes), size)), "a file can't be written");
}

Json& Json::Raw(const char* name, const std::string& json) {
  named_ = name != nullptr;
  items_ += (items_.empty() ? "" : ",") + (name ? Quoted(name) + ":" : "") + json;
  return *this;
}

Json& Json::Number(const char* name, double value) {
  std::ostringstream text;
  text.precision(17);
  text << value;
  return Raw(name, text.str());
}

std::string Json::Quoted(const std::string& text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += uint8_t(c) < ' ' ? ' ' : c;
  }
  return quoted + '"';
}

}  // namespace puppet

int main() {
  using namespace puppet;
  // A crash must end the program, and not wait for someone to close a window.
  SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);
  for (std::string line; std::getline(std::cin, line);) {
    std::istringstream stream(line + '\t');
    std::string name;
    std::getline(stream, name, '\t');
    Words words;
    for (std::string word; std::getline(stream, word, '\t');) words.push_back(word);
    ac_status status{};
    const std::string result = Guard(&status, [&] { return Commands().at(name)(words); });
    Json answer;
    status.code == AC_OK ? answer.Raw("result", result)
                         : answer.Number("code", status.code).Text("message", status.message);
    std::cout << "\n= " + std::string(answer) + "\n" << std::flush;
  }
}
