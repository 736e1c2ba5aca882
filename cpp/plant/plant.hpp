// A plant as the kernels see it: jobs 0..n-1, in ticks, that choose routes through machines 0..m-1.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/incumbent.hpp"

namespace blockshop::plant {

// A job's machines, in the order of their stages.
using Route = std::vector<int>;

struct Plan {
    Order order;
    std::vector<Route> routes;  // [job]
};

inline constexpr Time kCannotRun = -1, kAnyWait = -1;
inline constexpr int kUnlimited = -1;
// In place of a machine's last family before its first job, and of its next family after its last.
inline constexpr int kNoFamily = -1;

enum class Held : std::uint8_t { no, until_end, until_departure };

// How a job goes from a machine to its next one.
struct Link {
    Time transport = 0, longest_wait = kAnyWait;
    Held held = Held::no;
    bool together = false;
};

// The routes of a job on one line: it takes any one machine from each of these lists.
using Choices = std::vector<std::vector<int>>;

// What Python hands over. Pinned jobs that have no choice are gone: they only shape the first state.
struct Description {
    int n = 0, m = 0, families = 0;
    std::vector<Time> processing;            // [job][machine], or kCannotRun
    std::vector<int> family;                 // [job]
    std::vector<Time> release;               // [job]
    std::vector<int> stage;                  // [machine]
    std::vector<std::uint8_t> lines;         // [line][machine]: whether the line has the machine
    std::vector<int> buffers;                // [machine]: the places after it, or kUnlimited
    const Time* setups = nullptr;            // [from][to][machine]; borrowed; null if there are none
    std::vector<std::uint8_t> forbidden;     // [from][to][machine]; may be empty
    std::vector<Link> links;                 // [family][machine]
    std::vector<Time> free;                  // [machine]: when the setup of its first job may begin
    std::vector<Time> first;                 // [family][machine]: that setup
    std::vector<std::uint8_t> not_first;     // [family][machine]; may be empty
    std::vector<std::vector<Time>> gone;     // [machine]: when earlier jobs set off from it; may be empty
    Time least_makespan = 0;                 // That of the jobs that are gone.
    bool counts_setups = false;              // Whether the setups add to the cost.
    std::vector<const Calendar*> calendars;  // [machine], null if it never closes; borrowed; may be empty
    Objective objective;                     // Without tolls or forbidden changeovers.
    int pinned = 0;                          // So many jobs go first, in order, but on any route.
    Time grain = 1;                          // Every start is a multiple of this.
};

// Where each part of a state stands in its flat row of times:
//
//     departures[m]  buffer places...  makespan  cost  faults  |  last families[m]
//
// A buffer of b places holds the b latest times at which a job set off from it, the earliest first. A state
// dominates another if it is no greater before the bar, and the same after it. Tails have the same layout.
struct Layout {
    std::vector<int> places;  // [machine + 1]: where its buffer begins, and the one before it ends
    int makespan = 0, cost = 0, faults = 0, families = 0;
    int width = 0;
};

class Plant : public Description {
  public:
    // Throws std::invalid_argument if a job has no route, or a transport outlasts its longest wait.
    explicit Plant(Description description);

    Layout at;
    State start;                 // Before the first job.
    std::vector<Time> no_tails;  // After the last job.
    bool has_waits = false, has_together = false, has_faults = false;

    // [machine]: whether it has a limited buffer that jobs always leave in the order in which they came.
    std::vector<std::uint8_t> queues;
    // Whether tails are exact. Otherwise they are lower bounds: they leave out closed time, and take a
    // limited buffer that is no queue as unlimited.
    bool mirrors = false;

    Time time(int job, int machine) const { return processing[std::size_t(job) * m + machine]; }
    const Link& link(int job, int machine) const { return links[std::size_t(family[job]) * m + machine]; }

    // These take families. `from` may be kNoFamily.
    Time setup(int from, int to, int machine) const {
        if (from == kNoFamily) return first[std::size_t(to) * m + machine];
        return setups ? setups[(std::size_t(from) * families + to) * m + machine] : 0;
    }
    bool forbids(int from, int to, int machine) const {
        if (from == kNoFamily) return !not_first.empty() && not_first[std::size_t(to) * m + machine];
        return !forbidden.empty() && forbidden[(std::size_t(from) * families + to) * m + machine];
    }

    // One entry for each line that can make the job.
    const std::vector<Choices>& choices(int job) const { return choices_[pattern_[job]]; }
    bool allows(int job, std::span<const int> route) const;
    // All its routes, without repeats; or none, if there may be more than `most`.
    std::vector<Route> routes(int job, std::size_t most) const;

    Score score(const Time* state) const {
        return objective.score(state[at.faults], state[at.cost], state[at.makespan]);
    }
    bool dominates(const Time* one, const Time* other) const {
        return std::equal(one + at.families, one + at.width, other + at.families) &&
               std::equal(one, one + at.families, other, std::less_equal<Time>());
    }
    // The order of a plan may hold only some of the jobs here.
    Score score(const Plan& plan) const;
    std::vector<Time> finishes(const Plan& plan) const;
    // Gives each job in turn the route on which it finishes first.
    Plan quickest_plan(const Order& order) const;

  private:
    void find_choices();
    void find_queues();
    void lay_out_states();

    // Jobs that can run on the same machines share their choices.
    std::vector<int> pattern_;
    std::vector<std::vector<Choices>> choices_;
};

class Incumbent : public BestOf<Plant, Plan> {
  public:
    explicit Incumbent(const Plant& plant)
        : BestOf(plant, plant.quickest_plan(order_as_given(plant.n)), check) {}

    const Plant& plant() const { return problem_; }

  private:
    static void check(const Plant& plant, const Plan& plan);
};

}  // namespace blockshop::plant
