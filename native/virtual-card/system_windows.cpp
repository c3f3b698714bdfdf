// Windows: a named section of the paging file, and locks on a small file. A section ends with its
// last user, so that file also holds what is kept between programs.
#include "common/win32.h"
#include "decklink/com/timing.h"
#include "virtual-card/system.h"
// windows.h must come first.
#include <shlobj.h>

#include <algorithm>
#include <map>

namespace airchain::card {
namespace {

// Each lock is one byte. Every user shares kPresence, and kDoor orders their arrivals.
enum : int { kDoor, kPresence, kFirstClaim };

struct Closer {
  void operator()(HANDLE handle) const { CloseHandle(handle); }
};
using Handle = std::unique_ptr<void, Closer>;

Handle OpenFile(const std::filesystem::path& path) {
  const HANDLE file = CreateFileW(path.c_str(), GENERIC_READ | GENERIC_WRITE,
                                  FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, nullptr,
                                  OPEN_ALWAYS, FILE_ATTRIBUTE_NORMAL, nullptr);
  return Handle(file == INVALID_HANDLE_VALUE ? nullptr : file);
}

// Locks forbid reading here, so they lie far past the file's end.
OVERLAPPED Range(int byte) {
  OVERLAPPED range{};
  range.Offset = byte;
  range.OffsetHigh = 1;
  return range;
}

constexpr DWORD kShared = 0, kAlone = LOCKFILE_EXCLUSIVE_LOCK, kNow = LOCKFILE_FAIL_IMMEDIATELY;

bool Lock(const Handle& file, int byte, DWORD flags) {
  OVERLAPPED range = Range(byte);
  return LockFileEx(file.get(), flags, 0, 1, 0, &range);
}

void Unlock(const Handle& file, int byte) {
  OVERLAPPED range = Range(byte);
  UnlockFileEx(file.get(), 0, 1, 0, &range);
}

class FileClaim : public Claim {
 public:
  FileClaim(Handle file, int byte) : file_(std::move(file)), byte_(byte) {}
  // Closing alone frees the lock only when the system gets round to it.
  ~FileClaim() override { Unlock(file_, byte_); }

 private:
  Handle file_;
  int byte_;
};

// What SharedMemory's `file_` points to.
struct State {
  std::filesystem::path path;
  Handle file, section;
  std::mutex mutex;
  std::map<size_t, size_t> committed;  // by this process: the size at each offset
};

State& StateOf(intptr_t file) { return *reinterpret_cast<State*>(file); }

// The file is a row of these, each followed by its bytes.
struct Kept {
  size_t offset, size;
};

bool Read(const Handle& file, void* to, size_t size) {
  DWORD done = 0;
  return ReadFile(file.get(), to, DWORD(size), &done, nullptr) && done == size;
}

bool Write(const Handle& file, const void* from, size_t size) {
  DWORD done = 0;
  return WriteFile(file.get(), from, DWORD(size), &done, nullptr) && done == size;
}

}  // namespace

SharedMemory::SharedMemory(const std::string& name, size_t size,
                           const std::function<void(SharedMemory&)>& if_alone)
    : name_(name), size_(size) {
  auto state = std::make_unique<State>();
  state->path = PrivateFolder() / ToWide(name);
  const auto fail = [&] {
    const std::string reason = DescribeLastError();
    throw Error(AC_ERROR_FAILED, ToUtf8(state->path.native()) + ": " + reason);
  };
  const Handle& file = state->file = OpenFile(state->path);
  BY_HANDLE_FILE_INFORMATION about;
  if (!file || !GetFileInformationByHandle(file.get(), &about) || !Lock(file, kDoor, kAlone))
    fail();
  // Named after the file, the section is shared by just those who share the locks.
  const std::wstring section = L"Local\\airchain-" + std::to_wstring(about.dwVolumeSerialNumber) +
                               L"-" + std::to_wstring(about.nFileIndexHigh) + L"-" +
                               std::to_wstring(about.nFileIndexLow);
  state->section.reset(CreateFileMappingW(INVALID_HANDLE_VALUE, nullptr,
                                          PAGE_READWRITE | SEC_RESERVE, DWORD(size >> 32),
                                          DWORD(size), section.c_str()));
  const bool fresh = GetLastError() != ERROR_ALREADY_EXISTS;
  if (!state->section) fail();
  data_ = static_cast<uint8_t*>(MapViewOfFile(state->section.get(), FILE_MAP_WRITE, 0, 0, size));
  if (!data_) fail();
  file_ = reinterpret_cast<intptr_t>(state.release());
  for (Kept kept; fresh && Read(file, &kept, sizeof kept);) {
    if (kept.offset > size || kept.size > size - kept.offset || !Commit(kept.offset, kept.size) ||
        !Read(file, data_ + kept.offset, kept.size)) {
      break;
    }
  }
  if (Lock(file, kPresence, kAlone | kNow)) {
    if_alone(*this);
    Unlock(file, kPresence);
  }
  Lock(file, kPresence, kShared);
  Unlock(file, kDoor);
}

SharedMemory::~SharedMemory() {
  UnmapViewOfFile(data_);
  delete &StateOf(file_);
}

bool SharedMemory::Commit(size_t offset, size_t size) {
  if (!VirtualAlloc(data_ + offset, size, MEM_COMMIT, PAGE_READWRITE)) return false;
  State& state = StateOf(file_);
  const std::lock_guard lock(state.mutex);
  state.committed[offset] = std::max(state.committed[offset], size);
  return true;
}

// A section's pages can't be given back before it ends, so they are only cleared.
void SharedMemory::Discard(size_t offset, size_t size) {
  MEMORY_BASIC_INFORMATION region;
  uint8_t* const end = data_ + offset + size;
  for (uint8_t* at = data_ + offset; at < end && VirtualQuery(at, &region, sizeof region);) {
    uint8_t* const next =
        std::min(end, static_cast<uint8_t*>(region.BaseAddress) + region.RegionSize);
    if (region.State == MEM_COMMIT) std::fill(at, next, uint8_t{0});
    at = next;
  }
  State& state = StateOf(file_);
  const std::lock_guard lock(state.mutex);
  state.committed.erase(state.committed.lower_bound(offset),
                        state.committed.lower_bound(offset + size));
}

std::unique_ptr<Claim> SharedMemory::TryClaim(int number) {
  // A handle of its own makes the lock hold against this process too.
  Handle file = OpenFile(StateOf(file_).path);
  if (!file) return nullptr;
  // IsClaimed holds a lock for an instant, which must not pass for a claim.
  Lock(file, kDoor, kAlone);
  const bool taken = Lock(file, kFirstClaim + number, kAlone | kNow);
  Unlock(file, kDoor);
  return taken ? std::make_unique<FileClaim>(std::move(file), kFirstClaim + number) : nullptr;
}

// Windows has no way to ask about a lock but to try it.
bool SharedMemory::IsClaimed(int number) const {
  State& state = StateOf(file_);
  const std::lock_guard lock(state.mutex);
  Lock(state.file, kDoor, kShared);
  const bool vacant = Lock(state.file, kFirstClaim + number, kShared | kNow);
  if (vacant) Unlock(state.file, kFirstClaim + number);
  Unlock(state.file, kDoor);
  return !vacant;
}

// Windows frees a section with its last handle, however that closes.
std::vector<std::string> SharedMemory::Unused() { return {}; }

void SharedMemory::Leave(const std::function<bool()>& keep) {
  State& state = StateOf(file_);
  const Handle file = OpenFile(state.path);
  if (!file || !Lock(file, kDoor, kAlone)) return;
  Unlock(state.file, kPresence);
  if (Lock(file, kPresence, kAlone | kNow)) {
    if (keep()) {
      for (const auto& [offset, size] : state.committed) {
        const Kept kept{offset, size};
        if (!Write(file, &kept, sizeof kept) || !Write(file, data_ + offset, size)) break;
      }
    }
    SetEndOfFile(file.get());
    Unlock(file, kPresence);
  }
  Unlock(file, kDoor);
}

// A wake reaches this process alone, so another's change is found by looking every millisecond.
void AwaitChange(std::atomic<uint32_t>& word, uint32_t seen, int64_t most_flicks) {
  for (const int64_t end = com::Now() + most_flicks; word == seen && com::Now() < end;) {
    WaitOnAddress(&word, &seen, sizeof seen, 1);
  }
}

void Wake(std::atomic<uint32_t>& word) { WakeByAddressAll(&word); }

// The user's own application data is closed to other users, which the temporary folder may not be.
std::filesystem::path PrivateFolder() {
  wchar_t* found = nullptr;
  const HRESULT result = SHGetKnownFolderPath(FOLDERID_LocalAppData, 0, nullptr, &found);
  const std::unique_ptr<wchar_t, decltype(&CoTaskMemFree)> owned(found, CoTaskMemFree);
  if (FAILED(result)) {
    throw Error(AC_ERROR_FAILED,
                "there is no folder for application data: " + DescribeResult(result));
  }
  const auto path = std::filesystem::path(found) / L"airchain";
  CreateDirectoryW(path.c_str(), nullptr);
  return path;
}

}  // namespace airchain::card
