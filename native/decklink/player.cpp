// Keeps the card fed, whatever JavaScript is doing.
//
// Submitted frames wait in a queue, and go to the card a few slots ahead, each with its own sound
// at its slot's time. When the next slot is nearly due and there is nothing for it, the last
// picture is scheduled again without sound. What follows is then simply later, and still in sync.
#include <algorithm>
#include <cstring>

#include "common/errands.h"
#include "decklink/com/timing.h"
#include "decklink/output.h"
#include "decklink/player_sound.h"

using namespace airchain;
using namespace airchain::decklink;

struct ac_card_player final : private PlaybackListener {
 public:
  ac_card_player(std::shared_ptr<Output> output, const ac_card_player_setup& setup)
      : output_(std::move(output)), setup_(setup), duration_(output_->duration()) {
    int64_t least = 3;
    if (const auto attributes = Query<IProfileAttributes>(output_->device())) {
      if (attributes->GetInt(Code("mprf"), &least) != kOk) least = 3;
    }
    least = std::clamp<int64_t>(least, 1, 8);
    state_.lead = (least - 1) * duration_ + duration_ / 8;
    state_.on_air = -1;
    ahead_ = size_t(least) + 4;
    setup_.refill = std::max(setup.refill, 1);
    setup_.capacity = std::max(setup.capacity, int32_t(least) + 2);
    setup_.preroll = std::clamp(setup.preroll, int32_t(least), setup_.capacity);
    output_->Listen(this);
    feeder_.Start([this] { return FeedOrFail(); });
  }
  ~ac_card_player() {
    painter_.Stop();
    feeder_.Stop();
    output_->Listen(nullptr);
  }

  ac_card_frame* Borrow(void* buffer, int64_t tag) {
    std::vector<std::unique_ptr<ac_card_frame>> spent;  // released once the lock is
    {
      const std::lock_guard lock(mutex_);
      ThrowIfFailed();
      Unuse(std::exchange(filling_, nullptr));
      spent.swap(spent_);
      full_ = state_.buffered >= setup_.capacity + (full_ ? 0 : setup_.refill - 1);
      paint_awaited_ = unpainted_ >= kMostUnpainted;
      if (full_ || paint_awaited_) return nullptr;
    }
    filling_ = TakeItem(buffer, tag);
    return filling_->frame;
  }

  void Paint(const ac_picture& target, std::vector<ac_layer> layers) {
    Require(filling_ && !filling_->unpainted, "no frame was borrowed");
    const std::lock_guard lock(mutex_);
    painter_.Post([this, item = filling_, target, layers = std::move(layers)] {
      ac_status status = {};
      ac_compose(&target, layers.data(), int32_t(layers.size()), &status);
      EndPainting(item, status);
    });
    filling_->unpainted = true;
    filling_->uses++;
    unpainted_++;
  }

  int64_t Painted(bool awaited) {
    const std::lock_guard lock(mutex_);
    if (spoilt_) throw *spoilt_;
    paint_awaited_ = paint_awaited_ || awaited;
    return painted_;
  }

  void Submit(const float* sound, int32_t samples, int32_t channels, int64_t tag) {
    Require(filling_ && samples >= 0 && channels >= 0, "no frame was borrowed");
    Item* item = std::exchange(filling_, nullptr);
    item->tag = tag;
    Quantise(sound, samples, channels, output_->sound().channels, item->sound);
    {
      const std::lock_guard lock(mutex_);
      queue_.push_back(item);
      state_.buffered++;
      if (item->unpainted) return;
    }
    Feed();
  }

  int32_t Do(ac_card_player_command command) {
    int32_t discarded = 0;
    {
      const std::lock_guard lock(mutex_);
      ThrowIfFailed();
      if (command == AC_CARD_PLAY || command == AC_CARD_PAUSE) playing_ = command == AC_CARD_PLAY;
      if (command == AC_CARD_FINISH) finishing_ = true;
      for (; command == AC_CARD_DISCARD && !queue_.empty(); queue_.pop_back()) {
        Unuse(queue_.back());
        state_.buffered--;
        discarded++;
      }
    }
    Feed();
    return discarded;
  }

  ac_card_player_state Read() {
    const int64_t now = Call([this] { return output_->StreamTime(); });
    const std::lock_guard lock(mutex_);
    // A completion is reported a little after the slot's end, so the clock is read from the slots.
    int64_t position = finished_ * duration_;
    for (const Slot& slot : sent_) {
      if (slot.held || !state_.started || now < slot.number * duration_) continue;
      position += std::min(duration_, now - slot.number * duration_);
      state_.on_air = slot.item->tag;
    }
    state_.position = std::max(state_.position, position);
    const int64_t next = sent_.empty() ? 0 : sent_.back().number + 1;
    state_.backlog =
        std::max(next * duration_ - now, state_.lead) + int64_t(queue_.size()) * duration_;
    return state_;
  }

 private:
  // Enough to keep the painter busy. Each holds on to the pictures that it is made from.
  static constexpr int kMostUnpainted = 3;
  static constexpr const char* kStoppedByDriver = "the driver stopped playback";

  struct Item {
    std::unique_ptr<ac_card_frame> own, lent;
    ac_card_frame* frame = nullptr;  // whichever is in use
    std::vector<int32_t> sound;
    int64_t tag = 0;
    int uses = 0;
    bool unpainted = false;
    bool copy = false;  // made for holding, without the packets that must not be sent twice
  };
  struct Slot {
    int64_t number;
    Item* item;
    bool held;
  };

  // The item that was freed last is the likeliest to be in a cache.
  Item* TakeItem(void* buffer = nullptr, int64_t tag = 0) {
    std::unique_lock lock(mutex_);
    if (free_.empty()) free_.push_back(&items_.emplace_back());
    Item* item = free_.back();
    free_.pop_back();
    lock.unlock();
    auto& frame = buffer ? item->lent : item->own;
    if (!frame) frame = output_->MakeFrame(setup_.format, buffer, tag);
    item->frame = frame.get();
    item->uses = 1;
    item->copy = false;
    return item;
  }

  void Unuse(Item* item) {
    if (!item || --item->uses > 0) return;
    if (item->lent) spent_.push_back(std::move(item->lent));
    free_.push_back(item);
  }

  void EndPainting(Item* item, const ac_status& status) {
    std::unique_lock lock(mutex_);
    if (status.code != AC_OK) spoilt_.emplace(status.code, status.message);
    const bool awaited = std::exchange(paint_awaited_, false);
    unpainted_--;
    item->unpainted = false;
    painted_++;
    Unuse(item);
    lock.unlock();
    if (status.code != AC_OK) return Fail(status.message);
    FeedOrFail();
    if (awaited) ac_card_bell_ring();
  }

  int64_t FeedOrFail() {
    ac_status status = {};
    const int64_t rest = Call(&status, [this] { return Feed(); });
    if (status.code == AC_OK) return rest;
    Fail(status.message);
    return Loop::kUntilWoken;
  }

  // Gives the card what it can take, and says how long it is until a hold may be due.
  int64_t Feed() {
    const std::lock_guard feeding(feeding_);
    const bool timed = !setup_.stepped && started_ && !stopping_;
    const int64_t now = timed ? output_->StreamTime() : 0;
    std::unique_lock lock(mutex_);
    if (!failure_.empty() || spoilt_ || stopping_) return Loop::kUntilWoken;
    const bool more = !finishing_ || !queue_.empty();
    // If this thread was kept from running, the card has held the picture by itself.
    const int64_t earliest = (now + state_.lead - duration_ / 12) / duration_ + 1;
    if (timed && more && next_ < earliest)
      state_.repeated += earliest - std::exchange(next_, earliest);

    while (CanSend() && sent_.size() < ahead_) {
      Item* item = queue_.front();
      queue_.pop_front();
      Send(item, false, lock);
    }
    const bool drained = finishing_ && queue_.empty();
    const bool ready =
        state_.buffered - unpainted_ >= setup_.preroll || (finishing_ && unpainted_ == 0);
    // The card may have been paused with its last frames, and only playing them ends it.
    if (!started_ && (playing_ || drained) && ready && next_ > 0) {
      started_ = state_.started = true;
      lock.unlock();
      AC_CHECKED(output_->driver(), StartScheduledPlayback, 0, output_->scale(), 1.0);
      feeder_.Wake();
      lock.lock();
    }
    if (drained && (started_ || next_ == 0)) {
      stopping_ = true;
      state_.ended = !started_;
      lock.unlock();
      int64_t actual = 0;
      if (!started_) return Loop::kUntilWoken;
      AC_CHECKED(output_->driver(), StopScheduledPlayback, output_->ToTicks(next_ * duration_),
                 &actual, output_->scale());
      return Loop::kUntilWoken;
    }
    if (!timed) return Loop::kUntilWoken;
    while (next_ * duration_ - now <= state_.lead) Hold(lock);
    return next_ * duration_ - now - state_.lead;
  }

  bool CanSend() const { return playing_ && !queue_.empty() && !queue_.front()->unpainted; }

  void Hold(std::unique_lock<std::mutex>& lock) {
    Item* item = last_;
    if (item->copy) {
      item->uses++;
    } else {
      lock.unlock();
      item = TakeItem();
      item->copy = true;
      const ac_card_frame& from = *last_->frame;
      const PixelAccess pixels(from.frame, kRead);
      if (pixels.bytes())
        std::memcpy(item->frame->Pixels(), pixels.bytes(), ReadShape(from.frame).bytes());
      WriteTimecodes(*item->frame, from.timecodes.data(), from.timecodes.size());
      WriteColour(*item->frame, from.colour ? &*from.colour : nullptr);
      ClearAncillary(*item->frame);
      lock.lock();
    }
    item->sound.clear();
    Send(item, true, lock);
  }

  // Takes over one use of the item. The driver may be waiting for the lock in a callback, so it is
  // never called with the lock held.
  void Send(Item* item, bool held, std::unique_lock<std::mutex>& lock) {
    const int64_t number = next_++;
    sent_.push_back({number, item, held});
    item->uses++;
    Unuse(std::exchange(last_, item));
    lock.unlock();
    sound_end_ = SendSound(*output_, item->sound, number, sound_end_);
    output_->Schedule(*item->frame, number * duration_, duration_, std::nullopt);
    lock.lock();
  }

  void Completed(Completion result) override {
    std::unique_lock lock(mutex_);
    if (sent_.empty()) return;
    const Slot slot = sent_.front();
    sent_.pop_front();
    const bool aired = result == kCompleted || result == kDisplayedLate;
    // The room that a flush leaves must not be filled with a frame that would be lost as well.
    if (result == kFlushed && failure_.empty()) failure_ = kStoppedByDriver;
    if (slot.held) {
      state_.repeated += result != kFlushed;
    } else {
      finished_++;
      state_.buffered--;
      state_.frames += aired;
      state_.late += result == kDisplayedLate;
      state_.dropped += result == kDropped;
      if (aired) state_.on_air = std::max(state_.on_air, slot.item->tag);
    }
    Unuse(slot.item);
    const bool waiting = CanSend(), awaited = full_ && state_.buffered < setup_.capacity;
    lock.unlock();
    if (waiting) feeder_.Wake();
    if (awaited) ac_card_bell_ring();
  }

  void Stopped() override {
    std::unique_lock lock(mutex_);
    const bool expected = state_.ended = stopping_ && failure_.empty();
    lock.unlock();
    expected ? ac_card_bell_ring() : Fail(kStoppedByDriver);
  }

  void Fail(const char* message) {
    const std::lock_guard lock(mutex_);
    if (failure_.empty()) failure_ = message;
    state_.ended = true;
    ac_card_bell_ring();
  }

  void ThrowIfFailed() const {
    if (!failure_.empty()) throw Error(AC_ERROR_FAILED, failure_);
  }

  const std::shared_ptr<Output> output_;
  ac_card_player_setup setup_;
  const int64_t duration_;
  size_t ahead_;  // the most slots that the card is given
  Item* filling_ = nullptr;

  std::mutex feeding_;  // one thread at a time talks to the driver, and has these
  int64_t next_ = 0;
  int64_t sound_end_ = 0;
  bool started_ = false;
  Item* last_ = nullptr;

  std::mutex mutex_;  // for the rest
  std::deque<Item> items_;
  std::vector<Item*> free_;
  std::vector<std::unique_ptr<ac_card_frame>> spent_;
  std::deque<Item*> queue_;
  std::deque<Slot> sent_;
  int64_t finished_ = 0;
  int64_t painted_ = 0;
  int unpainted_ = 0;
  bool paint_awaited_ = false;
  std::optional<Error> spoilt_;  // why a painting failed, which is no fault of the card's
  bool full_ = false;            // whether the last frame that was asked for was refused
  bool playing_ = false;
  bool finishing_ = false;
  bool stopping_ = false;
  std::string failure_;
  ac_card_player_state state_ = {};

  Loop feeder_;
  Errands painter_;
};

ac_card_player* ac_card_player_open(ac_card_output* output, const ac_card_player_setup* setup,
                                    ac_status* status) {
  return Call(status, [&] {
    const SoundFormat& sound = output->shared->sound();
    Require(sound.channels && sound.bits == 32 && sound.timestamped,
            "a player needs timestamped 32-bit sound");
    return new ac_card_player(output->shared, *setup);
  });
}

void ac_card_player_free(ac_card_player* player) { delete player; }

ac_card_frame* ac_card_player_frame(ac_card_player* player, void* buffer, int64_t tag,
                                    ac_status* status) {
  return Call(status, [&] { return player->Borrow(buffer, tag); });
}

void ac_card_player_paint(ac_card_player* player, const ac_picture* target, const ac_layer* layers,
                          int32_t count, ac_status* status) {
  Call(status, [&] { player->Paint(*target, {layers, layers + std::max(count, 0)}); });
}

double ac_card_player_painted(ac_card_player* player, bool awaited, ac_status* status) {
  return Guard(status, [&] { return double(player->Painted(awaited)); });
}

void ac_card_player_submit(ac_card_player* player, const float* sound, int32_t samples,
                           int32_t channels, int64_t tag, ac_status* status) {
  Call(status, [&] { player->Submit(sound, samples, channels, tag); });
}

int32_t ac_card_player_do(ac_card_player* player, ac_card_player_command command,
                          ac_status* status) {
  return Call(status, [&] { return player->Do(command); });
}

void ac_card_player_read(ac_card_player* player, ac_card_player_state* state) {
  *state = player->Read();
}
