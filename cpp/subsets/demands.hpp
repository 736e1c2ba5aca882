// What each job needs at least of each machine, and of each pool of machines, whatever the plan.
#pragma once

#include "core/budget.hpp"
#include "subsets/job_sets.hpp"

namespace blockshop::subsets {

// Loads are doubles. They are shrunk by this factor, which is far more than sums of them can be off.
inline constexpr double kShrunk = 1 - 1e-10;

// A job on a machine.
struct Visit {
    Time hold = kHuge<Time>;  // The machine's open time from the job's start until it may leave.
    Time tail = kHuge<Time>;  // From then to its finish.

    bool possible() const { return hold < kHuge<Time>; }
};

// A family on a machine.
struct Changeover {
    Time least = 0;             // Before a job that is not the machine's first.
    Time entry = 0;             // The same after another family.
    Time into = kHuge<Time>;    // From another family; kHuge if none may come before it.
    Time out_of = kHuge<Time>;  // To another family.
};

// Machines of one stage, and the jobs that must use one of them. A load is time multiplied by the machine's
// speed. Any speeds give a valid bound, and these are chosen to balance the machines.
struct Pool {
    std::vector<int> machines;
    std::vector<double> speed;        // [place in `machines`]
    bool same_hours = true;           // Whether all are open at the same times.
    std::vector<double> load;         // [job]: its least, setup included; negative if it needs none of them
    std::vector<Time> tail;           // [job]
    std::vector<double> family_load;  // [family]: what one of its jobs needs beyond that, to change over
};

class Demands {
  public:
    Demands(const Plant& plant, const Budget& budget);

    const Plant& plant;
    std::vector<std::vector<int>> stages;  // Their machines.
    std::vector<Pool> pools;

    const Visit& visit(int job, int machine) const { return visits_[std::size_t(job) * plant.m + machine]; }
    // The family may be kNoFamily.
    const Changeover& changeover(int family, int machine) const {
        return changeovers_[std::size_t(family + 1) * plant.m + machine];
    }

    // The least open time from one family to a job of another, at once or by way of others. kHuge if none.
    Time way_between(int from, int to, int machine) const {
        const Time around =
            std::min(kHuge<Time>, changeover(from, machine).out_of + changeover(to, machine).into);
        return plant.forbids(from, to, machine) ? around : std::min(around, plant.setup(from, to, machine));
    }

  private:
    void find_visits(int job, const plant::Choices& line);
    void find_changeovers(const Budget& budget);
    void add_pools(const std::vector<int>& stage);
    void add_pool(const std::vector<int>& machines, const std::vector<int>& jobs);
    std::vector<double> balanced_speeds(const std::vector<int>& machines, const std::vector<int>& jobs) const;
    double time_taken(int job, int machine) const {
        return double(visit(job, machine).hold + changeover(plant.family[job], machine).least);
    }

    std::vector<int> hours_;  // [machine]: the first machine that is open at the same times
    std::vector<Visit> visits_;
    std::vector<Changeover> changeovers_;
};

}  // namespace blockshop::subsets
