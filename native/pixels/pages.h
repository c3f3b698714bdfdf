// Page-aligned memory from the system. Drivers want that for DMA.
#pragma once

#include <cstdint>

namespace airchain {

// Throws std::bad_alloc.
void* TakePages(uint64_t size);
void FreePages(void* memory, uint64_t size);

// Has the system clear about so much for the large blocks that are taken next, where that can be
// done ahead.
void PreparePages(uint64_t size);

// Memory for a large block of which little is used. Only the pages that are touched take memory.
void* TakeSparsePages(uint64_t size);
void FreeSparsePages(void* memory, uint64_t size);

// Gives back the pages that the allocator holds free, where it would not by itself.
void TrimHeap();

}  // namespace airchain
