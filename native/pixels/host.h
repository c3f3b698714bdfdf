// The program that loaded the shim.
#pragma once

namespace airchain {

// A function that the program itself exports, or null.
void* HostFunction(const char* name);

}  // namespace airchain
