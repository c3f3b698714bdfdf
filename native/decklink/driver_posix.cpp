// Linux and macOS: the driver is a library with a C function for each object that it makes.
#include <dlfcn.h>

#include "decklink/driver.h"

namespace airchain::decklink {
namespace {

template <class Interface>
Ref<Interface> Create(const std::string& library, const char* entry) {
  const char* name = library.empty() ? kInstalledDriver : library.c_str();
  void* loaded = dlopen(name, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
  if (!loaded) throw Error(AC_ERROR_NOT_FOUND, dlerror());
  const auto create = reinterpret_cast<Interface* (*)()>(dlsym(loaded, entry));
  dlclose(loaded);
  if (!create) throw Error(AC_ERROR_NOT_FOUND, std::string(name) + " is too old to have " + entry);
  Ref<Interface> made;
  *made.Receive() = create();
  return made;
}

}  // namespace

Ref<IIterator> CreateIterator(const std::string& library) {
  return Create<IIterator>(library, "CreateDeckLinkIteratorInstance_0004");
}

Ref<IDiscovery> CreateDiscovery(const std::string& library) {
  return Create<IDiscovery>(library, "CreateDeckLinkDiscoveryInstance_0003");
}

Ref<IAPIInformation> CreateInformation(const std::string& library) {
  return Create<IAPIInformation>(library, "CreateDeckLinkAPIInformationInstance_0001");
}

void PrepareThread() {}

}  // namespace airchain::decklink
