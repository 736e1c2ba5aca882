// Separate lines: groups of machines between which no job passes. Each is a plant of its own.
#pragma once

#include <memory>
#include <unordered_map>

#include "subsets/prefixes.hpp"

namespace blockshop::subsets {

// A pass over so many takes about a millisecond.
inline constexpr std::size_t kSubsetsBetweenChecks = 1 << 15;

// A set of jobs that a line may take, with what is known of its best plan.
struct Subset {
    Key jobs;
    Bounds least;
};

// One or more separate lines that are identical, and start alike.
class LikeLines {
  public:
    // All the plant's separate lines.
    static std::vector<std::unique_ptr<LikeLines>> of(const Plant& plant, const JobSets& sets,
                                                      Budget& budget);
    // The machines of each separate line, by stage.
    static std::vector<std::vector<int>> machines_of(const Plant& plant, const JobSets& sets);

    LikeLines(const Plant& whole, const JobSets& sets, const std::vector<int>& machines, Mask classes,
              Budget& budget);

    std::vector<std::vector<int>> copies;  // [line]: its machines in the whole plant
    PaidVector<Subset> subsets;

    // Lists the sets of jobs that may keep the goal on one of these lines. `least_costs` is for a job of each
    // class, on any line.
    void list_subsets(const Goal& goal, const std::vector<Time>& least_costs, Effort& effort);
    // Null if the set is not listed.
    Subset* find(Key jobs) {
        const std::uint32_t place = places_[sets_.index(jobs)];
        return place ? subsets.data() + place - 1 : nullptr;
    }

    template <class Useless>
    void drop_if(Useless useless) {
        std::uint32_t kept = 0;
        for (std::size_t at = 0; at < subsets.size(); ++at) {
            if (at % kSubsetsBetweenChecks == 0) budget_.check();
            const Subset subset = subsets[at];
            const bool keeps = !useless(subset);
            if (keeps) subsets[kept++] = subset;
            places_[sets_.index(subset.jobs)] = keeps ? kept : 0;
        }
        subsets.resize(kept);
    }

    // Whether the subset has a plan within the goal. Its `least` becomes exact, or passes the goal.
    bool settle(Subset& subset, const Goal& goal, Effort& effort);
    // The best plan of a settled subset, on one of the lines.
    std::vector<Placed> order_of(const Subset& subset, int line) const;

  private:
    const JobSets& sets_;
    const Mask classes_;  // Those that these lines can make.
    Budget& budget_;
    std::vector<Time> setups_;
    const Plant plant_;
    Prefixes prefixes_;
    Buffer<std::uint32_t> places_;  // [a set's index]: its place in `subsets`, plus 1
    std::unordered_map<Key, Prefixes::Outcome> settled_;
};

}  // namespace blockshop::subsets
