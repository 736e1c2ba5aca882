#include "plant/placer.hpp"

namespace blockshop::plant {
namespace {

// Of the beginnings of routes that reach a machine, the earliest is the best. That fails only where the
// machine runs together with the next, or closed time meets a longest wait; there, this many are kept. So the
// choice is exact for up to as many routes to one machine, and takes a bounded time however many there are.
constexpr std::size_t kBeginningsKept = 32;

struct Beginning {
    int faults;
    Time end;
    Route route;

    auto operator<=>(const Beginning&) const = default;
};

}  // namespace

Route Placer::quickest_route(const Time* state, int job) {
    const bool waits_in_closed_time = plant_.has_waits && !plant_.calendars.empty();
    std::vector<Beginning> whole, reached, here;
    for (const Choices& line : plant_.choices(job)) {
        std::vector<Beginning> begun(1);
        for (std::size_t stage = 0; stage < line.size(); ++stage) {
            reached.clear();
            for (int machine : line[stage]) {
                here = begun;
                for (Beginning& way : here) {
                    way.route.push_back(machine);
                    // A lone way has no rival until it is whole.
                    if (here.size() == 1 && stage + 1 < line.size()) continue;
                    way.end = try_out(state, job, way.route);
                    way.faults = faults_;
                }
                std::sort(here.begin(), here.end());
                const bool several = waits_in_closed_time || plant_.link(job, machine).together;
                here.resize(std::min(here.size(), several ? kBeginningsKept : 1));
                std::move(here.begin(), here.end(), std::back_inserter(reached));
            }
            begun.swap(reached);
        }
        std::move(begun.begin(), begun.end(), std::back_inserter(whole));
    }
    return std::min_element(whole.begin(), whole.end())->route;
}

// The times of each step are here the longest times from its start, its end and its departure to the end of
// all.
void Placer::put_before(Time* tails, int job, std::span<const int> route) {
    split(job, route);
    const Layout& at = plant_.at;
    const int family = plant_.family[job];
    Time* const next_family = tails + at.families;
    Time from_start = 0, from_end = 0, from_departure = 0;  // Of the coming step, by way of the one before.
    for (int s = 0; s < count_; ++s) {
        Step& step = steps_[s];
        step.departure = std::exchange(from_departure, 0);
        for (int k : step.machines) {
            const int next = int(std::exchange(next_family[k], family));
            if (next == kNoFamily) continue;
            const Time setup = plant_.setup(family, next, k);
            step.departure = std::max(step.departure, setup + tails[k]);
            if (plant_.counts_setups) tails[at.cost] += setup;
            if (plant_.has_faults) tails[at.faults] += plant_.forbids(family, next, k);
        }
        step.end = std::max(step.departure, std::exchange(from_end, 0));
        step.start = std::max(step.length + step.end, std::exchange(from_start, 0));
        if (s + 1 == count_) break;

        const int k = step.machines.back();
        if (step.link->held == Held::until_end) {
            from_end = step.departure;
        } else if (step.link->held == Held::until_departure) {
            from_departure = step.departure;
        } else if (plant_.buffers[k] == 0) {
            from_start = step.departure - step.link->transport;
        } else if (plant_.queues[k]) {
            Time *const front = tails + at.places[k], *const back = tails + at.places[k + 1] - 1;
            from_start = *back - step.link->transport;
            std::copy_backward(front, back, back + 1);
            *front = step.departure;
        }
    }
    for (int s = count_ - 2; s >= 0; --s) {
        Step& step = steps_[s];
        step.start = std::max(step.start, step.length + step.link->transport + steps_[s + 1].start);
    }
    for (int s = 0; s < count_; ++s) {
        const Step& step = steps_[s];
        for (int k : step.machines) tails[k] = step.start;
        if (s + 1 < count_ && step.link->longest_wait != kAnyWait)
            steps_[s + 1].start =
                std::max(steps_[s + 1].start, step.start - step.length - step.link->longest_wait);
    }
    tails[at.makespan] = std::max(tails[at.makespan], plant_.release[job] + steps_[0].start);
}

Time Placer::join(const Time* state, const Time* tails) const {
    const Layout& at = plant_.at;
    Time makespan = std::max(state[at.makespan], tails[at.makespan]);
    for (int k = 0; k < plant_.m; ++k) {
        const int last = int(state[at.families + k]), next = int(tails[at.families + k]);
        if (next != kNoFamily)
            makespan = std::max(makespan, state[k] + plant_.setup(last, next, k) + tails[k]);
    }
    for (int place = plant_.m; place < at.makespan; ++place)
        makespan = std::max(makespan, state[place] + tails[place]);
    return makespan;
}

}  // namespace blockshop::plant
