// A device's RS-422 port, with a deck on it. deck_control.cpp has the methods that programs call,
// and deck_edit.cpp the thread that runs the tape, makes edits and makes every callback.
#pragma once

#include "decklink/com/deck_interfaces.h"
#include "virtual-card/cable.h"
#include "virtual-card/deck.h"
#include "virtual-card/tape.h"

namespace airchain::card {

class DeckControl : public Part<IDeckControl> {
 public:
  using Part::Part;

  Result Open(int64_t scale, int64_t duration, Bool drop_frame, uint32_t* error) override;
  Result Close(Bool standby) override;
  Result GetCurrentState(uint32_t* mode, uint32_t* state, uint32_t* flags) override;
  Result SetStandby(Bool standby) override;
  Result SendCommand(uint8_t* command, uint32_t size, uint8_t* reply, uint32_t* reply_size,
                     uint32_t capacity, uint32_t* error) override;
  Result Play(uint32_t* error) override { return Move({0x20, kPlay}, error); }
  Result Stop(uint32_t* error) override { return Move({0x20, kStop}, error); }
  Result TogglePlayStop(uint32_t* error) override;
  Result Eject(uint32_t* error) override { return Move({0x20, kEject}, error); }
  Result GoToTimecode(uint32_t timecode, uint32_t* error) override {
    return Move(CueCommand(timecode), error);
  }
  Result FastForward(Bool view_tape, uint32_t* error) override {
    return view_tape ? Shuttle(50, error) : Move({0x20, kFastForward}, error);
  }
  Result Rewind(Bool view_tape, uint32_t* error) override {
    return view_tape ? Shuttle(-50, error) : Move({0x20, kFastForward + kReverse}, error);
  }
  Result StepForward(uint32_t* error) override { return Move({0x20, kStep}, error); }
  Result StepBack(uint32_t* error) override { return Move({0x20, kStep + kReverse}, error); }
  Result Jog(double rate, uint32_t* error) override { return MoveAt(kJog, rate, error); }
  Result Shuttle(double rate, uint32_t* error) override { return MoveAt(kShuttle, rate, error); }
  Result GetTimecodeString(String* text, uint32_t* error) override;
  Result GetTimecode(ITimecode** timecode, uint32_t* error) override;
  Result GetTimecodeBCD(uint32_t* timecode, uint32_t* error) override;
  Result SetPreroll(uint32_t seconds) override { return preroll_ = seconds, kOk; }
  Result GetPreroll(uint32_t* seconds) override { return Give(seconds, preroll_.load()); }
  Result SetExportOffset(int32_t fields) override { return export_offset_ = fields, kOk; }
  Result GetExportOffset(int32_t* fields) override { return Give(fields, export_offset_.load()); }
  Result GetManualExportOffset(int32_t* fields) override { return Give(fields, 0); }
  Result SetCaptureOffset(int32_t fields) override { return capture_offset_ = fields, kOk; }
  Result GetCaptureOffset(int32_t* fields) override { return Give(fields, capture_offset_.load()); }
  Result StartExport(uint32_t in, uint32_t out, uint32_t tracks, uint32_t* error) override {
    return tracks ? StartEdit(in, out, tracks, error) : kInvalidArgument;
  }
  Result StartCapture(Bool, uint32_t in, uint32_t out, uint32_t* error) override {
    return StartEdit(in, out, 0, error);
  }
  Result GetDeviceID(uint16_t* id, uint32_t* error) override;
  Result Abort() override;
  Result CrashRecordStart(uint32_t* error) override { return Move({0x20, kRecord}, error); }
  Result CrashRecordStop(uint32_t* error) override { return Stop(error); }
  Result SetCallback(IDeckControlStatusCallback* callback) override;

 private:
  static constexpr uint32_t kNoError = Code("noer");
  enum Needs { kReply, kTape, kControl };  // each takes in those before it

  struct Edit {
    int64_t in;
    int64_t out;
    uint32_t tracks;  // 0 for a capture
    enum { kCueing, kRolling, kPrepared, kRecording, kOver } phase = kCueing;
    int64_t patience = 0;   // until when it waits for the card's playback
    bool complete = false;  // the card has played all that it was meant to
    bool aborted = false;
  };
  struct Told {
    uint32_t flags = 0;
    uint32_t state = 0;
    uint32_t timecode = ~0u;
  };

  static Bytes CueCommand(uint32_t bcd);
  Result Move(const Bytes& command, uint32_t* error);
  Result MoveAt(Motion motion, double rate, uint32_t* error);
  Result StartEdit(uint32_t in, uint32_t out, uint32_t tracks, uint32_t* error);
  template <class Use>
  Result With(Needs needs, bool idle, uint32_t* error, Use use);

  // These need the lock.
  uint32_t Hindrance(Needs needs) const;
  uint32_t Flags() const;
  uint32_t State() const;
  void StepEdit();
  void RecordEdit();
  void EndEdit(uint32_t event, uint32_t error);
  bool AwaitsInput();
  void CrashRecord();
  void SendPicture();

  int64_t Tick();

  std::atomic<uint32_t> preroll_{5};
  std::atomic<int32_t> export_offset_{0};
  std::atomic<int32_t> capture_offset_{0};

  Loop thread_;
  std::mutex mutex_;  // never held during a callback
  Ref<IDeckControlStatusCallback> callback_;
  std::optional<Deck> deck_;  // while the port is open
  std::optional<Tape> tape_;
  std::unique_ptr<CableWriter> to_input_;
  std::optional<CableReader> from_output_;
  std::optional<Edit> edit_;
  std::vector<std::pair<uint32_t, uint32_t>> events_;  // with their errors, not yet told
  bool stepped_ = false;
  int64_t due_ = 0;
  int64_t input_lost_ = 0;  // when a recording stops waiting for a frame
  Told told_;
};

}  // namespace airchain::card
