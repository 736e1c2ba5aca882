#include "core/budget.hpp"

#include <cstring>

#if defined(_WIN32)
#define NOMINMAX
#include <windows.h>
#else
#include <sys/mman.h>
#endif

namespace blockshop {
namespace {

// Large blocks come straight from the system: zeroed page by page as they are used, and truly given back.
constexpr std::size_t kMappedFrom = 1 << 18;
constexpr std::align_val_t kAlignment{64};

void* obtain(std::size_t bytes) {
    if (bytes < kMappedFrom) {
        void* block = ::operator new(bytes, kAlignment, std::nothrow);
        return block ? std::memset(block, 0, bytes) : nullptr;
    }
#if defined(_WIN32)
    return VirtualAlloc(nullptr, bytes, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
#else
    void* block = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (block == MAP_FAILED) return nullptr;
#if defined(MADV_HUGEPAGE)
    madvise(block, bytes, MADV_HUGEPAGE);
#endif
    return block;
#endif
}

}  // namespace

void* Budget::allocate(std::size_t bytes) {
    const std::size_t used = used_ += bytes;
    void* block = bytes <= memory_ && used <= memory_ ? obtain(bytes) : nullptr;
    if (!block) {
        used_ -= bytes;
        throw std::bad_alloc();
    }
    for (std::size_t peak = peak_; peak < used && !peak_.compare_exchange_weak(peak, used);) continue;
    return block;
}

void Budget::release(void* block, std::size_t bytes) {
    if (bytes < kMappedFrom) {
        ::operator delete(block, kAlignment);
    } else {
#if defined(_WIN32)
        VirtualFree(block, 0, MEM_RELEASE);
#else
        munmap(block, bytes);
#endif
    }
    used_ -= bytes;
}

}  // namespace blockshop
