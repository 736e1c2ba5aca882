// The makespan of separate lines without links: each is a plain line, with that line's own fast moves.
#include "plant/annealer.hpp"
#include "plant/trader.hpp"
#include "walks/clock.hpp"

namespace blockshop::plant {
namespace {

// Each buffer place is a stage of a plain line. With more than this many, the general step is faster.
constexpr int kMostPlaces = 100;
// The share of the work that goes to exchanges between lines.
constexpr double kTrading = 0.6;
// The lines may differ in length by about this many times the temperature.
constexpr double kSpread = 30;

// Whether each job that can run in the section visits all its machines, and by no link.
bool is_plain(const Plant& plant, const Sections& sections, int section) {
    const std::vector<int>& machines = sections[section].machines;
    for (int job = 0; job < plant.n; ++job) {
        for (const Choices& line : plant.choices(job))
            if (sections.of(line) == section && line.size() != machines.size()) return false;
        for (int k : std::span(machines).first(machines.size() - 1)) {
            const Link& link = plant.link(job, k);
            if (link.transport || link.longest_wait != kAnyWait || link.held != Held::no || link.together)
                return false;
        }
    }
    return sections[section].entries.size() <= 2 * machines.size() + kMostPlaces;
}

Time in_open_time(const Plant& plant, Time time) {
    return plant.calendars.empty() ? time : plant.calendars[0]->working_time(time);
}

// A job that cannot run there takes longer than any plan.
Line as_line(const Plant& plant, const std::vector<int>& machines, Time too_long) {
    Line line;
    line.n = plant.n;
    line.families = plant.setups ? plant.families : 0;
    line.machines = plant.m;
    line.family = plant.family;
    line.setups = plant.setups;
    std::vector<Time> free;
    for (int k : machines) {
        const int places = k == machines.back() ? 0 : plant.at.places[k + 1] - plant.at.places[k];
        line.machine.push_back(k);
        line.machine.insert(line.machine.end(), places, -1);
        line.blocks.insert(line.blocks.end(), places + 1, plant.buffers[k] != kUnlimited);
        free.push_back(plant.free[k]);
        free.insert(free.end(), &plant.start[plant.at.places[k]], &plant.start[plant.at.places[k]] + places);
    }
    line.m = int(line.machine.size());
    for (int job = 0; job < plant.n; ++job) {
        const bool runs = plant.allows(job, machines);
        line.release.push_back(in_open_time(plant, plant.release[job]));
        for (int stage = 0; stage < line.m; ++stage) {
            const int k = line.machine[stage];
            line.processing.push_back(runs ? (k < 0 ? 0 : plant.time(job, k)) : (stage ? 0 : too_long));
            line.first.push_back(in_open_time(plant, free[stage]) +
                                 (k < 0 ? 0 : plant.setup(kNoFamily, plant.family[job], k)));
        }
    }
    return line;
}

template <class T, bool Setups>
class LinesAnnealer final : public Annealer {
  public:
    LinesAnnealer(const Plant& plant, const Sections& sections, Budget& budget)
        : Annealer(plant), sections_(sections), budget_(budget) {
        for (const Section& section : sections) {
            const Line& line = lines_.emplace_back(as_line(plant, section.machines, kHuge<T>));
            rows_.emplace_back(line, budget);
            alike_ = alike_ && line.processing == lines_[0].processing && line.blocks == lines_[0].blocks;
        }
    }

    bool suits(Time makespan) const override { return in_open_time(plant, makespan) < kHuge<T>; }

    Walk walk(const Plan& plan, double temperature, double work, Time enough, std::uint64_t seed,
              Stretch) const override {
        Random random(seed);
        std::vector<Order> best = sections_.split(plan);
        std::deque<LineWalker> lines;
        for (std::size_t at = 0; at < best.size(); ++at) {
            const JobRows<T>& rows = rows_[at];
            lines.emplace_back(rows, rows.line.blocks.data(), rows.mirrored.data(), best[at], temperature,
                               random.next(), budget_);
        }
        Trader<T, Setups> trader(lines, alike_, temperature, std::max(kSpread * temperature, 2.0), random);
        Time least = makespan(lines);
        enough = enough < 0 ? enough : in_open_time(plant, enough);
        double trading = 0;
        for (Stint stint(budget_, work); least > enough && stint.goes_on();) {
            LineWalker& line = lines[random.below(int(lines.size()))];
            const bool trades = line.at.n < 2 || trading < kTrading * stint.done;
            const double cost = trades ? trader.move() : line.move();
            stint.done += cost;
            trading += trades ? cost : 0;
            if (makespan(lines) >= least) continue;
            least = makespan(lines);
            best = orders(lines);
        }
        const Plan last = plan_of(orders(lines)), found = plan_of(best);
        const double heat = double(trader.uphill) * plant.n / double(trader.tried + 1);
        return {plant.score(last), last, plant.score(found), found, heat};
    }

  private:
    using LineWalker = typename Trader<T, Setups>::LineWalker;

    static Time makespan(const std::deque<LineWalker>& lines) {
        Time longest = 0;
        for (const LineWalker& line : lines) longest = std::max(longest, line.at.makespan);
        return longest;
    }

    static std::vector<Order> orders(const std::deque<LineWalker>& lines) {
        std::vector<Order> all;
        for (const LineWalker& line : lines) all.push_back(line.at.order());
        return all;
    }

    Plan plan_of(const std::vector<Order>& orders) const {
        std::vector<Route> routes(plant.n);
        for (std::size_t at = 0; at < orders.size(); ++at)
            for (int job : orders[at]) routes[job] = sections_[at].machines;
        return {merged(plant, orders, routes), routes};
    }

    const Sections sections_;
    Budget& budget_;
    std::deque<Line> lines_;
    std::deque<JobRows<T>> rows_;
    bool alike_ = true;
};

}  // namespace

bool has_plain_lines(const Plant& plant) {
    const Objective& objective = plant.objective;
    if (!objective.by_makespan || !objective.due.empty() || plant.counts_setups) return false;
    if (plant.has_faults || plant.pinned) return false;
    if (!plant.calendars.empty() && !shared_calendar(plant.calendars)) return false;
    const Sections sections(plant);
    for (std::size_t at = 0; at < sections.size(); ++at)
        if (!is_plain(plant, sections, int(at))) return false;
    return sections.size() > 1;
}

std::unique_ptr<Annealer> make_lines_annealer(const Plant& plant, Time makespan, Budget& budget) {
    const Sections sections(plant);
    // A walk needs some room to go uphill. Each copy of it lengthens the build, so there are only three.
    const Time room = in_open_time(plant, makespan) / 4 * 5 + 4;
    if (room >= kHuge<std::int32_t>) return nullptr;
    if (room >= kHuge<Short>)
        return std::make_unique<LinesAnnealer<std::int32_t, true>>(plant, sections, budget);
    if (plant.setups) return std::make_unique<LinesAnnealer<Short, true>>(plant, sections, budget);
    return std::make_unique<LinesAnnealer<Short, false>>(plant, sections, budget);
}

}  // namespace blockshop::plant
