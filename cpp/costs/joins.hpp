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
                    setups_.push_back(k < line.m ? plan.coarse(classes.setup(plan.relaxed, from, to, k)) : 0);
                const int before = classes.before(from), after = classes.after(to);
                const Time toll = std::min<Time>(line.toll(before, after) / plan.cost_step(), kFar / 2);
                tolls_.push_back(line.forbids(before, after) ? kFar : Coarse(toll));
            }
        }
    }

    void look_up(Set& set) const {
        set.index = 0, set.rate = 0, set.allowance = 0, set.lightest = kHuge<Time>, set.classes = 0;
        for (int c = 0; c < classes.count(); ++c) {
            const int left = classes.left(set.key, c);
            set.index += left * table.shape.stride[c];
            set.rate += left * table.rate[c], set.allowance += left * table.penalty[c];
            set.present[set.classes] = c, set.classes += left > 0;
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
            room.of[kLateness] = in_steps(late, plan.time_step);
        }
        if (plan.wanted[kMakespan]) {
            const Time time = plan.working_time(std::min(objective.time_limit(limit), objective.latest));
            room.of[kMakespan] = in_steps(time + set.allowance * plan.time_step, plan.time_step);
        }
        return room;
    }

    // Whether a job of class c may follow a prefix that ends in class `last`, with these coarse departures.
    BLOCKSHOP_INLINE bool passes(const Set& set, int last, int c, const Coarse* left,
                                 const Room& room) const {
        const std::size_t pair = std::size_t(c) * (classes.count() + 1) + last;
        const std::size_t entry = set.first_entry + table.slot(set.index, c);
        const Coarse* setups = &setups_[pair * stride];
        auto within = [&](Plane plane, auto scale, Coarse most) {
            const Coarse* tails = table.tails(plane, entry);
            Vec<Coarse> over{};
            for (int k = 0; k < stride; k += kLanes<Coarse>) {
                const Vec<Coarse> real = load(&real_[k]);
                over |= (scale(load(left + k) + load(setups + k)) + (load(tails + k) & real) > most) & real;
            }
            return all_zero(over);
        };
        auto at_rate = [&](Vec<Coarse> times) { return times * set.rate; };
        return (!plan.wanted[kCharges] || within(kCharges, at_rate, room.of[kCharges] - tolls_[pair])) &&
               (!plan.wanted[kLateness] || within(kLateness, std::identity(), room.of[kLateness])) &&
               (!plan.wanted[kMakespan] || within(kMakespan, std::identity(), room.of[kMakespan])) &&
               tolls_[pair] < kFar;
    }

  private:
    static constexpr Coarse kFar = CostPlan::kFar;

    std::vector<Coarse> real_;    // All bits set in the lanes that are stages.
    std::vector<Coarse> setups_;  // [to][from, or the start][stage]
    std::vector<Coarse> tolls_;   // [to][from]; kFar if it is forbidden
};

}  // namespace blockshop
