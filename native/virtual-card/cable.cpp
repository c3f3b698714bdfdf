#include "virtual-card/cable.h"

#include <algorithm>
#include <cstdio>
#include <cstring>

#ifdef __SANITIZE_THREAD__
extern "C" void AnnotateBenignRaceSized(const char* file, int line, const volatile void* memory,
                                        size_t size, const char* reason);
#endif

namespace airchain::card {
namespace {

// A slot holds this, the packed signal, and then the pixels.
struct SlotHead {
  uint64_t packed_bytes;
  uint64_t pixel_bytes;

  size_t pixels_at() const { return (sizeof(SlotHead) + packed_bytes + 63) / 64 * 64; }
};

}  // namespace

std::unique_ptr<CableWriter> CableWriter::Open(Rack& rack, int cable, const Mode& mode,
                                               bool stepped) {
  std::unique_ptr<CableWriter> writer(new CableWriter(rack, cable));
  writer->claim_ = rack.memory().TryClaim(WriterClaim(cable));
  if (!writer->claim_) return nullptr;
#ifdef __SANITIZE_THREAD__
  // The slots are a sequence lock: the writer may lap a reader, which then discards its copy.
  AnnotateBenignRaceSized(__FILE__, __LINE__, rack.memory().data() + Rack::SlotOffset(cable, 0),
                          kSlots * kSlotBytes, "a cable's slots");
#endif
  writer->state_.lit = false;
  writer->state_.mode = mode.code;
  writer->state_.format = kV210;
  writer->state_.stepped = stepped;
  return writer;
}

bool CableWriter::Listened() {
  state_.lit = true;
  bool any = false;
  for (int reader = 0; reader < kReaders; reader++) {
    uint64_t wanted = state_.wants[reader];
    if (wanted == 0) continue;
    if (rack_.memory().IsClaimed(ReaderClaim(cable_, reader))) {
      any = true;
    } else {
      state_.wants[reader].compare_exchange_strong(wanted, 0);  // its process was killed
    }
  }
  return any;
}

bool CableWriter::AwaitRoom() {
  const auto full = [this] {
    return std::any_of(std::begin(state_.wants), std::end(state_.wants), [&](uint64_t wanted) {
      return wanted != 0 && state_.written - (wanted - 1) >= kSlots;
    });
  };
  const uint32_t seen = state_.read_bell;
  if (!full() || !Listened()) return true;
  AwaitChange(state_.read_bell, seen, 20 * kMillisecond);
  return !full();
}

void CableWriter::Write(const Signal& signal) {
  const Mode& mode = *FindMode(signal.mode);
  // The wire has no alpha, no padding and no upside down.
  Signal plain = signal;
  const bool eight_bit_rgb = signal.shape.format == kBgra || signal.shape.format == kArgb;
  plain.shape = mode.ShapeIn(eight_bit_rgb || !signal.pixels ? kV210 : signal.shape.format);
  PackSignal(plain, packed_);
  const SlotHead head = {packed_.size(), signal.pixels ? plain.shape.bytes() : 0};
  const uint64_t number = state_.written;
  const size_t offset = Rack::SlotOffset(cable_, number);
  const size_t size = head.pixels_at() + head.pixel_bytes;
  size_t& committed = committed_[number % kSlots];
  if (size > committed && !rack_.memory().Commit(offset, size)) {
    if (!std::exchange(warned_, true)) {
      std::fputs("airchain: shared memory is full, so a virtual cable loses frames.\n", stderr);
    }
    return;
  }
  committed = std::max(committed, size);
  uint8_t* slot = rack_.memory().data() + offset;
  state_.holds[number % kSlots] = 0;
  std::atomic_thread_fence(std::memory_order_release);
  std::memcpy(slot, &head, sizeof head);
  std::memcpy(slot + sizeof head, packed_.data(), packed_.size());
  if (signal.pixels) {
    ConvertPicture(mode, signal.shape, signal.pixels, plain.shape, slot + head.pixels_at());
  }
  state_.format = plain.shape.format;
  state_.holds[number % kSlots] = number + 1;
  state_.written = number + 1;
  Ring(state_.written_bell);
}

CableReader::CableReader(Rack& rack, int cable)
    : rack_(rack), cable_(cable), state_(rack.cable(cable)), next_(state_.written) {
  while (reader_ < kReaders && !(claim_ = rack.memory().TryClaim(ReaderClaim(cable, reader_)))) {
    reader_++;
  }
  if (claim_) state_.wants[reader_] = next_ + 1;
}

CableReader::~CableReader() {
  if (claim_) state_.wants[reader_] = 0;
  Ring(state_.read_bell);
}

bool CableReader::Intact() const {
  std::atomic_thread_fence(std::memory_order_acquire);
  return state_.holds[next_ % kSlots] == next_ + 1;
}

const Signal* CableReader::Peek(int64_t most_flicks) {
  const uint32_t seen = state_.written_bell;
  if (!Pending()) AwaitChange(state_.written_bell, seen, most_flicks);
  for (; Pending(); Advance(), lost_++) {
    if (!Intact()) continue;
    const uint8_t* slot = rack_.memory().data() + Rack::SlotOffset(cable_, next_);
    SlotHead head;
    std::memcpy(&head, slot, sizeof head);
    if (head.packed_bytes > kMostPackedBytes) continue;
    packed_.assign(slot + sizeof head, slot + sizeof head + head.packed_bytes);
    if (!Intact() || !UnpackSignal(packed_, signal_)) continue;
    signal_.pixels = head.pixel_bytes ? slot + head.pixels_at() : nullptr;
    return &signal_;
  }
  return nullptr;
}

bool CableReader::Advance() {
  const bool intact = Intact();
  state_.wants[reader_] = ++next_ + 1;
  if (state_.stepped) Ring(state_.read_bell);
  return intact;
}

}  // namespace airchain::card
