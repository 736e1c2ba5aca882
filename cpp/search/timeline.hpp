// An order, of all the jobs or of some, with its exact departures and costs; and the test of a move.
//
// A move changes every later finish, so it has to be run forward. But if no stage is less than `lag` behind
// its old self, no later job is either, and that bounds what the rest can cost. Most moves fail early so.
#pragma once

#include "search/job_rows.hpp"
#include "walks/clock.hpp"
#include "walks/energy.hpp"

namespace blockshop {

// The jobs at the places [a, b) change places with those at [c, d).
struct Exchange {
    int a, b, c, d;
};

class Timeline {
  public:
    // What lies ahead of a place, and behind it.
    struct Sums {
        Time own = 0;           // The charge of its job.
        Time cost = 0;          // The charges before the place, and the pinned jobs'.
        Time rest = 0;          // Those from the place on.
        Time slope = 0;         // By how much those grow with each tick of delay, at least.
        Time last_release = 0;  // The latest from the place on.
    };

    const Line& line;
    const int n, m;
    Clock clock;
    Order jobs;
    std::vector<Sums> sums;
    Time tolls = 0, faults = 0;
    std::size_t steps = 0;  // Jobs run so far.

    Timeline(const JobRows<Time>& rows, const Energy& energy, const Clock& wall, const Order& order,
             Budget& budget)
        : line(rows.line),
          n(int(order.size())),
          m(line.m),
          clock(wall),
          jobs(order),
          sums(n + 1),
          rows_(rows),
          energy_(energy),
          left_(budget, std::size_t(2) * (n + 1) * m) {
        sums[0].cost = line.objective.base;
        for (int place = 0; place < n; ++place) {
            line.advance(job(place - 1), left(place - 1), jobs[place], left(place));
            tolls += line.toll(job(place - 1), jobs[place]);
            faults += line.forbids(job(place - 1), jobs[place]);
        }
        sum_up(0, n);
    }

    int job(int place) const { return place < 0 ? kNoJob : jobs[place]; }
    Time* left(int place) const { return &left_[std::size_t(place + 1) * m]; }
    Time finish(int place) const { return left(place)[m - 1]; }
    Time makespan() const { return finish(n - 1); }
    Score score() const { return line.objective.score(faults, sums[n].cost + tolls, makespan()); }
    double energy() const { return energy_.of(double(sums[n].cost + tolls), double(makespan())); }

    // By how much a move changes the sum of `between` over all neighbours.
    template <class Between>
    Time change(const Exchange& move, Between between) const {
        auto join = [&](int end, int begin) {
            return begin < n ? Time(between(job(end - 1), jobs[begin])) : 0;
        };
        const auto [a, b, c, d] = move;
        const Time middle = b == c ? join(d, a) : join(d, b) + join(c, a) - join(c, c);
        return join(a, c) + middle + join(b, d) - join(a, a) - join(b, b) - join(d, d);
    }

    // Makes the move if it mends a forbidden changeover; or adds none, and at most `slack` to the energy.
    bool attempt(const Exchange& move, double slack) {
        const Time more_faults = change(move, [&](int from, int to) { return line.forbids(from, to); });
        const Time more_tolls = change(move, [&](int from, int to) { return line.toll(from, to); });
        if (more_faults > 0) return false;
        const double most = more_faults < 0 ? HUGE_VAL : energy() + slack;
        const auto [a, b, c, d] = move;
        moved_.assign(&jobs[c], &jobs[0] + d);
        moved_.insert(moved_.end(), &jobs[b], &jobs[c]);
        moved_.insert(moved_.end(), &jobs[a], &jobs[b]);
        const int end =
            line.with_hours([&](auto hours) { return run(move.a, move.d, tolls + more_tolls, most, hours); });
        if (end < 0) return false;
        std::copy(moved_.begin(), moved_.end(), &jobs[a]);
        std::copy(trial(a), trial(end), left(a));
        tolls += more_tolls;
        faults += more_faults;
        sum_up(a, end);
        return true;
    }

  private:
    Time* trial(int place) const { return left(place + n + 1); }

    Time charge(int job, Time finish) { return line.objective.charge(job, clock.wall<Time>(finish)); }

    // Runs the moved jobs and those after them. Returns the place from which all is as before; or -1 if the
    // energy passes `most`.
    template <class Hours>
    int run(int low, int high, Time new_tolls, double most, Hours hours) {
        constexpr bool kAllHours = std::is_same_v<Hours, AllHours>;
        const Objective& objective = line.objective;
        const Time* from = left(low - 1);
        Time cost = sums[low].cost + new_tolls;
        for (int place = low, before = job(low - 1); place < n; ++place) {
            const int next = place < high ? moved_[place - low] : jobs[place];
            Time* out = trial(place);
            const Time* old = left(place);
            Time lag = kHuge<Time>, differs = 0;
            const Time *setup = rows_.setup(place ? before : line.n, next), *work = rows_.work_of(next);
            step<Time>(
                m, line.blocks.data(), line.release[next],
                [&](int k) { return place ? hours.set_up(k, from[k], setup[k]) : setup[k]; },
                [&](int k) { return work[k]; },
                [&](int k, Time t) {
                    out[k] = t;
                    lag = std::min(lag, t - old[k]);
                    differs |= t - old[k];
                },
                hours);
            ++steps;
            from = out;
            before = next;
            cost = objective.combine(cost, charge(next, out[m - 1]));
            const Sums& ahead = sums[place + 1];
            // A release or a closed machine can swallow a delay, and a closed one can multiply a gain.
            if (!kAllHours || ahead.last_release > old[0]) lag = std::min<Time>(lag, 0);
            const bool compared = place >= high && (kAllHours || lag == 0);
            const double least =
                compared ? energy_.at_least<double>(cost, lag, ahead.rest, ahead.slope, makespan())
                         : energy_.of<double>(cost, out[m - 1]);
            if (least > most) return -1;
            if (compared && !differs) return place + 1;
        }
        return energy_.of<double>(cost, from[m - 1]) > most ? -1 : n;
    }

    // After a change to the places [low, high).
    void sum_up(int low, int high) {
        const Objective& objective = line.objective;
        for (int place = low; place < high; ++place) sums[place].own = charge(jobs[place], finish(place));
        for (int place = low; place < n; ++place)
            sums[place + 1].cost = objective.combine(sums[place].cost, sums[place].own);
        for (int place = high - 1; place >= 0; --place) {
            Sums &here = sums[place], &next = sums[place + 1];
            here.rest = objective.combine(next.rest, here.own);
            here.slope = objective.combine(next.slope, here.own ? objective.weight[jobs[place]] : 0);
            here.last_release = std::max(next.last_release, line.release[jobs[place]]);
        }
        steps += n / 4;
    }

    const JobRows<Time>& rows_;
    const Energy& energy_;
    Buffer<Time> left_;
    Order moved_;
};

}  // namespace blockshop
