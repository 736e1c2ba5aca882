// The best plan and the best bound of a solve, shared by all its threads and read by Python as it runs.
#pragma once

#include <atomic>
#include <mutex>
#include <numeric>
#include <optional>
#include <stdexcept>
#include <string>

#include "core/line.hpp"

namespace blockshop {

// A bound has passed an order, so some kernel is at fault. The best order is still good, and no bound is.
struct Contradiction : std::logic_error {
    Contradiction() : std::logic_error("a lower bound passes an order") {}
};

inline Order order_as_given(int n) {
    Order order(n);
    std::iota(order.begin(), order.end(), 0);
    return order;
}

inline void check_permutation(const Order& order, int n) {
    Order sorted = order;
    std::sort(sorted.begin(), sorted.end());
    if (sorted != order_as_given(n)) throw std::logic_error("an order is not a permutation");
}

// The plan of a line is an order. That of a plant also has a route for each job.
template <class Problem, class Plan>
class BestOf {
  public:
    // Keeps the plan if it is better; or, with `also_equal`, no worse. It is scored again here.
    bool offer(const Plan& plan, bool also_equal = false) {
        return keep(plan, [&](const Score& offered, const Score& held) {
            return also_equal ? offered <= held : offered < held;
        });
    }

    // Takes the plan even if it is worse, for a method that must report its own.
    void replace(const Plan& plan) {
        keep(plan, [](const Score&, const Score&) { return true; });
    }

    // Records that no plan has a value below `bound`.
    void raise_bound(Time bound) {
        std::lock_guard lock(mutex_);
        bound = std::min(bound, problem_.objective.ceiling);
        if (bound > value_) throw Contradiction();
        audit(bound, "the lower bound");
        if (bound > bound_) bound_ = bound;
    }

    Plan plan() const {
        std::lock_guard lock(mutex_);
        return plan_;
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

    // Test mode: the search is told an optimal plan, which it never uses but to check its own pruning.
    void expect(Plan optimal) {
        known_value_ = problem_.objective.value(problem_.score(optimal));
        known_ = std::move(optimal);
    }
    const Plan& known() const { return known_; }

    // In test mode, called with the bound that a rule gives a prefix of the known plan.
    void audit(Time bound, const char* rule) const {
        if (known_value_ && bound > *known_value_)
            throw std::logic_error(std::string(rule) + " would lose the known optimum: " +
                                   std::to_string(bound) + " > " + std::to_string(*known_value_));
    }

  protected:
    using Check = void (*)(const Problem&, const Plan&);

    // Starts from some plan, so that there is always a schedule. `check` throws at what is no whole plan.
    BestOf(const Problem& problem, const Plan& start, Check check) : problem_(problem), check_(check) {
        replace(start);
    }

    const Problem& problem_;

  private:
    template <class Wanted>
    bool keep(const Plan& plan, Wanted wanted) {
        check_(problem_, plan);
        const Score score = problem_.score(plan);
        const Time value = problem_.objective.value(score);
        std::lock_guard lock(mutex_);
        if (!wanted(score, score_)) return false;
        plan_ = plan;
        score_ = score;
        value_ = value;
        if (value < bound_) throw Contradiction();
        return true;
    }

    const Check check_;
    mutable std::mutex mutex_;
    Plan plan_, known_;
    Score score_;
    std::optional<Time> known_value_;
    std::atomic<Time> value_{0}, bound_{0};
    std::atomic<std::uint64_t> nodes_{0};
};

class Incumbent : public BestOf<Line, Order> {
  public:
    explicit Incumbent(const Line& line) : BestOf(line, order_as_given(line.n), check) {}

    Order order() const { return plan(); }

  private:
    static void check(const Line& line, const Order& order) { check_permutation(order, line.n); }
};

}  // namespace blockshop
