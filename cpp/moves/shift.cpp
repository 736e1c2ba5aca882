// The best new place for a run of jobs.
#include "moves/moves.hpp"

namespace blockshop::moves {
namespace {

// A job with more routes than this is tried only on its quickest.
constexpr std::size_t kRoutesTried = 12;
// So many runs are tried at once against the same bar. It is fixed, so that threads do not change the result.
constexpr std::size_t kBatch = 8;

// The states of an order, and what the jobs from each place on add to its score.
class Timeline {
  public:
    explicit Timeline(const Rules& rules) : rules_(rules), at_(rules.plant.at) {}

    void follow(const Order& order, const std::vector<Route>& routes, Placer& placer) {
        const Objective& objective = rules_.plant.objective;
        const int size = int(order.size());
        State state = rules_.plant.start;
        states_.assign(state.begin(), state.end());
        rest_.assign(size + 1, {});
        for (int place = 0; place < size; ++place) {
            if (const int job = order[place] - rules_.gone; job >= 0) {
                const Time finish = placer.place(state.data(), job, routes[order[place]]);
                rest_[place] = {placer.faults(), objective.charge(job, finish) + placer.tolls(), finish};
            }
            states_.insert(states_.end(), state.begin(), state.end());
        }
        for (int place = size - 1; place >= 0; --place) rest_[place] = joined(rest_[place], place + 1);
    }

    const Time* before(int place) const { return states_.data() + std::size_t(place) * at_.width; }

    // Whether the jobs from this place on can end no earlier after `state` than they do here.
    bool is_ahead_of(const Time* state, int place) const {
        const Time* own = before(place);
        return std::equal(own, own + at_.makespan, state, std::less_equal<Time>()) &&
               std::equal(own + at_.families, own + at_.width, state + at_.families);
    }
    bool has_times_of(const Time* state, int place) const {
        return std::equal(state, state + at_.makespan, before(place));
    }

    // The score if they end as they do here.
    Score score_after(const Time* state, int place) const {
        const Sums all = joined({state[at_.faults], state[at_.cost], state[at_.makespan]}, place);
        return rules_.plant.objective.score(all.faults, all.cost, all.makespan);
    }

  private:
    struct Sums {
        Time faults, cost, makespan;
    };

    Sums joined(const Sums& first, int place) const {
        const Sums& rest = rest_[place];
        return {first.faults + rest.faults, rules_.plant.objective.combine(first.cost, rest.cost),
                std::max(first.makespan, rest.makespan)};
    }

    const Rules& rules_;
    const plant::Layout& at_;
    std::vector<Time> states_;
    std::vector<Sums> rest_;
};

// Tries one run in every place. Each thread has its own.
class Shifter {
  public:
    Shifter(const Rules& rules, const Draft& draft, const Timeline& whole, bool back)
        : rules_(rules), draft_(draft), whole_(whole), back_(back), placer_(rules.plant), without_(rules) {}

    std::optional<Draft> best(Run run, Rank bar, const Budget& budget) {
        take_out(run);
        // Putting jobs in helps only where they bridge a changeover. That is looked for if it is forbidden.
        const Rank least = rules_.rank(without_.score_after(rules_.plant.start.data(), 0), moves_);
        if (least >= bar && least[0] == 0) return {};

        int best_place = -1;
        Route best_route;
        const auto [first, last] = places();
        for (int place = first; place <= last && !budget.expired(); ++place) {
            for (const Route& route : routes(place)) {
                if (const Rank rank = rank_with(place, route, bar); rank < bar)
                    std::tie(bar, best_place, best_route) = std::tuple(rank, place, route);
            }
        }
        if (best_place < 0) return {};
        Draft found{{others_, draft_.plan.routes}, moved_, bar};
        found.plan.order.insert(found.plan.order.begin() + best_place, jobs_.begin(), jobs_.end());
        found.plan.routes[jobs_[0]] = best_route;
        return found;
    }

  private:
    void take_out(Run run) {
        from_ = run.first;
        others_ = draft_.plan.order;
        const auto begin = others_.begin() + from_, end = begin + run.second;
        jobs_.assign(begin, end);
        others_.erase(begin, end);
        without_.follow(others_, draft_.plan.routes, placer_);
        moved_ = draft_.moved;
        for (int job : jobs_) moved_[job] = !back_ && rules_.old_place[job] != kNew;
        moves_ = int(std::count(moved_.begin(), moved_.end(), 1));

        const int job = jobs_[0];
        if (back_) {
            routes_ = {rules_.old_route[job]};
        } else if (jobs_.size() > 1 || job < rules_.gone) {
            routes_ = {draft_.plan.routes[job]};
        } else {
            routes_ = rules_.plant.routes(job - rules_.gone, kRoutesTried);
        }
    }

    // The first and the last place that the run may take.
    std::pair<int, int> places() const {
        const int job = jobs_[0], size = int(others_.size());
        int first = std::min(job, rules_.pinned), last = job < rules_.pinned ? job : size;
        if (!back_) return {first, last};
        if (rules_.old_route[job].empty()) return {0, -1};
        for (int place = 0; place < size; ++place) {
            const int other = others_[place];
            if (moved_[other]) continue;
            if (rules_.precedes(other, job)) first = std::max(first, place + 1);
            if (rules_.precedes(job, other)) last = std::min(last, place);
        }
        return {first, last};
    }

    std::span<const Route> routes(int place) {
        if (!routes_.empty()) return routes_;
        quickest_ = placer_.quickest_route(without_.before(place), jobs_[0] - rules_.gone);
        return {&quickest_, 1};
    }

    // The rank with the run at this place; or any that is no lower than the bar, if it is not below it.
    Rank rank_with(int place, const Route& route, const Rank& bar) {
        state_.assign(without_.before(place), without_.before(place + 1));
        Time* const state = state_.data();
        for (int job : jobs_) add(job, job == jobs_[0] ? route : draft_.plan.routes[job]);
        for (const int size = int(others_.size()); place < size; ++place) {
            // From the run's old place on, the same jobs are left as in the whole draft.
            for (const auto& [line, at] :
                 {std::pair{&whole_, place + int(jobs_.size())}, {&without_, place}}) {
                if ((line == &whole_ && place < from_) || !line->is_ahead_of(state, at)) continue;
                const Rank least = rules_.rank(line->score_after(state, at), moves_);
                if (least >= bar || line->has_times_of(state, at)) return least;
            }
            if (rules_.rank(rules_.plant.score(state), moves_) >= bar) return bar;
            add(others_[place], draft_.plan.routes[others_[place]]);
        }
        return rules_.rank(rules_.plant.score(state), moves_);
    }

    void add(int job, const Route& route) {
        if (job >= rules_.gone) placer_.place(state_.data(), job - rules_.gone, route);
    }

    const Rules& rules_;
    const Draft& draft_;
    const Timeline& whole_;
    const bool back_;
    Placer placer_;
    Timeline without_;
    Order jobs_, others_;
    int from_ = 0, moves_ = 0;
    std::vector<std::uint8_t> moved_;
    std::vector<Route> routes_;
    Route quickest_;
    State state_;
};

}  // namespace

Draft ranked(const Rules& rules, Plan plan, std::vector<std::uint8_t> moved) {
    Draft draft{std::move(plan), std::move(moved)};
    Placer placer(rules.plant);
    Timeline line(rules);
    line.follow(draft.plan.order, draft.plan.routes, placer);
    draft.rank = rules.rank(rules.plant.score(line.before(rules.n)), draft.moves());
    return draft;
}

std::optional<Draft> best_shift(const Rules& rules, const Draft& draft, const std::vector<Run>& runs,
                                bool back, Rank bar, Budget& budget) {
    Placer placer(rules.plant);
    Timeline whole(rules);
    whole.follow(draft.plan.order, draft.plan.routes, placer);
    std::vector<Shifter> shifters(budget.threads(), Shifter(rules, draft, whole, back));
    std::optional<Draft> best;
    for (std::size_t done = 0; done < runs.size() && !budget.expired(); done += kBatch) {
        std::vector<std::optional<Draft>> found(std::min(kBatch, runs.size() - done));
        budget.parallel(found.size(), [&](std::size_t turn, int worker) {
            found[turn] = shifters[worker].best(runs[done + turn], bar, budget);
        });
        for (std::optional<Draft>& one : found) {
            if (!one || one->rank >= bar) continue;
            bar = one->rank;
            best = std::move(one);
        }
    }
    return best;
}

}  // namespace blockshop::moves
