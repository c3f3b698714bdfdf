// The interfaces that control a tape deck over RS-422. Timecodes are BCD.
#pragma once

#include "decklink/com/frame_interfaces.h"

namespace airchain::com {

struct IDeckControlStatusCallback : Unknown {
  static constexpr Iid kId = MakeIid(0x53436FFBB4344906, 0xBADCAE3060FFE8EF);
  virtual Result TimecodeUpdate(uint32_t timecode) = 0;
  virtual Result VTRControlStateChanged(uint32_t state, uint32_t error) = 0;
  virtual Result DeckControlEventReceived(uint32_t event, uint32_t error) = 0;
  virtual Result DeckControlStatusChanged(uint32_t flags, uint32_t mask) = 0;
};

struct IDeckControl : Unknown {
  static constexpr Iid kId = MakeIid(0x8E1C3ACE19C74E00, 0x8B92D80431D958BE);
  virtual Result Open(int64_t scale, int64_t duration, Bool drop_frame, uint32_t* error) = 0;
  virtual Result Close(Bool standby) = 0;
  virtual Result GetCurrentState(uint32_t* mode, uint32_t* state, uint32_t* flags) = 0;
  virtual Result SetStandby(Bool standby) = 0;
  virtual Result SendCommand(uint8_t* command, uint32_t size, uint8_t* reply, uint32_t* reply_size,
                             uint32_t capacity, uint32_t* error) = 0;
  virtual Result Play(uint32_t* error) = 0;
  virtual Result Stop(uint32_t* error) = 0;
  virtual Result TogglePlayStop(uint32_t* error) = 0;
  virtual Result Eject(uint32_t* error) = 0;
  virtual Result GoToTimecode(uint32_t timecode, uint32_t* error) = 0;
  virtual Result FastForward(Bool view_tape, uint32_t* error) = 0;
  virtual Result Rewind(Bool view_tape, uint32_t* error) = 0;
  virtual Result StepForward(uint32_t* error) = 0;
  virtual Result StepBack(uint32_t* error) = 0;
  virtual Result Jog(double rate, uint32_t* error) = 0;
  virtual Result Shuttle(double rate, uint32_t* error) = 0;
  virtual Result GetTimecodeString(String* text, uint32_t* error) = 0;
  virtual Result GetTimecode(ITimecode** timecode, uint32_t* error) = 0;
  virtual Result GetTimecodeBCD(uint32_t* timecode, uint32_t* error) = 0;
  virtual Result SetPreroll(uint32_t seconds) = 0;
  virtual Result GetPreroll(uint32_t* seconds) = 0;
  virtual Result SetExportOffset(int32_t fields) = 0;
  virtual Result GetExportOffset(int32_t* fields) = 0;
  virtual Result GetManualExportOffset(int32_t* fields) = 0;
  virtual Result SetCaptureOffset(int32_t fields) = 0;
  virtual Result GetCaptureOffset(int32_t* fields) = 0;
  virtual Result StartExport(uint32_t in, uint32_t out, uint32_t tracks, uint32_t* error) = 0;
  virtual Result StartCapture(Bool use_vitc, uint32_t in, uint32_t out, uint32_t* error) = 0;
  virtual Result GetDeviceID(uint16_t* id, uint32_t* error) = 0;
  virtual Result Abort() = 0;
  virtual Result CrashRecordStart(uint32_t* error) = 0;
  virtual Result CrashRecordStop(uint32_t* error) = 0;
  virtual Result SetCallback(IDeckControlStatusCallback* callback) = 0;
};

}  // namespace airchain::com
