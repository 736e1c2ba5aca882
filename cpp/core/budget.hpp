// Deadline, memory, threads and cancellation, as one object that every kernel polls.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>

#include "core/workers.hpp"

namespace blockshop {

// Thrown by `Budget::check`, to unwind a kernel that has nothing to hand back. Python sees `_core.Stopped`.
struct Stopped : std::exception {
    const char* what() const noexcept override { return "the budget ran out"; }
};

class Budget {
  public:
    Budget(double seconds, std::size_t memory, int threads)
        : seconds_(seconds), memory_(memory), threads_(threads), workers_(threads) {}

    // A budget for a share of the time that is left, which is cancelled with this one.
    std::unique_ptr<Budget> part(double share) const {
        auto budget = std::make_unique<Budget>(remaining() * share, free_memory(), threads_);
        budget->whole_ = this;
        return budget;
    }

    double elapsed() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

    // Giving memory back takes time too, and that time is kept in hand.
    double remaining() const { return seconds_ - elapsed() - double(used_) * kSecondsPerByte; }

    void cancel() { cancelled_ = true; }
    bool cancelled() const { return cancelled_ || (whole_ && whole_->cancelled()); }
    bool expired() const { return cancelled() || remaining() <= 0; }
    void check() const {
        if (expired()) throw Stopped();
    }

    int threads() const { return threads_; }
    void parallel(std::size_t count, const Workers::Body& body) { workers_.run(count, body); }

    std::size_t memory() const { return memory_; }
    std::size_t free_memory() const { return memory_ - std::min(memory_, used_.load()); }
    std::size_t peak_memory() const { return peak_; }

    // Zeroed memory, counted against the limit. Throws std::bad_alloc, which Python sees as MemoryError.
    void* allocate(std::size_t bytes);
    void release(void* block, std::size_t bytes);

  private:
    using Clock = std::chrono::steady_clock;
    static constexpr double kSecondsPerByte = 2e-11;

    Clock::time_point start_ = Clock::now();
    double seconds_;
    std::size_t memory_;
    int threads_;
    std::atomic<std::size_t> used_{0}, peak_{0};
    std::atomic<bool> cancelled_{false};
    const Budget* whole_ = nullptr;
    Workers workers_;
};

// A zeroed array of plain values, paid for from a budget. A vector may be loaded from any of its entries.
template <class T>
class Buffer {
    static_assert(std::is_trivially_copyable_v<T>);

  public:
    Buffer() = default;
    Buffer(Budget& budget, std::size_t size)
        : budget_(&budget), size_(size), data_(static_cast<T*>(budget.allocate(bytes()))) {}
    Buffer(Buffer&& other) noexcept { swap(other); }
    Buffer& operator=(Buffer other) noexcept {
        swap(other);
        return *this;
    }
    ~Buffer() {
        if (data_) budget_->release(data_, bytes());
    }

    std::size_t size() const { return size_; }
    T* data() const { return data_; }
    T* begin() const { return data_; }
    T* end() const { return data_ + size_; }
    T& operator[](std::size_t at) const { return data_[at]; }

  private:
    std::size_t bytes() const { return size_ * sizeof(T) + 64; }
    void swap(Buffer& other) noexcept {
        std::swap(budget_, other.budget_);
        std::swap(size_, other.size_);
        std::swap(data_, other.data_);
    }

    Budget* budget_ = nullptr;
    std::size_t size_ = 0;
    T* data_ = nullptr;
};

}  // namespace blockshop
