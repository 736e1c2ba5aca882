// Every plan within a number of moves, by dynamic programming over its beginnings.
//
// A job that comes next can stay if the waiting jobs that should precede it are all moved, or it can be moved
// itself. Beginnings that leave each job in the same standing have the same endings, so one may dominate
// another.
#include <map>
#include <numeric>
#include <string>

#include "moves/moves.hpp"

namespace blockshop::moves {
namespace {

// A job's standing: it may still stay; it goes anywhere, being new or counted as a move; it has its place.
constexpr char kWaiting = 'w', kLoose = 'l', kPlaced = 'p';

// A job with more routes than this leaves no hope of a proof.
constexpr std::size_t kMostRoutes = 1024;

// The last job of a beginning, and the index of the entry before it.
struct Entry {
    int before, job;
    const Route* route;
    bool stays;
};

struct Beginning {
    State state;
    int moves;
    Entry last;
};

// By the standing of each job, followed by the last family on each machine.
using Layer = std::map<std::string, std::vector<Beginning>>;

class Proof {
  public:
    Proof(const Rules& rules, const Draft& known, int most_moves)
        : rules_(rules),
          plant_(rules.plant),
          placer_(plant_),
          known_(known),
          most_moves_(most_moves),
          by_old_place_(rules.n) {
        std::iota(by_old_place_.begin(), by_old_place_.end(), 0);
        std::ranges::stable_sort(by_old_place_, {}, [&](int job) { return rules.old_place[job]; });
    }

    std::optional<Draft> run(std::size_t widest, const Budget& budget) {
        std::string standing;
        int forced = 0;
        for (int job = 0; job < rules_.n; ++job) {
            routes_.push_back(job < rules_.gone ? std::vector<Route>{known_.plan.routes[job]}
                                                : plant_.routes(job - rules_.gone, kMostRoutes));
            if (routes_.back().empty()) return {};
            standing += rules_.old_route[job].empty() ? kLoose : kWaiting;
            forced += rules_.old_route[job].empty() && rules_.old_place[job] != kNew;
        }
        if (forced <= most_moves_)
            next_[standing].push_back({plant_.start, forced, {-1, -1, nullptr, false}});

        for (int length = 0; length < rules_.n; ++length) {
            width_ = 0;
            for (const auto& [key, beginnings] : std::exchange(next_, {})) {
                if (width_ > widest || budget.expired()) return {};
                for (const Beginning& beginning : beginnings)
                    extend(key.substr(0, rules_.n), beginning, length);
            }
        }
        Draft best = known_;
        for (const auto& [key, plans] : next_) {
            for (const Beginning& plan : plans) {
                if (best.moves() > most_moves_ || rank_of(plan) < best.rank) best = draft_of(plan);
            }
        }
        return best;
    }

  private:
    Rank rank_of(const Beginning& one) const {
        return rules_.rank(plant_.score(one.state.data()), one.moves);
    }

    void extend(const std::string& standing, const Beginning& from, int length) {
        const int index = int(trail_.size()), left = most_moves_ - from.moves;
        trail_.push_back(from.last);
        Order waiting, passed;
        for (int job : by_old_place_) {
            const bool may_stay = standing[job] == kWaiting;
            if (standing[job] != kPlaced && (length >= rules_.pinned || job == length)) {
                passed.clear();
                for (std::size_t at = 0; may_stay && at < waiting.size() && std::ssize(passed) <= left;
                     ++at) {
                    if (rules_.precedes(waiting[at], job)) passed.push_back(waiting[at]);
                }
                if (may_stay && std::ssize(passed) <= left)
                    add(standing, from, {index, job, &rules_.old_route[job], true}, passed,
                        int(passed.size()));
                for (const Route& route : routes_[job]) {
                    if (may_stay && (left == 0 || (passed.empty() && route == rules_.old_route[job])))
                        continue;
                    add(standing, from, {index, job, &route, false}, {}, may_stay);
                }
            }
            if (may_stay) waiting.push_back(job);
        }
    }

    void add(std::string key, const Beginning& from, const Entry& entry, const Order& passed,
             int more_moves) {
        Beginning longer{from.state, from.moves + more_moves, entry};
        if (entry.job >= rules_.gone)
            placer_.place(longer.state.data(), entry.job - rules_.gone, *entry.route);
        const Rank rank = rank_of(longer);
        const bool can_win = std::lexicographical_compare(rank.begin(), rank.end() - 1, known_.rank.begin(),
                                                          known_.rank.end() - 1);
        if (!can_win && known_moves_ <= most_moves_) return;

        key[entry.job] = kPlaced;
        for (int job : passed) key[job] = kLoose;
        key.append(reinterpret_cast<const char*>(&longer.state[plant_.at.families]), plant_.m * sizeof(Time));
        const auto dominates = [&](const Beginning& one, const Beginning& other) {
            return one.moves <= other.moves && plant_.dominates(one.state.data(), other.state.data());
        };
        std::vector<Beginning>& rivals = next_[key];
        if (std::ranges::any_of(rivals, [&](const Beginning& rival) { return dominates(rival, longer); }))
            return;
        width_ -= std::erase_if(rivals, [&](const Beginning& rival) { return dominates(longer, rival); });
        rivals.push_back(std::move(longer));
        ++width_;
    }

    Draft draft_of(const Beginning& whole) const {
        Draft draft{known_.plan, known_.moved, rank_of(whole)};
        int place = rules_.n;
        for (Entry entry = whole.last; entry.job >= 0; entry = trail_[entry.before]) {
            draft.plan.order[--place] = entry.job;
            draft.plan.routes[entry.job] = *entry.route;
            draft.moved[entry.job] = !entry.stays && rules_.old_place[entry.job] != kNew;
        }
        return draft;
    }

    const Rules& rules_;
    const Plant& plant_;
    Placer placer_;
    const Draft& known_;
    const int most_moves_, known_moves_ = known_.moves();
    Order by_old_place_;
    std::vector<std::vector<Route>> routes_;
    std::vector<Entry> trail_;
    Layer next_;
    std::size_t width_ = 0;
};

}  // namespace

std::optional<Draft> best_of_all(const Rules& rules, const Draft& known, int most_moves, std::size_t widest,
                                 Budget& budget) {
    return Proof(rules, known, most_moves).run(widest, budget);
}

}  // namespace blockshop::moves
