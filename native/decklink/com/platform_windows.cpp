#include "decklink/com/platform_windows.h"

#include "common/win32.h"
// windows.h must come first.
#include <oleauto.h>

#include <type_traits>

namespace airchain::com {

static_assert(std::is_same_v<String, BSTR> && sizeof(Bool) == sizeof(BOOL) &&
              sizeof(Long) == sizeof(LONG) && sizeof(Count) == sizeof(ULONG));
static_assert(kFalse == S_FALSE && kUnexpected == E_UNEXPECTED && kNotImplemented == E_NOTIMPL &&
              kOutOfMemory == E_OUTOFMEMORY && kInvalidArgument == E_INVALIDARG &&
              kNoInterface == E_NOINTERFACE && kBadPointer == E_POINTER && kFail == E_FAIL &&
              kAccessDenied == E_ACCESSDENIED);

String NewString(const std::string& text) { return SysAllocString(ToWide(text).c_str()); }
std::string ReadString(String text) { return ToUtf8({text, SysStringLen(text)}); }
void FreeString(String text) { SysFreeString(text); }

}  // namespace airchain::com
