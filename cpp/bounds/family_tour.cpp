#include "bounds/family_tour.hpp"

#include <bit>

#include <numeric>

#include "bounds/entries.hpp"
#include "bounds/tours.hpp"
#include "core/random.hpp"

namespace blockshop {
namespace {

// A family's jobs are taken in at most this many lots, so that a state of the search fits one word.
constexpr int kLotBits = 4, kMostLots = (1 << kLotBits) - 1;
// The busiest machines get a cheap bound, and the best of those an exact one. The others only cost time.
constexpr int kMostCheap = 6, kMostExact = 3;
// The search for visits is mostly over after few moves. If not, it is made again with many.
constexpr std::size_t kFewMoves = 2000, kManyMoves = 200'000, kBytesPerMove = 150;

// Jobs of one family. None of them, and none of a later lot, holds the machine before `arrival`.
struct Lot {
    Time arrival, holds;
};

// One stage taken alone. A job holds it for its work and its family's least setup; distances are the rest.
struct Machine {
    Distances distances;
    std::vector<std::vector<Lot>> lots;  // [family], in order of arrival. Families without jobs are left out.
    Time load = 0;

    Machine(const Line& line, int stage, const Budget& budget) {
        Order jobs(line.n);
        std::iota(jobs.begin(), jobs.end(), 0);
        std::stable_sort(jobs.begin(), jobs.end(),
                         [&](int a, int b) { return line.release[a] < line.release[b]; });
        std::vector<Order> members(std::max(1, line.families));
        for (int job : jobs) members[line.setups ? line.family[job] : 0].push_back(job);
        std::erase_if(members, [](const Order& family) { return family.empty(); });
        const int count = distances.count = int(members.size());
        distances.between.resize(std::size_t(count) * count);
        for (int to = 0; to < count; ++to) {
            auto setup = [&](int from) { return line.setup(members[from][0], members[to][0], stage); };
            Time least = members[to].size() > 1 || count == 1 ? setup(to) : kHuge<Time>;
            for (int from = 0; from < count; ++from)
                if (from != to) least = std::min(least, setup(from));
            for (int from = 0; from < count; ++from)
                distances.between[std::size_t(from) * count + to] = from == to ? 0 : setup(from) - least;
            add_family(line, stage, members[to], least);
        }
        distances.take_shortest_ways(budget);
    }

    void add_family(const Line& line, int stage, const Order& jobs, Time setup) {
        Time begin = kHuge<Time>, end = kHuge<Time>;
        std::vector<Time> left(line.m);
        std::vector<Lot>& own = lots.emplace_back();
        const std::size_t least_lot = (jobs.size() + kMostLots - 1) / kMostLots;
        for (std::size_t at = 0, lot_began = 0; at < jobs.size(); ++at) {
            const int job = jobs[at];
            const Time* work = line.work(job);
            line.advance(kNoJob, left.data(), job, left.data());
            const Time starts =
                std::max(stage ? left[stage - 1] : line.release[job], line.setup(kNoJob, job, stage));
            begin = std::min(begin, starts - setup);
            end = std::min(end, std::accumulate(work + stage + 1, work + line.m, Time(0)));
            if (at == 0 || (line.release[job] > line.release[jobs[at - 1]] && at - lot_began >= least_lot)) {
                own.push_back({kHuge<Time>, 0});
                lot_began = at;
            }
            const Time arrival = std::accumulate(work, work + stage, line.release[job]) - setup;
            own.back() = {std::min(own.back().arrival, arrival), own.back().holds + setup + work[stage]};
            load += setup + work[stage];
        }
        for (std::size_t at = own.size() - 1; at > 0; --at)
            own[at - 1].arrival = std::min(own[at - 1].arrival, own[at].arrival);
        distances.begin.push_back(begin);
        distances.end.push_back(end);
    }
};

// The lots that arrive from some time on must all be done after it, with a tour through their families.
Time late_lots_bound(const Machine& machine, const Tours& tours) {
    std::vector<std::tuple<Time, int, Time>> lots;
    for (int family = 0; family < machine.distances.count; ++family) {
        for (const Lot& lot : machine.lots[family]) lots.emplace_back(lot.arrival, family, lot.holds);
    }
    std::sort(lots.rbegin(), lots.rend());
    Time bound = 0, load = 0;
    unsigned set = 0;
    for (const auto& [arrival, family, holds] : lots) {
        set |= 1u << family;
        load += holds;
        Time tour = kHuge<Time>;
        for (int first = 0; first < machine.distances.count; ++first) {
            if (set >> first & 1) tour = std::min(tour, tours.onward(first, set ^ 1u << first));
        }
        bound = std::max(bound, arrival + load + tour);
    }
    return bound;
}

// A best-first search for the machine's own best schedule. It loses nothing by doing, at each visit to a
// family, all the lots that are there. So a state is the family and how many lots of each are done.
class Visits {
  public:
    Visits(const Machine& machine, const Tours& tours, std::size_t most_moves, Budget& budget)
        : machine_(machine),
          tours_(tours),
          budget_(budget),
          count_(machine.distances.count),
          most_moves_(most_moves + 2 * count_),
          open_(budget, most_moves_),
          seen_(budget, std::bit_ceil(2 * most_moves_)) {}

    bool finished() const { return !open_[0].open; }

    // If it is cut short, the least estimate that is still open is a bound too.
    Time search() {
        const State start{.load = machine_.load, .open = (1u << count_) - 1};
        for (int family = 0; family < count_; ++family)
            visit(start, family, machine_.distances.begin[family]);
        for (std::size_t turn = 1; !finished() && moves_ + count_ <= most_moves_; ++turn) {
            if (turn % 1024 == 0) budget_.check();
            std::pop_heap(open_.begin(), open_.begin() + size_);
            const State state = open_[--size_];
            if (state.time > seen(state).time) continue;
            for (int family = 0; family < count_; ++family) {
                if (state.open >> family & 1)
                    visit(state, family, state.time + machine_.distances(state.family, family));
            }
        }
        return open_[0].estimate;
    }

  private:
    struct State {
        Time estimate = 0, time = 0, load;
        std::uint64_t done = 0;
        unsigned open;  // The families with lots left.
        int family = 0;

        bool operator<(const State& other) const {
            return std::tie(other.estimate, other.load, other.done, other.family) <
                   std::tie(estimate, load, done, family);
        }
    };
    struct Seen {
        std::uint64_t done;  // 0 for a free place.
        Time time;
        int family;
    };

    Seen& seen(const State& state) const {
        for (std::size_t at = Random::mix(Random::mix(state.done) + state.family);; ++at) {
            Seen& place = seen_[at & (seen_.size() - 1)];
            if (!place.done) place = {state.done, kHuge<Time>, state.family};
            if (place.done == state.done && place.family == state.family) return place;
        }
    }

    void visit(State state, int family, Time time) {
        ++moves_;
        const auto& lots = machine_.lots[family];
        std::size_t next = state.done >> family * kLotBits & kMostLots;
        for (time = std::max(time, lots[next].arrival); next < lots.size() && lots[next].arrival <= time;
             ++next) {
            time += lots[next].holds;
            state.load -= lots[next].holds;
            state.done += std::uint64_t(1) << family * kLotBits;
        }
        if (next == lots.size()) state.open ^= 1u << family;
        state.time = time;
        state.family = family;
        if (Seen& earliest = seen(state); time < earliest.time) {
            earliest.time = time;
            state.estimate = time + state.load + tours_.onward(family, state.open & ~(1u << family));
            open_[size_++] = state;
            std::push_heap(open_.begin(), open_.begin() + size_);
        }
    }

    const Machine& machine_;
    const Tours& tours_;
    Budget& budget_;
    const int count_;
    const std::size_t most_moves_;
    std::size_t moves_ = 0, size_ = 0;
    Buffer<State> open_;  // A heap.
    Buffer<Seen> seen_;
};

// 0 if the families are too many, or the memory too little.
Time exact_bound(const Machine& machine, Budget& budget) {
    const int count = machine.distances.count;
    const std::size_t room = budget.free_memory() / 3;
    if (count > Tours::kMostFamilies || Tours::bytes(count) > room) return 0;
    const Tours tours(machine.distances, budget);
    Time bound = late_lots_bound(machine, tours);
    for (std::size_t moves : {kFewMoves, kManyMoves}) {
        if (moves * kBytesPerMove > room) break;
        Visits visits(machine, tours, moves, budget);
        bound = std::max(bound, visits.search());
        if (visits.finished()) break;
    }
    return bound;
}

}  // namespace

Time family_tour_bound(const Line& line, Budget& budget) {
    const Entries entries(line, budget);
    std::vector<std::pair<Time, int>> loads, bounds;
    for (int k = 0; k < line.m; ++k) {
        if (line.machine[k] >= 0) loads.emplace_back(entries.load(k), k);
    }
    std::sort(loads.rbegin(), loads.rend());
    std::vector<Machine> machines;
    for (int at = 0; at < std::min(kMostCheap, int(loads.size())); ++at) {
        const Machine& machine = machines.emplace_back(line, loads[at].second, budget);
        bounds.emplace_back(machine.load + tour_lower_bound(machine.distances, budget), at);
    }
    std::sort(bounds.rbegin(), bounds.rend());
    Time bound = bounds[0].first;
    for (int at = 0; at < std::min(kMostExact, int(bounds.size())); ++at)
        bound = std::max(bound, exact_bound(machines[bounds[at].second], budget));
    return bound;
}

}  // namespace blockshop
