#include "plant/annealer.hpp"

#include "plant/moves.hpp"
#include "search/work.hpp"
#include "walks/energy.hpp"

namespace blockshop::plant {
namespace {

// The greatest of several ends, or of several sections' costs, is too flat to search on. So it counts only
// for this share, and their mean for the rest.
constexpr double kGreatest = 0.4;
// In that mean an end counts as no earlier than so many jobs' times before the makespan.
constexpr double kEndsWithin = 3;
// A trial looks at its forecast after ever more jobs, up to this many.
constexpr int kMostStride = 8;

class Walker {
  public:
    Walker(const Plant& plant, const Sections& sections, const Energy& energy, double pace, const Plan& plan,
           Stretch stretch, std::uint64_t seed, Budget& budget)
        : plant_(plant),
          energy_(energy),
          pace_(pace),
          budget_(budget),
          random_(seed),
          routes_(plan.routes),
          best_orders_(sections.split(plan)),
          best_routes_(plan.routes) {
        for (std::size_t at = 0; at < sections.size(); ++at) {
            tracks_.emplace_back(plant, sections[at], routes_, best_orders_[at], stretch.ramp, budget);
            exits_ += int(sections[at].exits.size());
        }
        std::vector<int> kept(sections.size());
        for (int job : std::span(plan.order).first(stretch.fixed))
            ++kept[sections.of_machine(plan.routes[job][0])];
        moves_.emplace(plant, sections, tracks_, kept, routes_, random_);
        take_stock();
        best_score_ = score_;
    }

    Walk run(double temperature, double work, Time enough) {
        const double per_cell = plant_.calendars.empty() ? work::kPlantCell : work::kPlantCalendarCell;
        std::size_t tried = 0, uphill = 0;
        for (Stint stint(budget_, work); plant_.objective.value(best_score_) > enough && stint.goes_on();) {
            // A job that fits nowhere on a route takes far longer than is counted.
            if (tried % 64 == 63 && budget_.expired()) break;
            const std::span<const Splice> splices = moves_->draw();
            if (!splices.empty() && passes(splices, random_.exponential() * temperature)) {
                const Time cost = std::get<2>(score_);
                const bool rises = energy_of(forecasts_) > energy_now_;
                commit(splices);
                uphill += plant_.objective.by_makespan ? rises : std::get<2>(score_) > cost;
            } else {
                moves_->take_back();
            }
            ++tried;
            stint.done += work::kPlantMove;
            for (const Splice& splice : splices)
                stint.done += double(std::exchange(tracks_[splice.track].cells, 0)) * per_cell;
        }
        std::vector<Order> orders;
        for (const Track& track : tracks_) orders.push_back(track.jobs);
        const Plan last{merged(plant_, orders, routes_), routes_};
        const Plan best{merged(plant_, best_orders_, best_routes_), best_routes_};
        return {plant_.score(last), last, plant_.score(best), best, double(uphill) / double(tried + 1),
                energy_now_};
    }

  private:
    double energy_of(const std::vector<Outcome>& outcomes) const {
        const Objective& objective = plant_.objective;
        double cost = double(objective.base), costs = 0, makespan = double(plant_.least_makespan), ends = 0;
        for (const Outcome& outcome : outcomes) {
            cost = objective.combine(cost, outcome.cost);
            costs += outcome.cost;
            makespan = std::max(makespan, outcome.makespan);
            ends += outcome.ends;
        }
        if (objective.greatest) cost += (1 - kGreatest) * (costs / double(outcomes.size()) - cost);
        return energy_.of(cost, makespan) +
               energy_.per_makespan * (1 - kGreatest) * (ends / exits_ - makespan);
    }

    // Whether the move mends a forbidden changeover; or adds none, and at most `slack` to the energy.
    bool passes(std::span<const Splice> splices, double slack) {
        forecasts_ = outcomes_;
        for (const Splice& splice : splices)
            tracks_[splice.track].begin(splice.low, splice.high, splice.jobs);
        for (int stride = 1;; stride = std::min(2 * stride, kMostStride)) {
            Time more_faults = 0;
            bool settled = true;
            for (const Splice& splice : splices) {
                Track& track = tracks_[splice.track];
                if (!track.settled()) forecasts_[splice.track] = track.forecast(floor_, pace_);
                more_faults += forecasts_[splice.track].faults - track.faults();
                settled = settled && track.settled();
            }
            if (more_faults) return more_faults < 0;
            if (energy_of(forecasts_) > energy_now_ + slack) return false;
            if (settled) return true;
            for (const Splice& splice : splices)
                if (!tracks_[splice.track].settled()) tracks_[splice.track].advance(stride);
        }
    }

    void commit(std::span<const Splice> splices) {
        for (const Splice& splice : splices) tracks_[splice.track].commit();
        take_stock();
        if (score_ >= best_score_) return;
        best_score_ = score_;
        for (std::size_t at = 0; at < tracks_.size(); ++at) best_orders_[at] = tracks_[at].jobs;
        best_routes_ = routes_;
        tracks_[splices[0].track].cells += routes_.size();
    }

    void take_stock() {
        Time faults = 0, cost = plant_.objective.base, makespan = plant_.least_makespan;
        for (const Track& track : tracks_) {
            faults += track.faults();
            cost = plant_.objective.combine(cost, track.cost());
            makespan = std::max(makespan, track.makespan());
        }
        score_ = plant_.objective.score(faults, cost, makespan);
        floor_ = makespan - Time(kEndsWithin * pace_);
        outcomes_.clear();
        for (const Track& track : tracks_) outcomes_.push_back(track.outcome(floor_));
        energy_now_ = energy_of(outcomes_);
    }

    const Plant& plant_;
    const Energy& energy_;
    const double pace_;
    Budget& budget_;
    Random random_;
    std::vector<Route> routes_;
    std::deque<Track> tracks_;
    std::optional<Moves> moves_;
    int exits_ = 0;
    Time floor_ = 0;
    std::vector<Outcome> outcomes_, forecasts_;  // [track]
    double energy_now_ = 0;
    Score score_, best_score_;
    std::vector<Order> best_orders_;
    std::vector<Route> best_routes_;
};

// The mean time of a job on a machine that can make it.
double pace_of(const Plant& plant) {
    double total = 1, count = 0;
    for (Time time : plant.processing) {
        total += double(std::max<Time>(0, time));
        count += time != kCannotRun;
    }
    return total / count;
}

class GeneralAnnealer final : public Annealer {
  public:
    GeneralAnnealer(const Plant& plant, Budget& budget)
        : Annealer(plant),
          sections_(plant),
          pace_(pace_of(plant)),

          budget_(budget) {}

    Walk walk(const Plan& plan, double temperature, double work, Time enough, std::uint64_t seed,
              Stretch stretch) const override {
        Energy energy(plant.objective, plant.n, pace_);
        energy.per_makespan += stretch.pressure;
        return Walker(plant, sections_, energy, pace_, plan, stretch, seed, budget_)
            .run(temperature, int(plan.order.size()) > stretch.fixed ? work : 0, enough);
    }

  private:
    const Sections sections_;
    const double pace_;

    Budget& budget_;
};

}  // namespace

std::unique_ptr<Annealer> Annealer::make(const Plant& plant, Time makespan, Budget& budget) {
    if (has_plain_lines(plant))
        if (auto annealer = make_lines_annealer(plant, makespan, budget)) return annealer;
    return std::make_unique<GeneralAnnealer>(plant, budget);
}

}  // namespace blockshop::plant
