#include "virtual-card/deck.h"

#include <algorithm>
#include <cmath>

#include "virtual-card/tape.h"

namespace airchain::card {
namespace {

constexpr double kWindingSpeed = 50;
constexpr uint32_t kInUse = 0x100;  // keeps a saved kStop from looking like a new deck

// A speed byte N stands for 10^(N/32 - 2) times play, and a second byte goes between N and N + 1.
double SpeedOf(const Bytes& command) {
  const auto step = [](int n) { return std::pow(10.0, n / 32.0 - 2); };
  const int coarse = command[2], fine = command.size() > 3 ? command[3] : 0;
  if (coarse == 0 && fine == 0) return 0;
  return std::min(kWindingSpeed, step(coarse) + fine / 256.0 * (step(coarse + 1) - step(coarse)));
}

}  // namespace

Deck::Deck(Unit& unit, const Mode& mode, bool drop_frame)
    : unit_(unit),
      mode_(mode),
      drop_frame_(drop_frame),
      share_(mode.labels_a_second() > 30 ? 2 : 1),
      length_(FrameOf(0x01000000, mode.labels_a_second(), drop_frame) * Tape::kHours),
      position_(double(length_ / Tape::kHours)) {
  const Transport& left = unit.rack->device(unit.index).transport;
  if (left.tape_mode != mode.code || bool(left.drop_frame) != drop_frame) return;
  standby_ = !left.standby_off;
  motion_ = Motion(left.motion & 0xFF);
  speed_ = left.speed;
  position_ = left.position;
  Run(double(std::max<int64_t>(0, Now() - left.left_at)) / mode.duration());
}

Deck::~Deck() {
  if (!moved_) return;
  if (motion_ == kCue) Run(double(length_));
  if (motion_ == kRecord) Move({0x20, kStop});  // what it records comes through this program
  unit_.rack->device(unit_.index).transport = {kInUse | motion_, mode_.code, drop_frame_, !standby_,
                                               position_,        speed_,     Now()};
}

uint32_t Deck::LabelAt(int64_t position) const {
  return LabelOf(position / share_, mode_.labels_a_second() / share_, drop_frame_);
}

TimecodeWord Deck::Timecode() const {
  const uint32_t second = position() % share_ ? uint32_t(kFieldMark) : 0;
  return {true, LabelAt(position()), (drop_frame_ ? uint32_t(kDropFrame) : 0) | second, 0};
}

int64_t Deck::PositionOf(uint32_t bcd) const {
  const int64_t label = FrameOf(bcd, mode_.labels_a_second() / share_, drop_frame_);
  return label < 0 ? -1 : label * share_;
}

void Deck::Locate(int64_t position) {
  position_ = double(std::clamp<int64_t>(position, 0, length_));
}

void Deck::Run(double frames) {
  if (unit_.Is(AC_VIRTUAL_NO_TAPE)) std::tie(motion_, speed_) = std::pair(kStop, 0.0);
  position_ += speed_ * frames;
  if (motion_ == kCue && (position_ - cue_) * speed_ >= 0) {
    position_ = double(cue_);
    motion_ = kJog;
    speed_ = 0;
  }
  if (position_ >= 0 && position_ <= length_) return;
  position_ = std::clamp(position_, 0.0, double(length_));
  motion_ = kStop;
  speed_ = 0;
}

// False for a command that the deck doesn't know.
bool Deck::Move(const Bytes& command) {
  const bool reverse = command[1] >= 0x20 && command[1] <= 0x24;
  const auto motion = Motion(command[1] - (reverse ? kReverse : 0));
  const double sign = reverse ? -1 : 1;
  const size_t data = command.size() - 2;
  const auto go = [this](Motion how, double speed) {
    position_ = std::floor(position_);
    motion_ = how;
    speed_ = speed;
    standby_ = moved_ = true;
    return true;
  };
  switch (motion) {
    case kRecord:
      if (unit_.Is(AC_VIRTUAL_RECORD_INHIBIT)) return true;
      [[fallthrough]];
    case kPlay:
      return go(motion, 1);
    case kEject:
      unit_.rack->device(unit_.index).settings[AC_VIRTUAL_NO_TAPE] = 1;
      [[fallthrough]];
    case kStop:
      return go(kStop, 0);
    case kStandbyOn:
    case kStandbyOff:
      if (motion_ != kStop || standby_ == (motion == kStandbyOn)) return true;
      standby_ = !standby_;
      return moved_ = true;
    case kFastForward:
      return go(motion, sign * kWindingSpeed);
    case kJog:
    case kVariable:
    case kShuttle:
      return (data == 1 || data == 2) && go(motion, sign * SpeedOf(command));
    case kStep:
      Locate(position() + int(sign));
      return go(kJog, 0);
    case kCue: {
      if (data != 4) return false;
      const int64_t cue = PositionOf(uint32_t(command[5] & 0x3F) << 24 | (command[4] & 0x7F) << 16 |
                                     (command[3] & 0x7F) << 8 | (command[2] & 0x3F));
      if (cue < 0) return false;
      // Nobody wants to wait for a virtual deck, so any cue takes a few frames.
      cue_ = cue;
      return go(kCue, (cue_ - position()) / 4.0);
    }
    default:
      return false;
  }
}

Bytes Deck::Status(uint8_t range) const {
  const auto bits = [](std::initializer_list<bool> from_seventh) {
    uint8_t byte = 0;
    for (bool bit : from_seventh) byte = uint8_t(byte << 1 | bit);
    return byte;
  };
  const bool out = unit_.Is(AC_VIRTUAL_NO_TAPE), locked = motion_ == kPlay || motion_ == kRecord;
  const bool winding = motion_ == kFastForward;
  uint8_t all[32] = {};
  all[0] = bits({0, 0, out, 0, 0, 0, 0, unit_.Is(AC_VIRTUAL_DECK_LOCAL)});
  all[1] = bits({standby_ && !out, 0, motion_ == kStop, out, winding && speed_ < 0,
                 winding && speed_ > 0, motion_ == kRecord, locked});
  all[2] = bits({locked, 0, motion_ == kShuttle || motion_ == kCue, motion_ == kJog,
                 motion_ == kVariable, speed_ < 0, motion_ != kStop && speed_ == 0,
                 motion_ == kJog && speed_ == 0 && position() == cue_});
  all[8] = bits({0, 0, 0, position() == length_, 0, 0, 0, unit_.Is(AC_VIRTUAL_RECORD_INHIBIT)});
  Bytes reply = {uint8_t(0x70 | (range & 15)), 0x20};
  for (int i = 0; i < (range & 15); i++) reply.push_back(all[(range >> 4) + i]);
  return reply;
}

Bytes Deck::Answer(const Bytes& command) {
  const Bytes ack = {0x10, 0x01}, undefined = {0x11, 0x12, 0x01};
  if (command.size() < 2 || command.size() != 2u + (command[0] & 15)) return undefined;
  if (command[0] >> 4 == 2) {
    // A deck that can't obey still acknowledges. Only its status tells.
    if (unit_.Is(AC_VIRTUAL_DECK_LOCAL) || unit_.Is(AC_VIRTUAL_NO_TAPE)) return ack;
    return Move(command) ? ack : undefined;
  }
  switch (command[0] << 8 | command[1]) {
    case 0x000C:  // local disable, and enable
    case 0x001D:
      return ack;
    case 0x0011: {  // device type, whose lowest bits give the television standard
      const int second = mode_.labels_a_second() / share_;
      return {0x12, 0x11, uint8_t(second == 25 ? 0xF1 : second == 24 ? 0xF2 : 0xF0), 0xAC};
    }
    case 0x610C: {  // current time sense: 1 asks for LTC, 2 for VITC, and 0x10 and 0x20 for user
                    // bits
      if (command[2] == 0x10 || command[2] == 0x20) {
        return {0x74, uint8_t(command[2] == 0x10 ? 0x05 : 0x07), 0, 0, 0, 0};
      }
      const uint32_t bcd = Timecode().bcd | (drop_frame_ ? 0x40 : 0);
      return {0x74,
              uint8_t(command[2] == 2 ? 0x06 : 0x04),
              uint8_t(bcd),
              uint8_t(bcd >> 8),
              uint8_t(bcd >> 16),
              uint8_t(bcd >> 24)};
    }
    case 0x6120:
      return Status(command[2]);
  }
  return undefined;
}

}  // namespace airchain::card
