// The virtual card as any other program sees it. Nothing here uses the shim's declarations: the IDs
// are as Blackmagic prints them, and methods are called by the numbers of their slots.
#include "windows/puppet/puppet.h"
// windows.h must come first.
#include <oleauto.h>

#include "include/virtual_card.h"

namespace puppet {
namespace {

GUID Id(const std::string& text) {
  GUID id;
  Require(IIDFromString(ToWide("{" + text + "}").c_str(), &id) == S_OK, "that is not an ID");
  return id;
}

template <class... Arguments>
HRESULT Slot(IUnknown* object, int slot, Arguments... arguments) {
  using Method = HRESULT (*)(IUnknown*, Arguments...);
  return (*reinterpret_cast<Method**>(object))[slot](object, arguments...);
}

std::string Hex(HRESULT result) {
  char text[9];
  std::snprintf(text, sizeof text, "%08lX", static_cast<unsigned long>(result));
  return text;
}

// create CLASS INTERFACE: gives CoCreateInstance's result, and how many references then stay.
const bool kCreate = Define("create", [](const Words& words) -> std::string {
  JoinApartment();
  IUnknown* object = nullptr;
  const HRESULT result = CoCreateInstance(Id(words[0]), nullptr, CLSCTX_ALL, Id(words[1]),
                                          reinterpret_cast<void**>(&object));
  return Json().Text(nullptr, Hex(result)).Number(nullptr, object ? object->Release() : 0);
});

// Describes each device.
const bool kEnumerate = Define("enumerate", [](const Words&) -> std::string {
  JoinApartment();
  IUnknown* iterator = nullptr;
  Require(CoCreateInstance(Id("BA6C6F44-6DA5-4DCE-94AA-EE2D1372A676"), nullptr, CLSCTX_ALL,
                           Id("50FB36CD-3063-4B73-BDBB-958087F2D8BA"),
                           reinterpret_cast<void**>(&iterator)) == S_OK,
          "there is no iterator");
  Json devices;
  for (IUnknown* device; Slot(iterator, 3, &device) == S_OK; device->Release()) {
    Json about;
    BSTR name = nullptr;
    Slot(device, 4, &name);
    about.Text("name", ToUtf8({name, SysStringLen(name)}));
    SysFreeString(name);
    IUnknown* attributes = nullptr;
    const auto ask = [&](const char* id) {
      return device->QueryInterface(Id(id), reinterpret_cast<void**>(&attributes));
    };
    about.Text("stranger", Hex(ask("00020400-0000-0000-C000-000000000046")));  // IDispatch
    Require(ask("17D4BF8E-4911-473A-80A0-731CF6FF345B") == S_OK, "there are no attributes");
    constexpr uint32_t kInternalKeying = 0x6B657969;
    BOOL flags[] = {-1, -1};  // all of the first must be written, and none of the second
    Slot(attributes, 3, kInternalKeying, flags);
    about.Number("keys", flags[0]).Number("beyond", flags[1]);
    about.Text("unknownFlag", Hex(Slot(attributes, 3, uint32_t{1}, flags)));
    attributes->Release();
    devices.Raw(nullptr, about);
  }
  iterator->Release();
  return devices;
});

// server FUNCTION: calls DllRegisterServer or its like, as regsvr32 does.
const bool kServer = Define("server", [](const Words& words) {
  return Json::Quoted(Hex(reinterpret_cast<HRESULT (*)()>(Find(words[0].c_str()))()));
});

// usurp CLASS PATH: names a server for a class, as an installer does. No path removes the class.
const bool kUsurp = Define("usurp", [](const Words& words) {
  const std::wstring key = L"CLSID\\{" + ToWide(words[0]) + L"}", path = ToWide(words[1]);
  return std::to_string(
      path.empty() ? RegDeleteTreeW(HKEY_CLASSES_ROOT, key.c_str())
                   : RegSetKeyValueW(HKEY_CLASSES_ROOT, (key + L"\\InprocServer32").c_str(),
                                     nullptr, REG_SZ, path.c_str(), DWORD(2 * path.size() + 2)));
});

// setting DEVICE SETTING [VALUE]: gives one of the back panel's settings, after any change.
const bool kSetting = Define("setting", [](const Words& words) {
  ac_virtual_panel* const panel = AC(virtual_panel_open)(std::stoi(words[0]), Checked());
  const auto setting = ac_virtual_setting(std::stoi(words[1]));
  if (words.size() > 2) AC(virtual_set)(panel, setting, std::stod(words[2]));
  const double value = AC(virtual_get)(panel, setting);
  AC(virtual_panel_free)(panel);
  return std::to_string(value);
});

}  // namespace

// These extend another interface, so their slots are the ones that differ from Linux's.
std::string StreamTimesOf(void* frame) {
  Json times;
  for (const auto& [id, slot] : {std::pair("C9ADD3D2-BE52-488D-AB2D-7FDEF7AF0C95", 10),
                                 std::pair("05CFE374-537C-4094-9A57-680525118F44", 11)}) {
    IUnknown* it;
    if (FAILED(
            static_cast<IUnknown*>(frame)->QueryInterface(Id(id), reinterpret_cast<void**>(&it))))
      continue;
    int64_t time = -1, duration = 0;
    Slot(it, slot, &time, &duration, int64_t{30000});
    it->Release();
    times.Number(nullptr, double(time));
  }
  return times;
}

}  // namespace puppet
