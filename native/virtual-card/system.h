// What the virtual card needs of the operating system: memory and locks shared between processes.
#pragma once

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace airchain::card {

// An exclusive right, which ends with this object or with its process, however that dies.
class Claim {
 public:
  virtual ~Claim() = default;
};

// Zeroed memory that only this user's processes can open. Pages cost nothing until committed.
class SharedMemory {
 public:
  // Throws if it can't be had. `if_alone` runs while no other process has it, or can get it.
  SharedMemory(const std::string& name, size_t size,
               const std::function<void(SharedMemory&)>& if_alone);
  ~SharedMemory();
  SharedMemory(const SharedMemory&) = delete;

  uint8_t* data() const { return data_; }
  // Makes a range safe to write. False if the system has no room.
  bool Commit(size_t offset, size_t size);
  // Gives a range's pages back. It then reads as zeros.
  void Discard(size_t offset, size_t size);
  // Null if anyone, in this process or another, holds that number.
  std::unique_ptr<Claim> TryClaim(int number);
  bool IsClaimed(int number) const;
  // Gives up this process's share. If it was the last, `keep` says whether the memory stays.
  void Leave(const std::function<bool()>& keep);
  // The names of this user's memory that no process has open, but that still takes room.
  static std::vector<std::string> Unused();

 private:
  std::string name_;
  size_t size_;
  intptr_t file_ = -1;
  uint8_t* data_ = nullptr;
};

// Sleeps until `word`, which may be in shared memory, is no longer `seen`. It may return early.
void AwaitChange(std::atomic<uint32_t>& word, uint32_t seen, int64_t most_flicks);
// Wakes those who wait for the word to change.
void Wake(std::atomic<uint32_t>& word);
inline void Ring(std::atomic<uint32_t>& word) {
  ++word;
  Wake(word);
}

// A folder for large files that only this user can open. Throws if it can't be had.
std::filesystem::path PrivateFolder();

}  // namespace airchain::card
