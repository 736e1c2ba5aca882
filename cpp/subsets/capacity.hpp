// Bounds for any plant, from any state: each job as if it came next, and each pool as one fast machine.
#pragma once

#include "subsets/demands.hpp"

namespace blockshop::subsets {

// A bound on the value of every plan. It takes a few milliseconds for thousands of jobs.
Time capacity_bound(const Plant& plant, const Budget& budget);

// It has scratch space, so each thread needs its own.
class Capacity {
  public:
    // Tardiness is summed over so many `slices` of time.
    Capacity(const Demands& demands, int slices);

    // The jobs that are still to be placed, or only some of them.
    void focus(const std::vector<int>& jobs);
    // It returns early once they are not within the goal.
    Bounds bounds(const Time* state, const Goal& goal);
    // The same for the setups alone.
    Time least_setups(const Time* state);

    // From here on it looks only at so many pools, those that the jobs in focus keep busy for longest.
    void keep_busiest(std::size_t count, const Time* state);

    double work = 0;

  private:
    // A pool's part in the jobs in focus.
    struct Share {
        const Pool* pool;
        std::vector<int> jobs = {};
        double load = 0;
        Time tail = 0;
    };
    // A job with a due date, in one pool.
    struct Claim {
        Time latest;  // If it holds its machine for longer, it costs more than it must anyway.
        double load;
        Time weight;
        int job;
    };

    Bounds each_alone(const Time* state);
    Time earliest_finish(const Time* state, int job, const plant::Choices& line);
    Time finish_of(const Share& share) const;

    // The load that a pool can take by some time, and the least time by which it can take a load.
    double load_by(const Pool& pool, const std::vector<Time>& opening, Time time) const;
    Time time_for(const Pool& pool, const std::vector<Time>& opening, double load) const;

    Time cost_with(const Share& share, Time cost);
    Time last_of_the_first(const Pool& pool, bool& overloaded);
    Time weight_given_up(const Pool& pool);
    Time tardiness_by_slices(const Pool& pool);

    const Demands& demands_;
    const Plant& plant_;
    const int slices_;
    std::vector<int> jobs_;
    std::vector<Share> shares_;
    std::vector<Time> finish_;  // [job]: its earliest
    // [machine]: in its open time, when its first job could start, less the setup that the job's load holds;
    // and less its family's load too.
    std::vector<Time> opening_, family_opening_;
    std::vector<Claim> claims_;
    std::vector<int> seen_;  // [family]: equal to `pass_` if it has been counted
    int pass_ = 0;
    bool first_of_family(int job) { return std::exchange(seen_[plant_.family[job]], pass_) != pass_; }
};

}  // namespace blockshop::subsets
