// The parts of DeckLink's binary interface that differ between systems. Each platform file gives:
//
//   Result, Bool, Long, Count, String, Iid, IidArgument   the types in method signatures
//   kOk, kFail and the other results
//   MakeIid, SameIid, NewString, ReadString, FreeString
//   AC_COM_DESTRUCTOR_SLOTS                               what ends an interface that is extended
#pragma once

#if defined(_WIN32)
#include "decklink/com/platform_windows.h"
#elif defined(__APPLE__)
#include "decklink/com/platform_macos.h"
#else
#include "decklink/com/platform_linux.h"
#endif
