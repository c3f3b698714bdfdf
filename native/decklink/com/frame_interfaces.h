// The interfaces of frames and what they carry. IName is the SDK's IDeckLinkName, and the order of
// the methods is the binary interface. Where generations differ, a part in the middle is swapped.
#pragma once

#include "decklink/com/constants.h"
#include "decklink/com/object.h"

namespace airchain::com {

struct ITimecode : Unknown {
  static constexpr Iid kId = MakeIid(0xBC6CFBD383174325, 0xAC1C1216391E9340);
  virtual uint32_t GetBCD() = 0;
  virtual Result GetComponents(uint8_t* hours, uint8_t* minutes, uint8_t* seconds,
                               uint8_t* frames) = 0;
  virtual Result GetString(String* text) = 0;
  virtual uint32_t GetFlags() = 0;
  virtual Result GetTimecodeUserBits(uint32_t* bits) = 0;
};

struct IVideoFrameAncillary : Unknown {
  static constexpr Iid kId = MakeIid(0x732E723CD1A44E29, 0x9E8E4A88797A0004);
  virtual Result GetBufferForVerticalBlankingLine(uint32_t line, void** bytes) = 0;
  virtual uint32_t GetPixelFormat() = 0;
  virtual uint32_t GetDisplayMode() = 0;
};

struct IVideoBuffer : Unknown {
  static constexpr Iid kId = MakeIid(0xCCB4B64A5C864E02, 0xB778885D352709FE);
  static constexpr uint32_t kSince = Current::kSince;
  virtual Result GetBytes(void** bytes) = 0;
  virtual Result StartAccess(uint32_t access) = 0;
  virtual Result EndAccess(uint32_t access) = 0;
};

template <class G>
struct FrameShape : Unknown {
  virtual Long GetWidth() = 0;
  virtual Long GetHeight() = 0;
  virtual Long GetRowBytes() = 0;
  virtual uint32_t GetPixelFormat() = 0;
  virtual uint32_t GetFlags() = 0;
};

template <class G>
struct FramePixels : FrameShape<G> {};

template <>
struct FramePixels<Legacy> : FrameShape<Legacy> {
  virtual Result GetBytes(void** bytes) = 0;
};

template <class G>
struct IVideoFrame : FramePixels<G> {
  static constexpr Iid kId = kIsCurrent<G> ? MakeIid(0x6502091C615F4F51, 0xBAF645C4256DD5B0)
                                           : MakeIid(0x3F716FE0F0234111, 0xBE5DEF4414C05B17);
  static constexpr uint32_t kSince = G::kSince;
  virtual Result GetTimecode(uint32_t format, ITimecode** timecode) = 0;
  virtual Result GetAncillaryData(IVideoFrameAncillary** lines) = 0;
  AC_COM_DESTRUCTOR_SLOTS
};

template <class G>
struct IMutableVideoFrame : IVideoFrame<G> {
  static constexpr Iid kId = kIsCurrent<G> ? MakeIid(0xCF9EB13403744C5B, 0x95FA1EC14819FF62)
                                           : MakeIid(0x69E2639F40DA4E19, 0xB6F220ACE815C390);
  static constexpr uint32_t kSince = G::kSince;
  using Extends = IVideoFrame<G>;
  virtual Result SetFlags(uint32_t flags) = 0;
  virtual Result SetTimecode(uint32_t format, ITimecode* timecode) = 0;
  virtual Result SetTimecodeFromComponents(uint32_t format, uint8_t hours, uint8_t minutes,
                                           uint8_t seconds, uint8_t frames, uint32_t flags) = 0;
  virtual Result SetAncillaryData(IVideoFrameAncillary* lines) = 0;
  virtual Result SetTimecodeUserBits(uint32_t format, uint32_t bits) = 0;
  virtual Result SetInterfaceProvider(IidArgument iid, Unknown* provider) = 0;  // Current only
};

template <class G>
struct IVideoInputFrame : IVideoFrame<G> {
  static constexpr Iid kId = kIsCurrent<G> ? MakeIid(0xC9ADD3D2BE52488D, 0xAB2D7FDEF7AF0C95)
                                           : MakeIid(0x05CFE374537C4094, 0x9A57680525118F44);
  static constexpr uint32_t kSince = G::kSince;
  using Extends = IVideoFrame<G>;
  virtual Result GetStreamTime(int64_t* time, int64_t* duration, int64_t scale) = 0;
  virtual Result GetHardwareReferenceTimestamp(int64_t scale, int64_t* time, int64_t* duration) = 0;
};

struct IAudioInputPacket : Unknown {
  static constexpr Iid kId = MakeIid(0xE43D5870289411DE, 0x8C300800200C9A66);
  virtual Long GetSampleFrameCount() = 0;
  virtual Result GetBytes(void** bytes) = 0;
  virtual Result GetPacketTime(int64_t* time, int64_t scale) = 0;
};

struct IVideoFrameMetadataExtensions : Unknown {
  static constexpr Iid kId = MakeIid(0xE232A5B74DB444C9, 0x9152F47C12E5F051);
  virtual Result GetInt(uint32_t id, int64_t* value) = 0;
  virtual Result GetFloat(uint32_t id, double* value) = 0;
  virtual Result GetFlag(uint32_t id, Bool* value) = 0;
  virtual Result GetString(uint32_t id, String* value) = 0;
  virtual Result GetBytes(uint32_t id, void* bytes, uint32_t* size) = 0;
  AC_COM_DESTRUCTOR_SLOTS
};

struct IVideoFrameMutableMetadataExtensions : IVideoFrameMetadataExtensions {
  static constexpr Iid kId = MakeIid(0xCC198FC682984419, 0x942D8357EC355E58);
  static constexpr uint32_t kSince = Current::kSince;
  using Extends = IVideoFrameMetadataExtensions;
  virtual Result SetInt(uint32_t id, int64_t value) = 0;
  virtual Result SetFloat(uint32_t id, double value) = 0;
  virtual Result SetFlag(uint32_t id, Bool value) = 0;
  virtual Result SetString(uint32_t id, String value) = 0;
  virtual Result SetBytes(uint32_t id, void* bytes, uint32_t size) = 0;
};

template <class G>
struct IAncillaryPacket : Unknown {
  static constexpr Iid kId = kIsCurrent<G> ? MakeIid(0xF5C0D4985CD34C77, 0x97738EFA20BB334B)
                                           : MakeIid(0xCC5BBF7E029C4D3B, 0x91586000EF5E3670);
  static constexpr uint32_t kSince = kIsCurrent<G> ? DriverVersion(15, 3) : 0;
  virtual Result GetBytes(uint32_t format, const void** bytes, uint32_t* size) = 0;
  virtual uint8_t GetDID() = 0;
  virtual uint8_t GetSDID() = 0;
  virtual uint32_t GetLineNumber() = 0;
  virtual uint8_t GetDataStreamIndex() = 0;
  virtual uint32_t GetDataSpace() = 0;  // Current only
};

template <class G>
struct IAncillaryPacketIterator : Unknown {
  static constexpr Iid kId = kIsCurrent<G> ? MakeIid(0x10F1AA8854BE42F7, 0xB9F8EC2F5F099551)
                                           : MakeIid(0x3FC8994B88FB4C17, 0x968F9AAB69D964A7);
  static constexpr uint32_t kSince = kIsCurrent<G> ? DriverVersion(15, 3) : 0;
  virtual Result Next(IAncillaryPacket<G>** packet) = 0;
};

template <class G>
struct IVideoFrameAncillaryPackets : Unknown {
  static constexpr Iid kId = kIsCurrent<G> ? MakeIid(0x8A72D63080704D05, 0x8A93E60C40EE088A)
                                           : MakeIid(0x6C186C0F459E41D8, 0xAEE24812D81AEE68);
  static constexpr uint32_t kSince = kIsCurrent<G> ? DriverVersion(15, 3) : 0;
  virtual Result GetPacketIterator(IAncillaryPacketIterator<G>** iterator) = 0;
  virtual Result GetFirstPacketByID(uint8_t did, uint8_t sdid, IAncillaryPacket<G>** packet) = 0;
  virtual Result AttachPacket(IAncillaryPacket<G>* packet) = 0;
  virtual Result DetachPacket(IAncillaryPacket<G>* packet) = 0;
  virtual Result DetachAllPackets() = 0;
};

struct IMemoryAllocator : Unknown {
  static constexpr Iid kId = MakeIid(0xB36EB6E79D294AA8, 0x92EF843B87A289E8);
  virtual Result AllocateBuffer(uint32_t size, void** bytes) = 0;
  virtual Result ReleaseBuffer(void* bytes) = 0;
  virtual Result Commit() = 0;
  virtual Result Decommit() = 0;
};

struct IVideoBufferAllocator : Unknown {
  static constexpr Iid kId = MakeIid(0x3481A4DF2B114E55, 0xAC61836B87985E9A);
  virtual Result AllocateVideoBuffer(IVideoBuffer** buffer) = 0;
};

struct IVideoBufferAllocatorProvider : Unknown {
  static constexpr Iid kId = MakeIid(0x08B80403BFF249D0, 0xB4488C908B9E9FC9);
  virtual Result GetVideoBufferAllocator(uint32_t size, uint32_t width, uint32_t height,
                                         uint32_t row_bytes, uint32_t format,
                                         IVideoBufferAllocator** allocator) = 0;
};

template <class G>
struct IVideoConversion : Unknown {
  static constexpr Iid kId = kIsCurrent<G> ? MakeIid(0xA48755D98BD54727, 0xA1E9069FDEDBA6E9)
                                           : MakeIid(0x3BBCB8A2DA2C42D9, 0xB5D888083644E99A);
  static constexpr uint32_t kSince = G::kSince;
  virtual Result ConvertFrame(IVideoFrame<G>* from, IVideoFrame<G>* to) = 0;
  virtual Result ConvertNewFrame(IVideoFrame<G>* from, uint32_t format, uint32_t colour_space,
                                 IVideoBuffer* buffer, IVideoFrame<G>** to) = 0;  // Current only
};

}  // namespace airchain::com
