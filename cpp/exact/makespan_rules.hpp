// The layered search's rules for the makespan of a line without calendars.
#pragma once

#include "exact/expander.hpp"

namespace blockshop {

template <class T, int Vectors>
class MakespanRules {
  public:
    using Value = T;
    const int width;  // A record holds the departures.

    MakespanRules(const Line& line, const TableShape& shape, std::vector<Time> penalties, bool with_rows,
                  Budget& budget)
        : width(line.m),
          line_(line),
          budget_(budget),
          rows_(line, shape.classes, budget),
          table_(line, shape, std::move(penalties), with_rows, budget) {}

    // Seconds, roughly, for so many bounded children and so many kept ones. Reading rows doubles them.
    double work(double bounded, double kept) const {
        return (bounded * 4.5e-9 + kept * 4.5e-8) * (table_.keeps_rows ? 2 : 1);
    }

    Expander<T, Vectors> expander() const { return {line_, rows_, table_, budget_}; }

    Time root_bound() const {
        const Classes& classes = table_.shape.classes;
        Time allowance = 0, least = kHuge<Time>;
        for (int c = 0; c < classes.count(); ++c) {
            const T* tails = table_.summary(c, std::size_t(table_.shape.sets) - 1 - table_.shape.stride[c]);
            Time bound = table_.width > line_.m ? tails[line_.m] : 0;
            for (int k = 0; k < line_.m; ++k)
                bound = std::max(bound, classes.setup(line_, classes.count(), c, k) + tails[k]);
            least = std::min(least, bound);
            allowance += classes.size(c) * table_.penalty[c];
        }
        return least - allowance;
    }

    bool dominates(const State& a, const State& b, Key) const {
        return std::equal(a.begin(), a.begin() + width, b.begin(), std::less_equal());
    }

  private:
    const Line& line_;
    Budget& budget_;
    const ClassRows<T> rows_;
    const TailTable<T> table_;
};

}  // namespace blockshop
