// Merged tails: for a job and the set of jobs after it, a vector below the tails of every such suffix.
//
// An entry is the componentwise minimum, over the second job, of the mirrored step applied to that job's
// entry. The step is monotone, so by induction an entry is below every real suffix, and joins a prefix to a
// valid bound. Entries that pass the horizon are left out, which keeps the table of a short line small.
#pragma once

#include "subsets/memory.hpp"
#include "subsets/short_line.hpp"

namespace blockshop::subsets {

// A component without a tail is one that no later job uses. Its time, however late, bounds nothing.
BLOCKSHOP_INLINE Vec<Short> joined(Vec<Short> ready, Vec<Short> tail) {
    return add(ready, tail) & Vec<Short>(tail != Vec<Short>{});
}

class Tails {
  public:
    // Only a plant on which no class has a choice of routes has a table, and only if its sets can be listed.
    static bool possible(const JobSets& sets, const std::vector<std::vector<Route>>& routes);
    // Forecasts, for a table from which nothing is left out.
    static double most_bytes(const Plant& plant, const JobSets& sets);
    static double most_work(const Plant& plant, const JobSets& sets);

    Tails(const JobSets& sets, ShortLine line, Budget& budget);

    const ShortLine line;
    double work = 0;

    // Calls `use(set, makespan)` with a bound for each set of jobs that may fit on the line alone.
    template <class Use>
    void for_each_set(Use use) const {
        for (std::size_t index = 1; index < rows_.size(); ++index)
            if (rows_[index].fits) use(sets_.key(index), line.to_wall(rows_[index].alone));
    }

    // One thread's view of the entries for one set of jobs that are left.
    class Joiner {
      public:
        explicit Joiner(const Tails& tails);
        void focus(Key rest);

        // Takes from `next` the classes that cannot come next in a plan that ends by `limit`, and returns the
        // least time of the others. `last` is the class placed last, or the number of classes.
        Short join(const Time* state, int last, Short limit, Mask& next);

      private:
        const Tails& tails_;
        Mask classes_ = 0;
        std::vector<Short> entries_, heads_, in_use_;
    };

  private:
    friend class Filler;
    static constexpr int kMostClasses = 30;  // A row has a bit for each.

    // The entries for the jobs that may go ahead of one set. After its tails, an entry has the makespan that
    // they give if its job goes first of all.
    struct Row {
        const Short* entries;
        std::uint32_t classes;  // Those that have one.
        Short alone;            // A bound for the set itself, on an empty line.
        bool fits;
    };

    // Null if no such suffix keeps the horizon.
    BLOCKSHOP_INLINE const Short* entry(int c, std::size_t after) const {
        const Row& row = rows_[after];
        if (!(row.classes >> c & 1)) return nullptr;
        return row.entries + std::popcount(row.classes & ((1u << c) - 1)) * (line.width + 1);
    }

    const JobSets& sets_;
    std::vector<std::size_t> strides_;
    Buffer<Row> rows_;  // [the set's index]
    std::vector<Arena<Short>> arenas_;
};

}  // namespace blockshop::subsets
