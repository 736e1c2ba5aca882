// The layered search's rules where only the makespan counts.
#pragma once

#include "exact/expander.hpp"

namespace blockshop {

template <class T, int Vectors>
class MakespanRules {
  public:
    using Value = T;
    const int width;  // A record holds the departures.

    MakespanRules(const Line& line, Relaxation relaxed, const TableShape& shape, std::vector<Time> penalties,
                  bool with_rows, Budget& budget)
        : width(line.m),
          line_(line),
          relaxed_(relaxed),
          budget_(budget),
          rows_(relaxed.line, shape.classes, budget),
          table_(relaxed.line, shape, std::move(penalties), with_rows, budget) {}

    double work(double bounded, double kept) const {
        const double keep = line_.calendars.empty() ? work::kKeep : work::kKeepWithCost;
        return (bounded * work::kBound + kept * keep) * (table_.keeps_rows ? 2 : 1);
    }

    Expander<T, Vectors> expander() const { return {line_, relaxed_, rows_, table_, budget_}; }

    Time root_bound() const {
        const Classes& classes = table_.shape.classes;
        Time allowance = 0, least = kHuge<Time>;
        for (int c = 0; c < classes.count(); ++c) {
            const T* tails = table_.summary(c, std::size_t(table_.shape.sets) - 1 - table_.shape.stride[c]);
            Time bound = table_.width > line_.m ? tails[line_.m] : 0;
            for (int k = 0; k < line_.m; ++k)
                bound = std::max(bound, classes.setup(relaxed_.line, classes.count(), c, k) + tails[k]);
            least = std::min(least, bound);
            allowance += classes.size(c) * table_.penalty[c];
        }
        return relaxed_.wall_time(least - allowance);
    }

    bool dominates(const State& a, const State& b, Key) const {
        return std::equal(a.begin(), a.begin() + width, b.begin(), std::less_equal());
    }

  private:
    const Line& line_;
    const Relaxation relaxed_;
    Budget& budget_;
    const ClassRows<T> rows_;
    const TailTable<T> table_;
};

}  // namespace blockshop
