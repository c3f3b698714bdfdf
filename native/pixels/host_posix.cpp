#include <dlfcn.h>

#include "pixels/host.h"

void* airchain::HostFunction(const char* name) { return dlsym(RTLD_DEFAULT, name); }
