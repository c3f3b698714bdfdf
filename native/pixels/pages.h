// Page-aligned memory from the system. Drivers want that for DMA.
#pragma once

#include <cstdint>

namespace airchain {

// Throws std::bad_alloc.
void* TakePages(uint64_t size);
void FreePages(void* memory, uint64_t size);

}  // namespace airchain
