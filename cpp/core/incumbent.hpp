// The best order and the best bound of a solve, shared by all its threads and read by Python as it runs.
#pragma once

#include <atomic>
#include <mutex>
#include <numeric>
#include <stdexcept>
#include <string>

#include "core/line.hpp"

namespace blockshop {

// A bound has passed an order, so some kernel is at fault. The best order is still good, and no bound is.
struct Contradiction : std::logic_error {
    Contradiction() : std::logic_error("a lower bound passes an order") {}
};

class Incumbent {
  public:
    // Starts from the order as given, so that there is always a schedule.
    explicit Incumbent(const Line& line) : line_(line), order_(line.n) {
        std::iota(order_.begin(), order_.end(), 0);
        score_ = line.score(order_);
        value_ = line.objective.value(score_);
    }

    // Keeps the order if it is better; or, with `also_equal`, no worse. No kernel's arithmetic is trusted.
    bool offer(const Order& order, bool also_equal = false) {
        return keep(order, [&](const Score& offered, const Score& held) {
            return also_equal ? offered <= held : offered < held;
        });
    }

    // Takes the order even if it is worse, for a method that must report its own.
    void replace(const Order& order) {
        keep(order, [](const Score&, const Score&) { return true; });
    }

    // Records that no order has a value below `bound`.
    void raise_bound(Time bound) {
        std::lock_guard lock(mutex_);
        bound = std::min(bound, line_.objective.ceiling);
        if (bound > value_) throw Contradiction();
        if (!known_.empty()) audit(bound, "the lower bound");
        if (bound > bound_) bound_ = bound;
    }

    Order order() const {
        std::lock_guard lock(mutex_);
        return order_;
    }
    Score score() const {
        std::lock_guard lock(mutex_);
        return score_;
    }
    Time value() const { return value_; }
    Time bound() const { return bound_; }
    bool proved() const { return bound_ >= value_; }

    void count(std::uint64_t nodes) { nodes_ += nodes; }
    std::uint64_t nodes() const { return nodes_; }

    // Test mode: the search is told an optimal order, which it never uses but to check its own pruning.
    void expect(Order optimal) {
        known_value_ = line_.value(optimal);
        known_ = std::move(optimal);
    }
    const Order& known() const { return known_; }

    // In test mode, called with the bound that a rule gives a prefix of the known order.
    void audit(Time bound, const char* rule) const {
        if (bound > known_value_)
            throw std::logic_error(std::string(rule) + " would lose the known optimum: " +
                                   std::to_string(bound) + " > " + std::to_string(known_value_));
    }

  private:
    template <class Wanted>
    bool keep(const Order& order, Wanted wanted) {
        std::vector<bool> seen(line_.n);
        bool whole = order.size() == seen.size();
        for (int job : order) {
            whole = whole && job >= 0 && job < line_.n && !seen[job];
            if (whole) seen[job] = true;
        }
        if (!whole) throw std::logic_error("an order is not a permutation");
        const Score score = line_.score(order);
        const Time value = line_.objective.value(score);
        std::lock_guard lock(mutex_);
        if (!wanted(score, score_)) return false;
        order_ = order;
        score_ = score;
        value_ = value;
        if (value < bound_) throw Contradiction();
        return true;
    }

    const Line& line_;
    mutable std::mutex mutex_;
    Order order_, known_;
    Score score_;
    Time known_value_ = 0;
    std::atomic<Time> value_{0}, bound_{0};
    std::atomic<std::uint64_t> nodes_{0};
};

}  // namespace blockshop
