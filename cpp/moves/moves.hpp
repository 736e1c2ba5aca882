// Plans that stay near a previous one. An old job *stays* if it keeps its route, and its order with the other
// jobs that stay on each machine. Every other old job is a move, and new jobs go anywhere.
#pragma once

#include <array>
#include <optional>

#include "core/budget.hpp"
#include "plant/placer.hpp"

namespace blockshop::moves {

using plant::Placer, plant::Plan, plant::Plant, plant::Route;

// Forbidden changeovers, time past the deadline, the cost beyond what is tolerated, the makespan if it breaks
// ties, the cost, the moves, and the makespan. Lower is better, so a job moves only to gain something.
using Rank = std::array<Time, 7>;

inline constexpr int kNew = -1;

// Jobs 0..gone-1 are the pinned ones that the plant holds only in its first state. They are counted here
// because a pin can be a move. The plant's own jobs follow.
class Rules {
  public:
    // `old_place` is kNew for a new job. `old_route` is empty for a job that cannot stay.
    Rules(const Plant& plant, std::vector<int> old_place, std::vector<Route> old_route, bool breaks_ties,
          Time tolerated_cost)
        : plant(plant),
          n(int(old_place.size())),
          gone(n - plant.n),
          pinned(gone + plant.pinned),
          old_place(std::move(old_place)),
          old_route(std::move(old_route)),
          breaks_ties_(breaks_ties),
          tolerated_cost_(tolerated_cost) {}

    const Plant& plant;
    const int n, gone, pinned;
    const std::vector<int> old_place;
    const std::vector<Route> old_route;

    Rank rank(const Score& score, int moves) const {
        const auto [faults, overrun, cost, makespan] = score;
        return {faults, overrun, std::max(cost, tolerated_cost_), breaks_ties_ ? makespan : 0, cost,
                moves,  makespan};
    }

    // Whether `one` must come before `other` if both stay.
    bool precedes(int one, int other) const {
        const Route &a = old_route[one], &b = old_route[other];
        return old_place[one] < old_place[other] &&
               std::find_first_of(a.begin(), a.end(), b.begin(), b.end()) != a.end();
    }

  private:
    bool breaks_ties_;
    Time tolerated_cost_;
};

struct Draft {
    Plan plan;
    std::vector<std::uint8_t> moved;  // [job]
    Rank rank{};

    int moves() const { return int(std::count(moved.begin(), moved.end(), 1)); }
};

Draft ranked(const Rules& rules, Plan plan, std::vector<std::uint8_t> moved);

// The place of the first of some neighbours in the order, and how many they are.
using Run = std::pair<int, int>;

// The best draft that ranks below `bar`, and has one of the runs somewhere else. A single job may change its
// route too. With `back`, each run is one moved job, which is put where it stays.
std::optional<Draft> best_shift(const Rules& rules, const Draft& draft, const std::vector<Run>& runs,
                                bool back, Rank bar, Budget& budget);

// The best of all drafts with at most so many moves, or `known` if none beats it by more than the last entry
// of its rank. Empty if the budget ends first, or more than `widest` beginnings of one length must be kept.
std::optional<Draft> best_of_all(const Rules& rules, const Draft& known, int most_moves, std::size_t widest,
                                 Budget& budget);

}  // namespace blockshop::moves
