// A plant whose jobs have one route each, as a line in 16-bit times on which no order takes longer.
//
// Times are those of one clock, the busiest machine's working time, in units so large that the horizon fits.
// A delay is rounded down and an allowance up. A vector of tails has a component for each machine, in the
// order of the stages, then one for each place of a small queue, and last one for the releases if any.
#pragma once

#include "subsets/job_sets.hpp"

namespace blockshop::subsets {

class ShortLine {
  public:
    // What a class has at each machine. The links are those from the machine before. A job rides through a
    // machine that it skips as if that ran together with the last one that it used. An allowance is taken
    // off a tail, so that kHuge stands for "no such link".
    enum Row {
        kWork,           // In the component of the releases, the job's release.
        kLeastLag,       // From the start before to this one.
        kMostLag,        // An allowance.
        kLeftTogether,   // An allowance: the machine before is left when this one is.
        kHeldToEnd,      // An allowance: it is left when the work here ends.
        kSetsOff,        // An allowance: it or its queue is left this long before the start here.
        kSkips,          // kHuge if the job skips the machine.
        kFirstReady,     // When the component is ready for the job if that goes first.
        kAfterDeadline,  // In the first component, the time from the job's deadline to the horizon.
        kRows
    };

    // The line for plans in which each class finishes by its deadline. A class has one route or none.
    ShortLine(const Plant& plant, const JobSets& sets, const std::vector<std::vector<Route>>& routes,
              const std::vector<Time>& deadlines);

    struct Queue {
        int front = 0, places = 0;  // Its first component, which holds the earliest time.
    };

    int m = 0, width = 0, stride = 0;  // Machines, components, and the length of a row.
    Mask classes = 0;                  // Those that have a route.
    std::vector<Queue> queues;         // [machine]: the one after it
    bool has_releases = false;
    Short horizon = 0;

    // The class `sets.count()` pads vectors, and stands for the start and the end of the order.
    const Short* row(int kind, int c) const {
        return &rows_[(std::size_t(kind) * (count_ + 1) + c) * stride];
    }
    // The kind of row that holds the setups from each class to this one.
    static int setups_to(int c) { return kRows + c; }

    // A state's times, by component.
    void read(const Time* state, Short* times) const {
        for (std::size_t at = 0; at < columns_.size(); ++at)
            times[at] = down(working_time(clock_, state[columns_[at]]));
    }
    // The least time on the wall that a time of this line may stand for.
    Time to_wall(Short time) const { return wall_time(clock_, time * unit_); }
    Short from_wall(Time time) const { return down(working_time(clock_, time)); }

  private:
    Short down(Time time) const { return clipped<Short>(unit_ == 1 ? time : time / unit_); }
    Short up(Time time) const { return clipped<Short>((time + unit_ - 1) / unit_); }
    Short* entry(int kind, int c) { return const_cast<Short*>(row(kind, c)); }

    void lay_out(const std::vector<std::vector<Route>>& routes);
    void describe(int c, const Route& route);
    void describe_setups(int to);
    // The least time on the clock for this much work on a machine.
    Time on_clock(Time work, int machine) const { return within_clock_[machine] ? work : 0; }

    const Plant& plant_;
    const JobSets& sets_;
    const int count_;
    const Calendar* clock_ = nullptr;
    std::vector<bool> within_clock_, keeps_clock_;  // [machine]: open only, and exactly, while the clock runs
    Time unit_ = 1;
    std::vector<int> columns_;  // [component]: its place in a state
    std::vector<Short> rows_;
};

}  // namespace blockshop::subsets
