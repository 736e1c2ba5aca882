#include "plant/track.hpp"

#include <cstring>

namespace blockshop::plant {
namespace {

// The lag of a forecast lies this far from the least of the machines' lags towards their mean.
constexpr double kTowardsMean = 0.5;
// A late job is taken to be on time again after a gain of so many jobs' times.
constexpr double kJobsLate = 4;

}  // namespace

Track::Track(const Plant& plant, const Section& section, const std::vector<Route>& routes, const Order& order,
             Time ramp, Budget& budget)
    : plant_(plant),
      section_(section),
      routes_(routes),
      budget_(budget),
      machines_(int(section.machines.size())),
      width_(int(section.entries.size()) + machines_),
      placer_(plant),
      places_(1),
      column_(plant.m),
      moved_(order),
      state_(plant.start) {
    for (int column = 0; column < machines_; ++column) column_[section.machines[column]] = column;
    if (ramp > 1)
        for (const Calendar* calendar : plant.calendars) clocks_.emplace_back(calendar, ramp);
    resize(int(order.size()) + 1);
    store(0);
    std::fill_n(next_families(0), machines_, kNoFamily);
    commit();
}

Outcome Track::outcome(Time floor) const {
    Outcome outcome{faults(), double(cost()), double(makespan())};
    const Time* last = row(size());
    for (int k : section_.exits)
        outcome.ends += double(std::clamp(last[column_[k]], floor, std::max(floor, makespan())));
    return outcome;
}

int Track::place_at(Time time) const {
    const auto early = [&](const Place& place) { return place.before.makespan < time; };
    return int(std::partition_point(places_.begin(), places_.end() - 1, early) - places_.begin());
}

void Track::begin(int low, int high, std::span<const int> moved) {
    low_ = low;
    high_ = reached_ = high;
    moved_ = moved;
    settled_ = false;
    load(low);
    for (int job : moved) run(job);
}

void Track::advance(int count) {
    for (const int end = std::min(size(), reached_ + count); reached_ < end; ++reached_) run(jobs[reached_]);
}

Outcome Track::forecast(Time floor, double pace) {
    const Layout& at = plant_.at;
    const Objective& objective = plant_.objective;
    const Time *state = state_.data(), *old = row(reached_), *next = next_families(reached_);
    const Place& place = places_[reached_];
    Time faults = state[at.faults] + place.rest.faults, more_setups = 0;
    Time least = kHuge<Time>, total = 0, differs = 0;
    int needed = 0;
    for (int column = 0; column < machines_; ++column) {
        if (next[column] == kNoFamily) continue;
        const int k = section_.machines[column], to = int(next[column]);
        const int from = int(state[at.families + k]), was = int(old[machines_ + column]);
        Time lag = state[k] - old[column];
        differs |= lag;
        if (const Calendar* calendar = lag && !plant_.calendars.empty() ? plant_.calendars[k] : nullptr)
            lag = calendar->working_time(state[k]) - calendar->working_time(old[column]);
        if (from != was) {
            const Time longer = plant_.setup(from, to, k) - plant_.setup(was, to, k);
            lag += longer;
            more_setups += longer;
            differs |= longer;
            faults += plant_.forbids(from, to, k) - plant_.forbids(was, to, k);
        }
        least = std::min(least, lag);
        total += lag;
        ++needed;
    }
    for (std::size_t entry = 2 * machines_; entry < section_.entries.size() && !differs; ++entry)
        differs = state[section_.entries[entry]] != old[entry];
    settled_ = !needed || !differs;
    cells += machines_ / 2 + 2;

    const double lag = settled_ ? 0 : double(least) + kTowardsMean * (double(total) / needed - double(least));
    double rest = double(place.rest.cost + (plant_.counts_setups ? more_setups : 0));
    const double delay = objective.counts_jobs ? std::min(0.0, lag) / (kJobsLate * pace) : lag;
    rest = std::max(0.0, rest + delay * double(place.late_weight));
    Outcome outcome{faults, objective.combine(double(state[at.cost]), rest), double(state[at.makespan])};
    if (needed) outcome.makespan = std::max(outcome.makespan, double(place.rest.makespan) + lag);
    const Time* last = row(size());
    for (int k : section_.exits) {
        const int column = column_[k];
        const double end = next[column] == kNoFamily ? double(state[k]) : double(last[column]) + lag;
        outcome.ends += std::max(double(floor), std::min(end, outcome.makespan));
    }
    return outcome;
}

void Track::commit() {
    const int old_size = size(), end = low_ + int(moved_.size()), growth = end - high_;
    load(low_);
    const Sums before = places_[low_].before;
    if (growth) {
        resize(old_size + growth + 1);
        std::memmove(row(end), row(high_), std::size_t(old_size + 1 - high_) * width_ * sizeof(Time));
        if (growth > 0) {
            jobs.insert(jobs.begin() + low_, growth, 0);
            places_.insert(places_.begin() + low_, growth, {});
        } else {
            jobs.erase(jobs.begin() + low_, jobs.begin() + low_ - growth);
            places_.erase(places_.begin() + low_, places_.begin() + low_ - growth);
        }
        cells += (old_size - high_) * width_ / 32;
    }
    std::copy(moved_.begin(), moved_.end(), jobs.begin() + low_);
    places_[low_].before = before;
    int place = low_;
    for (; (store(place) || place < end) && place < size(); ++place) places_[place].own = run(jobs[place]);
    sum_up(low_, place);

    for (place = end - 1; place >= 0; --place) {
        Time* next = next_families(place);
        Time differs = place >= low_;
        const Route& route = routes_[jobs[place]];
        for (int column = 0, step = 0; column < machines_; ++column) {
            const bool visited = step < int(route.size()) && route[step] == section_.machines[column];
            const Time family = visited ? plant_.family[jobs[place]] : next[width_ + column];
            differs |= family - std::exchange(next[column], family);
            step += visited;
        }
        cells += machines_ / 4 + 1;
        if (!differs) break;
    }
}

Track::Sums Track::plus(const Sums& one, const Sums& other) const {
    return {plant_.objective.combine(one.cost, other.cost), one.faults + other.faults,
            std::max(one.makespan, other.makespan)};
}

void Track::load(int place) {
    const Time* from = row(place);
    for (int entry : section_.entries) state_[entry] = *from++;
    const Sums& before = places_[place].before;
    state_[plant_.at.cost] = before.cost;
    state_[plant_.at.faults] = before.faults;
    state_[plant_.at.makespan] = before.makespan;
}

// Returns whether the row has changed.
bool Track::store(int place) {
    Time *to = row(place), differs = 0;
    for (int entry : section_.entries) differs |= state_[entry] - std::exchange(*to++, state_[entry]);
    cells += section_.entries.size() / 8;
    return differs;
}

Track::Sums Track::run(int job) {
    const Objective& objective = plant_.objective;
    const Route& route = routes_[job];
    const Time before = state_[plant_.at.cost], finish = placer_.place(state_.data(), job, route);
    Time charge = objective.charge(job, finish);
    if (charge && !clocks_.empty()) {
        charge = objective.charge(job, clocks_[route.back()].softened(finish));
        state_[plant_.at.cost] = objective.combine(before, charge);
    }
    cells += route.size() + 1;
    return {charge + placer_.tolls(), placer_.faults(), finish};
}

// After a change to the places [low, high).
void Track::sum_up(int low, int high) {
    const Objective& objective = plant_.objective;
    for (int place = low; place < size(); ++place)
        places_[place + 1].before = plus(places_[place].before, places_[place].own);
    for (int place = high - 1; place >= 0; --place) {
        Place &here = places_[place], &next = places_[place + 1];
        const bool late = here.own.cost && !objective.weight.empty();
        here.rest = plus(here.own, next.rest);
        here.late_weight = objective.combine(next.late_weight, late ? objective.weight[jobs[place]] : 0);
    }
    cells += (size() - low + high) / 4;
}

// Makes room for so many rows.
void Track::resize(int places) {
    if (std::size_t(places) * width_ <= rows_.size()) return;
    Buffer<Time> larger(budget_, std::size_t(places + places / 4 + 8) * width_);
    std::copy(rows_.begin(), rows_.end(), larger.begin());
    rows_ = std::move(larger);
}

}  // namespace blockshop::plant
