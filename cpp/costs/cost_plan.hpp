// What the exact search for costs keeps in its table, and on what scale.
//
// The table sees a relaxed line: one without calendars, whose times are the open time of one clock. Its
// entries have 32 bits, so long times and heavy weights are held in coarser steps, always rounded towards a
// lower bound. The search itself is exact.
#pragma once

#include <optional>

#include "exact/prover.hpp"
#include "exact/table_shape.hpp"

namespace blockshop {

using Coarse = std::int32_t;

// The tails that a table can hold of a suffix, each from a stage being ready for its first job.
enum Plane {
    kCharges,   // The least sum of the finishes, each times its job's rate, less the same of the due dates.
    kLateness,  // The least of the greatest finish less due date.
    kMakespan,
    kPlanes,
};

struct CostPlan {
    // Above every real entry, and its negative is below. Two of them add up without overflow.
    static constexpr Coarse kFar = 1 << 29;

    const Line& line;
    const Relaxation relaxed;
    const Time best_value;    // The table answers only for limits below this.
    std::vector<Time> rates;  // [job]: from 0 to its weight. Any give a valid bound.
    bool wanted[kPlanes];
    bool needs_heads;  // Whether a job's earliest finish tells more of its charge than its rate does.
    Time time_step, rate_step;
    Time reach;  // No coarse time that is joined to a tail is above this, and no tail is longer.
    // In the plane of lateness: the due date that stands for the limit on the makespan, if there is one.
    std::optional<Coarse> last_due;

    CostPlan(const Line& of, Relaxation relaxation, std::vector<Time> job_rates, const Incumbent& best);

    Time cost_step() const { return time_step * rate_step; }
    Time working_time(Time time) const { return relaxed.working_time(time); }
    Time wall_time(Time coarse) const { return relaxed.wall_time(coarse * time_step); }
    Coarse coarse(Time relaxed_time) const {
        return Coarse(std::min(reach, time_step > 1 ? relaxed_time / time_step : relaxed_time));
    }
    // A job whose due date is out of reach is on time in every relaxed order, as it is with this one.
    Coarse coarse_date(Time due) const {
        return Coarse(
            std::min(2 * reach, (working_time(std::max<Time>(0, due)) + time_step - 1) / time_step));
    }
    Coarse coarse_due(int job) const { return coarse_date(line.objective.due[job]); }

    int planes() const { return int(std::count(wanted, wanted + kPlanes, true)); }
    double table_bytes(const Classes& classes, int tracked) const;
    double table_work(const Classes& classes, int tracked) const;
    // As `Prover::make`. Defined in cost_prover.cpp.
    std::unique_ptr<Prover> make(const Classes& classes, int tracked, const std::vector<double>& prices,
                                 Incumbent& best, Budget& budget) const;

  private:
    // Whether a better order may cost more than its pinned jobs do.
    bool allows_cost() const { return line.objective.cost_limit(best_value - 1) > line.objective.base; }
    void choose_planes(Time cost, Time makespan);
    void choose_steps(Time makespan);
    void join_limit_to_lateness();
};

}  // namespace blockshop
