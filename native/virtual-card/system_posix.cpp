// Linux: POSIX shared memory, locks on open file descriptions, and futexes.
#include <fcntl.h>
#include <linux/futex.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstring>

#include "common/status.h"
#include "decklink/com/constants.h"
#include "virtual-card/system.h"

namespace airchain::card {
namespace {

// Each lock is one byte of the file. Every user shares kPresence, and kDoor orders their arrivals.
enum : int { kDoor, kPresence, kFirstClaim };

struct flock Range(int byte, short type) {
  struct flock range = {};
  range.l_type = type;
  range.l_start = byte;
  range.l_len = 1;
  return range;
}

bool Lock(int file, int byte, short type, bool wait = false) {
  auto range = Range(byte, type);
  while (fcntl(file, wait ? F_OFD_SETLKW : F_OFD_SETLK, &range) != 0) {
    if (errno != EINTR) return false;
  }
  return true;
}

bool IsPrivate(const struct stat& about) {
  return about.st_uid == geteuid() && (about.st_mode & 077) == 0;
}

std::string Prefix() { return "airchain-" + std::to_string(geteuid()) + "-"; }

class FileClaim : public Claim {
 public:
  FileClaim(int file, int byte) : file_(file), byte_(byte) {}
  ~FileClaim() override {
    // Closing is not enough while a child that is being started shares the description.
    Lock(file_, byte_, F_UNLCK);
    close(file_);
  }

 private:
  int file_;
  int byte_;
};

}  // namespace

SharedMemory::SharedMemory(const std::string& name, size_t size,
                           const std::function<void(SharedMemory&)>& if_alone)
    : name_("/" + Prefix() + name), size_(size) {
  const auto fail = [this](const std::string& reason) {
    if (file_ >= 0) close(file_);
    throw Error(AC_ERROR_FAILED, "/dev/shm" + name_ + ": " + reason);
  };
  for (struct stat about;; close(file_)) {
    file_ = shm_open(name_.c_str(), O_RDWR | O_CREAT, 0600);
    if (file_ < 0 || fstat(file_, &about) != 0) fail(std::strerror(errno));
    if (!IsPrivate(about)) fail("other users can open it");
    Lock(file_, kDoor, F_WRLCK, true);
    // The last user may have removed it while we waited.
    if (fstat(file_, &about) == 0 && about.st_nlink > 0) break;
  }
  const bool alone = Lock(file_, kPresence, F_WRLCK);
  if (alone && ftruncate(file_, size) != 0) fail(std::strerror(errno));
  void* mapped = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, file_, 0);
  if (mapped == MAP_FAILED) fail(std::strerror(errno));
  data_ = static_cast<uint8_t*>(mapped);
  if (alone) if_alone(*this);
  Lock(file_, kPresence, F_RDLCK);
  Lock(file_, kDoor, F_UNLCK);
}

SharedMemory::~SharedMemory() {
  munmap(data_, size_);
  close(file_);
}

bool SharedMemory::Commit(size_t offset, size_t size) {
  return posix_fallocate(file_, offset, size) == 0;
}

void SharedMemory::Discard(size_t offset, size_t size) {
  fallocate(file_, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, offset, size);
}

std::unique_ptr<Claim> SharedMemory::TryClaim(int number) {
  // A description of its own makes the lock hold against this process too.
  const int file = shm_open(name_.c_str(), O_RDWR, 0);
  if (file < 0) return nullptr;
  auto claim = std::make_unique<FileClaim>(file, kFirstClaim + number);
  if (!Lock(file, kFirstClaim + number, F_WRLCK)) return nullptr;
  return claim;
}

bool SharedMemory::IsClaimed(int number) const {
  auto range = Range(kFirstClaim + number, F_WRLCK);
  return fcntl(file_, F_OFD_GETLK, &range) == 0 && range.l_type != F_UNLCK;
}

void SharedMemory::Leave(const std::function<bool()>& keep) {
  Lock(file_, kDoor, F_WRLCK, true);
  struct stat about;
  const bool named = fstat(file_, &about) == 0 && about.st_nlink > 0;
  if (named && Lock(file_, kPresence, F_WRLCK) && !keep()) shm_unlink(name_.c_str());
  Lock(file_, kPresence, F_UNLCK);
  Lock(file_, kDoor, F_UNLCK);
}

std::vector<std::string> SharedMemory::Unused() {
  std::vector<std::string> names;
  const std::string prefix = Prefix();
  for (const auto& entry : std::filesystem::directory_iterator("/dev/shm")) {
    const std::string name = entry.path().filename();
    if (name.rfind(prefix, 0) != 0) continue;
    const int file = shm_open(("/" + name).c_str(), O_RDWR, 0);
    if (file < 0) continue;
    auto range = Range(kDoor, F_WRLCK);
    range.l_len = kFirstClaim;
    if (fcntl(file, F_OFD_GETLK, &range) == 0 && range.l_type == F_UNLCK) {
      names.push_back(name.substr(prefix.size()));
    }
    close(file);
  }
  return names;
}

void AwaitChange(std::atomic<uint32_t>& word, uint32_t seen, int64_t most_flicks) {
  if (most_flicks <= 0) return;
  const timespec limit = {most_flicks / com::kFlicks,
                          most_flicks % com::kFlicks * 1'000'000'000 / com::kFlicks};
  syscall(SYS_futex, &word, FUTEX_WAIT, seen, &limit, nullptr, 0);
}

void Wake(std::atomic<uint32_t>& word) {
  syscall(SYS_futex, &word, FUTEX_WAKE, INT_MAX, nullptr, nullptr, 0);
}

std::filesystem::path PrivateFolder() {
  const auto path =
      std::filesystem::temp_directory_path() / ("airchain-" + std::to_string(geteuid()));
  mkdir(path.c_str(), 0700);
  struct stat about;
  if (lstat(path.c_str(), &about) != 0 || !S_ISDIR(about.st_mode) || !IsPrivate(about)) {
    throw Error(AC_ERROR_FAILED, path.string() + " is not a private folder");
  }
  return path;
}

}  // namespace airchain::card
