// Shortest paths through all of some families, each visited at least once.
#pragma once

#include "core/budget.hpp"
#include "core/line.hpp"

namespace blockshop {

// Changeovers between families, and what it takes to begin and to end with each.
struct Distances {
    int count = 0;
    std::vector<Time> between;  // [from][to]
    std::vector<Time> begin, end;

    Time operator()(int from, int to) const { return between[std::size_t(from) * count + to]; }
    // Allows for detours through other families, so that only the first visit to each matters.
    void take_shortest_ways(const Budget& budget);
};

// Held and Karp's table.
class Tours {
  public:
    static constexpr int kMostFamilies = 16;

    Tours(const Distances& distances, Budget& budget);

    static std::size_t bytes(int families) { return sizeof(Time) * families << families; }

    // From `from` through the set, which does not hold it, to the end.
    Time onward(int from, unsigned set) const { return table_[std::size_t(set) * count_ + from]; }

  private:
    int count_;
    Buffer<Time> table_;
};

// No more than the shortest path from the beginning through all families to the end, for any number of them.
Time tour_lower_bound(const Distances& distances, const Budget& budget);

}  // namespace blockshop
