// What the bounds say of a prefix: how well it can end at best, and which jobs may come next.
#pragma once

#include "subsets/capacity.hpp"
#include "subsets/tails.hpp"

namespace blockshop::subsets {

// The tables of one plant, which all threads share.
class Tables {
  public:
    // Only jobs of these classes are ever placed.
    Tables(const Plant& plant, const JobSets& sets, Mask classes, Budget& budget);

    const Plant& plant;
    const JobSets& sets;
    const std::vector<std::vector<Route>> routes;  // [class]
    const Demands demands;

    // Tails that bound the makespan, and tails that only say whether each job can keep its deadline.
    std::optional<Tails> lengths, deadlines;

    // How many tables of tails would serve this goal.
    int tails_wanted(const Goal& goal) const;
    // They hold for this goal and every stricter one. Returns the work.
    double build_tails(const Goal& goal);

  private:
    std::vector<Time> deadlines_for(const Goal& goal) const;
    bool wants_lengths(const Goal& goal) const { return goal.by_makespan; }
    bool wants_deadlines(const Goal& goal) const;

    Budget& budget_;
};

// One thread's view of the tables.
class Outlook {
  public:
    explicit Outlook(const Tables& tables);

    void focus(Key rest, const Goal& goal);

    // `last` is the class placed last, or the number of classes. Nothing if the goal is out of reach.
    struct Prospect {
        Time value;
        Mask next;
    };
    std::optional<Prospect> of(const Time* state, int last);

    double take_work() { return std::exchange(capacity_.work, 0); }

  private:
    const Tables& tables_;
    Capacity capacity_;
    std::optional<Tails::Joiner> lengths_, deadlines_;
    bool asks_capacity_ = true;
    Goal goal_{};
    Mask next_ = 0;
    Short longest_ = 0;
    std::vector<int> jobs_;
};

}  // namespace blockshop::subsets
