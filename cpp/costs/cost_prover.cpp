// The exact search for any objective, with or without calendars.
#include <numeric>

#include "costs/cost_expander.hpp"
#include "exact/layered_search.hpp"

namespace blockshop {
namespace {

template <class T>
class CostRules {
  public:
    using Value = T;
    const int width;  // A record holds the departures and the cost.

    CostRules(const Line& line, const CostPlan& plan, const TableShape& shape,
              const std::vector<double>& prices, Budget& budget)
        : width(line.m + 1),
          line_(line),
          budget_(budget),
          table_(plan, shape, prices, budget),
          rows_(line, shape.classes, budget),
          joins_(table_) {}

    double work(double bounded, double kept) const {
        return bounded * work::kBoundWithCost + kept * work::kKeepWithCost;
    }

    CostExpander<T> expander() const { return {rows_, joins_, budget_}; }

    // The least limit at which some first job passes.
    Time root_bound() const {
        const Classes& classes = table_.shape.classes;
        Joins::Set set{.key = classes.all};
        joins_.look_up(set);
        std::vector<Coarse> start(joins_.stride), scratch(joins_.stride);
        return first_that(table_.plan.best_value, [&](Time limit) {
            const Joins::Head head{classes.count(), joins_.room(set, line_.objective.base, limit)};
            int passed = 0, passes = 0;
            for (int c = 0; c < classes.count(); ++c)
                passes += joins_.passing(set, c, {&head, 1}, start.data(), &passed, scratch.data());
            return passes > 0;
        });
    }

    bool dominates(const State& a, const State& b, Key left) const {
        const Dominance rule(line_, table_.shape.classes, left);
        std::vector<Time> first(width), second(width);
        rule.write(a.data(), first.data());
        rule.write(b.data(), second.data());
        return std::equal(first.begin(), first.end(), second.begin(), std::less_equal());
    }

  private:
    const Line& line_;
    Budget& budget_;
    const CostTable table_;
    const ClassRows<T> rows_;
    const Joins joins_;
};

}  // namespace

std::unique_ptr<Prover> CostPlan::make(const Classes& classes, int tracked, const std::vector<double>& prices,
                                       Incumbent& best, Budget& budget) const {
    if (tracked < 0 || tracked > classes.count()) throw std::invalid_argument("no such table");
    if (table_bytes(classes, tracked) > double(budget.free_memory())) throw std::bad_alloc();
    auto make_in = [&]<class T>(T) -> std::unique_ptr<Prover> {
        return std::make_unique<LayeredSearch<CostRules<T>>>(line, classes, best, budget, *this,
                                                             TableShape(classes, tracked), prices);
    };
    // A record holds times and a cost, and dominance multiplies the times by weights where no calendar runs.
    const Objective& objective = line.objective;
    const double weight =
        line.calendars.empty() ? std::accumulate(objective.weight.begin(), objective.weight.end(), 1.0) : 1;
    const double largest = weight * double(objective.latest) + double(objective.cost_limit(best.value()));
    return largest < kHuge<std::int32_t> ? make_in(std::int32_t()) : make_in(Time());
}

}  // namespace blockshop
