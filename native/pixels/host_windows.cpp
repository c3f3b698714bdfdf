#include <windows.h>

#include "pixels/host.h"

void* airchain::HostFunction(const char* name) {
  return reinterpret_cast<void*>(GetProcAddress(GetModuleHandleW(nullptr), name));
}
