// Containers that are paid for from a budget.
#pragma once

#include <vector>

#include "core/budget.hpp"

namespace blockshop::subsets {

template <class T>
struct Paid {
    using value_type = T;
    Budget* budget;

    Paid(Budget& from) : budget(&from) {}
    template <class Other>
    Paid(const Paid<Other>& other) : budget(other.budget) {}

    T* allocate(std::size_t count) { return static_cast<T*>(budget->allocate(count * sizeof(T))); }
    void deallocate(T* block, std::size_t count) { budget->release(block, count * sizeof(T)); }
    bool operator==(const Paid&) const = default;
};

template <class T>
using PaidVector = std::vector<T, Paid<T>>;

// Hands out runs of values that never move, and gives them all back at once. It is for one thread.
template <class T>
class alignas(64) Arena {
  public:
    explicit Arena(Budget& budget) : budget_(&budget) {}

    // Room for so many values. It is handed out again, but for the part that is then kept.
    T* reserve(std::size_t count) {
        if (count > room_) {
            const std::size_t bytes = kFirstPage << std::min<std::size_t>(pages_.size(), kDoublings);
            const std::size_t affordable = std::min(bytes, budget_->memory() / kLeastPages);
            const std::size_t size = std::max(count, affordable / sizeof(T));
            next_ = pages_.emplace_back(*budget_, size).data();
            room_ = size;
        }
        return next_;
    }

    void keep(std::size_t count) {
        next_ += count;
        room_ -= count;
    }

    T* copy(const T* values, std::size_t count) {
        T* kept = reserve(count);
        std::copy_n(values, count, kept);
        keep(count);
        return kept;
    }

  private:
    // Pages grow, so that a small search stays cheap and a large one gets the system's huge pages.
    static constexpr std::size_t kFirstPage = 1 << 12, kDoublings = 11, kLeastPages = 64;

    Budget* budget_;
    std::vector<Buffer<T>> pages_;
    T* next_ = nullptr;
    std::size_t room_ = 0;
};

// One for each thread.
template <class T>
std::vector<Arena<T>> arenas(Budget& budget) {
    std::vector<Arena<T>> all;
    for (int worker = 0; worker < budget.threads(); ++worker) all.emplace_back(budget);
    return all;
}

}  // namespace blockshop::subsets
