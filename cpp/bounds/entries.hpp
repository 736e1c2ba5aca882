// The least setups into each family, and with them the least time for which each stage is busy.
#pragma once

#include "core/budget.hpp"
#include "core/line.hpp"

namespace blockshop {

class Entries {
  public:
    // If the time runs out all setups count as 0, which is valid too.
    Entries(const Line& line, const Budget& budget);

    int families() const { return int(jobs_in_.size()); }
    // From any job at all, and from a job of another family.
    Time any(int family, int stage) const { return any_[std::size_t(family) * m_ + stage]; }
    Time foreign(int family, int stage) const { return foreign_[std::size_t(family) * m_ + stage]; }
    // All the work, a foreign setup for one job of each family, and any setup for each other job.
    Time load(int stage) const { return load_[stage]; }

  private:
    void find_least(const Line& line, const Budget& budget);

    int m_;
    std::vector<int> jobs_in_;
    std::vector<Time> any_, foreign_, load_;
};

// The bound from one stage at a time. It is weak, and ready at once for a line of any size.
Time load_bound(const Line& line, const Budget& budget);

}  // namespace blockshop
