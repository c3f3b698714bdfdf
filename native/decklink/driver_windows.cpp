// Windows: the driver is a COM server. A file that is named is asked directly, so that the virtual
// card needs no place in the registry, and can't be mistaken for the installed driver.
#include "common/win32.h"
#include "decklink/driver.h"
// windows.h must come first.
#include <mmsystem.h>
#include <unknwn.h>

#include <filesystem>

namespace airchain::decklink {
namespace {

HRESULT CreateFromFile(const std::string& library, const GUID& type, const GUID& iid, void** out) {
  // The flag, which finds the dependencies beside the file, needs a whole path with backslashes.
  const auto path = std::filesystem::absolute(ToWide(library)).make_preferred();
  const HMODULE module = LoadLibraryExW(path.c_str(), nullptr, LOAD_WITH_ALTERED_SEARCH_PATH);
  if (!module) {
    const std::string reason = DescribeLastError();
    throw Error(AC_ERROR_NOT_FOUND, library + ": " + reason);
  }
  const auto entry = reinterpret_cast<void (*)()>(GetProcAddress(module, "DllGetClassObject"));
  if (!entry) throw Error(AC_ERROR_NOT_FOUND, library + " is not a COM server");
  Ref<IClassFactory> factory;
  const HRESULT result = reinterpret_cast<LPFNGETCLASSOBJECT>(entry)(
      type, __uuidof(IClassFactory), reinterpret_cast<void**>(factory.Receive()));
  return FAILED(result) ? result : factory->CreateInstance(nullptr, iid, out);
}

template <class Interface>
Ref<Interface> Create(const std::string& library, const Iid& type) {
  // Otherwise a sleep lasts a multiple of 15.6 ms, which is most of a frame.
  [[maybe_unused]] static const MMRESULT fine_timers = timeBeginPeriod(1);
  const auto class_id = ConvertId<GUID>(type), iid = ConvertId<GUID>(Interface::kId);
  void* object = nullptr;
  const HRESULT result = library.empty()
                             ? CoCreateInstance(class_id, nullptr, CLSCTX_ALL, iid, &object)
                             : CreateFromFile(library, class_id, iid, &object);
  if (result == REGDB_E_CLASSNOTREG || result == CLASS_E_CLASSNOTAVAILABLE ||
      HRESULT_FACILITY(result) == FACILITY_WIN32) {
    throw Error(AC_ERROR_NOT_FOUND, "COM has no DeckLink driver: " + DescribeResult(result));
  }
  Ref<Interface> made;
  if (SUCCEEDED(result)) *made.Receive() = static_cast<Interface*>(object);
  return made;
}

}  // namespace

Ref<IIterator> CreateIterator(const std::string& library) {
  return Create<IIterator>(library, kIteratorClass);
}

Ref<IDiscovery> CreateDiscovery(const std::string& library) {
  return Create<IDiscovery>(library, kDiscoveryClass);
}

Ref<IAPIInformation> CreateInformation(const std::string& library) {
  return Create<IAPIInformation>(library, kInformationClass);
}

void PrepareThread() { JoinApartment(); }

}  // namespace airchain::decklink
