// The driver's exports on Windows, where it is an in-process COM server.
#include "common/win32.h"
#include "virtual-card/entry_points.h"
// windows.h must come first.
#include <mmsystem.h>
#include <olectl.h>

using namespace airchain;
using namespace airchain::card;
using namespace airchain::com;

namespace {

constexpr struct {
  Iid id;
  Ref<Unknown> (*create)();
} kClasses[] = {
    {kIteratorClass, NewIterator},           {kDiscoveryClass, NewDiscovery},
    {kInformationClass, NewInformation},     {kConversionClass, NewConversion},
    {kLegacyConversionClass, NewConversion}, {kPacketsClass, NewPackets},
    {kLegacyPacketsClass, NewPackets},
};

// IClassFactory.
struct IFactory : Unknown {
  static constexpr Iid kId = MakeIid(0x0000000100000000, 0xC000000000000046);
  virtual Result CreateInstance(Unknown* outer, IidArgument iid, void** out) = 0;
  virtual Result LockServer(Bool lock) = 0;
};

class Factory : public Object<IFactory> {
 public:
  explicit Factory(Ref<Unknown> (*create)()) : create_(create) {}
  Result CreateInstance(Unknown* outer, IidArgument iid, void** out) override {
    if (!out) return kBadPointer;
    *out = nullptr;
    if (outer) return CLASS_E_NOAGGREGATION;
    const Ref<Unknown> made = create_();
    return made ? made->QueryInterface(iid, out) : kFail;
  }
  Result LockServer(Bool) override { return kOk; }

 private:
  Ref<Unknown> (*const create_)();
};

// This DLL, which then stays loaded: its threads may outlive whoever loaded it.
HMODULE PinnedModule() {
  HMODULE module = nullptr;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     reinterpret_cast<const wchar_t*>(kClasses), &module);
  return module;
}

constexpr DWORD kLongestPath = 32768;

std::wstring OwnPath() {
  std::wstring path(kLongestPath, L'\0');
  path.resize(GetModuleFileNameW(PinnedModule(), path.data(), kLongestPath));
  return path;
}

std::wstring KeyOf(const Iid& id) {
  wchar_t text[40];
  StringFromGUID2(ConvertId<GUID>(id), text, 40);
  return std::wstring(L"CLSID\\") + text;
}

constexpr wchar_t kServer[] = L"\\InprocServer32";
constexpr wchar_t kMark[] = L"AirchainVirtualCard";

std::wstring ReadText(const std::wstring& key, const wchar_t* name) {
  std::wstring text(kLongestPath, L'\0');
  DWORD size = sizeof(wchar_t) * kLongestPath;
  const LSTATUS status = RegGetValueW(HKEY_CLASSES_ROOT, key.c_str(), name, RRF_RT_REG_SZ, nullptr,
                                      text.data(), &size);
  return status == ERROR_SUCCESS ? text.c_str() : L"";
}

// The classes are Blackmagic's, so one that another driver serves is never changed or removed. The
// mark repeats the card's path, and so tells if a driver has since been installed over it.
bool IsAnothers(const std::wstring& key) {
  return ReadText(key + kServer, nullptr) != ReadText(key, kMark);
}

LSTATUS SetText(const std::wstring& key, const wchar_t* name, const std::wstring& text) {
  return RegSetKeyValueW(HKEY_CLASSES_ROOT, key.c_str(), name, REG_SZ, text.c_str(),
                         DWORD(sizeof(wchar_t) * (text.size() + 1)));
}

}  // namespace

STDAPI DllGetClassObject(REFCLSID type, REFIID iid, void** out) {
  if (!out) return E_POINTER;
  *out = nullptr;
  PinnedModule();
  // The card's clock sleeps between frames, and otherwise in steps of 15.6 ms.
  [[maybe_unused]] static const MMRESULT fine_timers = timeBeginPeriod(1);
  for (const auto& [id, create] : kClasses) {
    if (SameIid(id, ConvertId<Iid>(type))) {
      return Make<Factory>(create)->QueryInterface(ConvertId<Iid>(iid), out);
    }
  }
  return CLASS_E_CLASSNOTAVAILABLE;
}

STDAPI DllCanUnloadNow() { return S_FALSE; }

STDAPI DllRegisterServer() {
  for (const auto& type : kClasses) {
    if (IsAnothers(KeyOf(type.id))) return HRESULT_FROM_WIN32(ERROR_ALREADY_EXISTS);
  }
  for (const auto& type : kClasses) {
    const std::wstring key = KeyOf(type.id);
    LSTATUS status = SetText(key, kMark, OwnPath());
    if (status == ERROR_SUCCESS) status = SetText(key + kServer, nullptr, OwnPath());
    if (status == ERROR_SUCCESS) status = SetText(key + kServer, L"ThreadingModel", L"Both");
    if (status != ERROR_SUCCESS) return HRESULT_FROM_WIN32(status);
  }
  return S_OK;
}

STDAPI DllUnregisterServer() {
  for (const auto& type : kClasses) {
    const std::wstring key = KeyOf(type.id);
    if (IsAnothers(key)) continue;
    const LSTATUS status = RegDeleteTreeW(HKEY_CLASSES_ROOT, key.c_str());
    if (status != ERROR_SUCCESS && status != ERROR_FILE_NOT_FOUND)
      return HRESULT_FROM_WIN32(status);
  }
  return S_OK;
}
