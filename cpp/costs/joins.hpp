// Joins a prefix and a next job to the table's tails, to see whether an order within the limit can follow.
#pragma once

#include "costs/cost_table.hpp"

namespace blockshop {

class Joins {
  public:
    // The jobs that are left after some prefixes.
    struct Set {
        Key key;
        std::size_t index = 0, first_entry = 0;
        Coarse rate = 0;     // The sum of their rates.
        Time allowance = 0;  // That of their penalties.
        Time lightest = 0;   // Their least weight above 0.
        int classes = 0;
        int present[Classes::kMost] = {};
    };

    // For each plane, the most that a prefix's time and a tail may come to.
    struct Room {
        Coarse of[kPlanes];
    };

    const CostTable& table;
    const CostPlan& plan;
    const Line& line;
    const Classes& classes;
    const int stride;

    explicit Joins(const CostTable& of)
        : table(of),
          plan(of.plan),
          line(plan.line),
          classes(of.shape.classes),
          stride(padded<Coarse>(line.m)),
          real_(stride) {
        std::fill_n(real_.begin(), line.m, -1);
        for (int to = 0; to < classes.count(); ++to) {
            for (int from = 0; from <= classes.count(); ++from) {
                for (int k = 0; k < stride; ++k)
                    setups_.push_back(k < line.m ? plan.coarse(classes.setup(plan.relaxed.line, from, to, k))
                                                 : 0);
                const int before = classes.before(from), after = classes.after(to);
                const Time toll = std::min<Time>(line.toll(before, after) / plan.cost_step(), kFar / 2);
                tolls_.push_back(line.forbids(before, after) ? kFar : Coarse(toll));
            }
        }
    }

    void look_up(Set& set) const {
        set.index = set.allowance = set.rate = set.classes = 0;
        set.lightest = kHuge<Time>;
        for (int c = 0; c < classes.count(); ++c) {
            const int left = classes.left(set.key, c);
            set.index += left * table.shape.stride[c];
            set.rate += left * table.rate[c];
            set.allowance += left * table.penalty[c];
            set.present[set.classes] = c;
            set.classes += left > 0;
            const Time weight = left && plan.wanted[kLateness] ? line.objective.weight[classes.after(c)] : 0;
            if (weight) set.lightest = std::min(set.lightest, weight);
        }
        set.first_entry = table.first_entry(set.index);
        for (int plane = 0; plane < kPlanes; ++plane) {
            if (plan.wanted[plane])
                prefetch(table.tails(Plane(plane), set.first_entry), set.classes * line.m * sizeof(Coarse));
        }
    }

    Room room(const Set& set, Time cost, Time limit) const {
        const Objective& objective = line.objective;
        const Time most_cost = objective.cost_limit(limit), spare = most_cost - cost;
        if (spare < 0) return {{-2 * kFar, -2 * kFar, -2 * kFar}};
        // An entry stops at kFar, whatever it stands for. So a room that large rules out nothing.
        auto in_steps = [](Time amount, Time step) {
            const Time steps = step > 1 ? amount / step : amount;
            return Coarse(steps < kFar / 2 ? steps : kFar / 2 * 3 + kFar);
        };
        Room room{};
        if (plan.wanted[kCharges]) room.of[kCharges] = in_steps(spare, plan.cost_step());
        if (plan.wanted[kLateness]) {
            const Time late = objective.greatest       ? most_cost
                              : !objective.counts_jobs ? spare / set.lightest
                              : spare < set.lightest   ? 0
                                                       : kHuge<Time>;
            room.of[kLateness] =
                in_steps(late + (plan.last_due ? set.allowance * plan.time_step : 0), plan.time_step);
        }
        if (plan.wanted[kMakespan]) {
            const Time time = plan.working_time(std::min(objective.time_limit(limit), objective.latest));
            room.of[kMakespan] = in_steps(time + set.allowance * plan.time_step, plan.time_step);
        }
        return room;
    }

    // A prefix, as far as the table needs it.
    struct Head {
        int last;  // Its last class.
        Room room;
    };

    // Lists the prefixes that a job of class c may follow, and returns their number. Their coarse departures
    // lie in rows of `stride`. `scratch` has room for one such row.
    int passing(const Set& set, int c, std::span<const Head> heads, const Coarse* departures, int* passed,
                Coarse* scratch) const {
        const std::size_t pairs = std::size_t(c) * (classes.count() + 1);
        const std::size_t entry = set.first_entry + table.slot(set.index, c);
        const Coarse *setups = &setups_[pairs * stride], *tolls = &tolls_[pairs];
        const int n = stride;
        int count = 0;
        for (int p = 0; p < int(heads.size()); ++p) {
            passed[count] = p;
            count += tolls[heads[p].last] < kFar;
        }
        auto filter = [&](Plane plane, Vec<Coarse> rate, Coarse toll_rate) {
            const Coarse* tails = table.tails(plane, entry);
            for (int k = 0; k < n; k += L)
                store(scratch + k, load(&real_[k]) ? load(tails + k) : splat(-2 * kFar));
            int kept = 0;
            for (int at = 0; at < count; ++at) {
                const int p = passed[at], last = heads[p].last;
                const Coarse *left = departures + p * n, *setup = setups + last * n;
                Vec<Coarse> longest = splat(-2 * kFar);
                for (int k = 0; k < n; k += L)
                    longest = vmax(longest, (load(left + k) + load(setup + k)) * rate + load(scratch + k));
                passed[kept] = p;
                kept += all_zero(longest > heads[p].room.of[plane] - tolls[last] * toll_rate);
            }
            count = kept;
        };
        for (Plane plane : {kLateness, kCharges, kMakespan}) {
            if (plan.wanted[plane] && count)
                filter(plane, splat(plane == kCharges ? set.rate : 1), plane == kCharges);
        }
        return count;
    }

  private:
    static constexpr Coarse kFar = CostPlan::kFar;
    static constexpr int L = kLanes<Coarse>;

    std::vector<Coarse> real_;    // All bits set in the lanes that are stages.
    std::vector<Coarse> setups_;  // [to][from, or the start][stage]
    std::vector<Coarse> tolls_;   // [to][from]; kFar if it is forbidden
};

}  // namespace blockshop
