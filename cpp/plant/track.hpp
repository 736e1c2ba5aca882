// The order of one section, with the state before each place; and the trial of a change to it.
//
// A change moves every later finish, so a trial has to run forward. But a few jobs on, the machines lag
// behind their old selves by much the same time, and that forecasts what the rest will cost. Most trials end
// there.
#pragma once

#include "core/budget.hpp"
#include "plant/placer.hpp"
#include "plant/sections.hpp"
#include "walks/clock.hpp"

namespace blockshop::plant {

// What a section's jobs come to.
struct Outcome {
    Time faults = 0;
    double cost = 0, makespan = 0;
    double ends = 0;  // The sum over its exits of when each is last left, or of a floor if that is later.
};

class Track {
  public:
    Order jobs;
    std::size_t cells = 0;  // The work done so far, in jobs through machines.

    // It reads `routes` whenever it runs a job, so a trial sees changes to them. `ramp` is the clocks'.
    Track(const Plant& plant, const Section& section, const std::vector<Route>& routes, const Order& order,
          Time ramp, Budget& budget);

    int size() const { return int(jobs.size()); }
    Time cost() const { return places_.back().before.cost; }
    Time faults() const { return places_.back().before.faults; }
    Time makespan() const { return places_.back().before.makespan; }
    Outcome outcome(Time floor) const;

    // The latest finish before a place, and the first place at which that reaches a time.
    Time time_at(int place) const { return places_[place].before.makespan; }
    int place_at(Time time) const;

    // Begins a trial with `moved` in the places [low, high), and runs those jobs.
    void begin(int low, int high, std::span<const int> moved);
    // Runs up to so many more jobs.
    void advance(int count);
    // The faults are exact. So is the rest once `settled`: the machines are back in step, or no job is left.
    Outcome forecast(Time floor, double pace);
    bool settled() const { return settled_; }
    // Makes the change that is on trial.
    void commit();

  private:
    struct Sums {
        Time cost = 0, faults = 0, makespan = 0;
    };
    struct Place {
        Sums before, own, rest;  // Of the jobs before the place, of its job, and from that job on.
        Time late_weight = 0;    // From its job on.
    };

    // The section's entries of the state before a place, and then each machine's next family.
    Time* row(int place) const { return &rows_[std::size_t(place) * width_]; }
    Time* next_families(int place) const { return row(place) + section_.entries.size(); }

    Sums plus(const Sums& one, const Sums& other) const;
    void load(int place);
    bool store(int place);
    Sums run(int job);
    void sum_up(int low, int high);
    void resize(int places);

    const Plant& plant_;
    const Section& section_;
    const std::vector<Route>& routes_;
    Budget& budget_;
    const int machines_, width_;
    Placer placer_;
    std::vector<Clock> clocks_;  // [machine]; empty if closures count in full
    Buffer<Time> rows_;
    std::vector<Place> places_;
    std::vector<int> column_;  // [machine]: its number within the section

    // The trial: what it changes, how far it has come in the old order, and the state there.
    int low_ = 0, high_ = 0, reached_ = 0;
    std::span<const int> moved_;
    State state_;
    bool settled_ = false;
};

}  // namespace blockshop::plant
