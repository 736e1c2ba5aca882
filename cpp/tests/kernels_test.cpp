// Drives every kernel on random lines, for the sanitizers. The Python tests check the results more fully.
#include <thread>

#include "bounds/entries.hpp"
#include "bounds/family_tour.hpp"
#include "bounds/mean_delays.hpp"
#include "bounds/priced_tails.hpp"
#include "bounds/ring_tails.hpp"
#include "core/random.hpp"
#include "costs/cost_plan.hpp"
#include "ends/two_ended.hpp"
#include "exact/prover.hpp"
#include "paper/heuristics.hpp"
#include "paper/search.hpp"
#include "search/annealer.hpp"
#include "search/beam.hpp"
#include "tests/driver.hpp"

namespace blockshop {
namespace {

struct RandomLine {
    std::vector<Time> setups;
    Line line;

    RandomLine(int seed, int n) {
        Random random(seed);
        const int tops[] = {2, 99, 99, 5000, 70000, 1000000000};
        const int top = tops[random.below(6)];
        const int m = seed % 10 == 9 ? 18 + random.below(18) : 1 + random.below(6);
        const bool blocking = random.below(2), releases = random.below(4) == 0, twins = random.below(3) == 0;
        const int families = twins ? 3 : n;
        auto draw = [&](int count) {
            std::vector<Time> times(count);
            for (Time& time : times) time = random.below(top + 1);
            return times;
        };
        const std::vector<Time> work = draw(families * m), first = draw(families * m);
        line.n = n;
        line.m = line.machines = m;
        for (int job = 0; job < n; ++job) {
            const int family = twins ? random.below(families) : job;
            line.family.push_back(family);
            line.processing.insert(line.processing.end(), work.begin() + family * m,
                                   work.begin() + (family + 1) * m);
            line.first.insert(line.first.end(), first.begin() + family * m, first.begin() + (family + 1) * m);
            line.release.push_back(releases ? Time(random.below(n)) * top : 0);
        }
        for (int k = 0; k < m; ++k) {
            line.machine.push_back(k);
            line.blocks.push_back(k + 1 < m && (blocking || random.below(2)));
        }
        if (random.below(3)) {
            setups = draw(families * families * m);
            line.setups = setups.data();
            line.families = families;
        }
    }
};

Order enumerate(const Line& line) {
    Order order = Incumbent(line).order();
    std::pair best{line.score(order), order};
    while (std::next_permutation(order.begin(), order.end()))
        best = std::min(best, {line.score(order), order});
    return best.second;
}

Time prove(const Line& line, int tracked, std::size_t memory, const Order& known, Budget& budget,
           const Relaxation* relaxed = nullptr) {
    Incumbent best(line);
    if (!known.empty()) best.expect(known);
    const Classes classes = *Classes::find(line);
    const auto prover = Prover::make(line, classes, std::min(tracked, classes.count()),
                                     std::vector<double>(line.n), best, budget, tracked % 2 == 0, relaxed);
    if (known.empty()) prover->dive(30, memory);
    // A checkpoint reads the open pieces while they are searched.
    std::atomic<bool> done = false;
    std::thread reader([&] {
        while (!done) {
            prover->open_pieces();
            std::this_thread::sleep_for(std::chrono::microseconds(200));
        }
    });
    for (const Piece& piece : prover->split(best.value(), memory, 20, 3))
        prover->search(piece, best.value(), memory, HUGE_VAL);
    done = true;
    reader.join();
    return best.value();
}

// Each step goes on from the stacks that the last one left, as after a checkpoint.
Time search_from_both_ends(const Line& line, const Order& known, Budget& budget) {
    Incumbent best(line);
    if (!known.empty()) best.expect(known);
    const auto search = TwoEnded::make(line, Classes::find(line)->members, best, budget);
    for (int step = 0; step == 0 || (step < 3 && !search->finished()); ++step) {
        search->begin(best.value(), search->open_stacks());
        search->search(2e-3);
    }
    return best.value();
}

// The heuristics' orders are checked by the incumbent, and the bounds against the best of them.
void search_and_bound(const Line& line, Incumbent& best, Budget& budget, int seed) {
    for (int heuristic = 0; heuristic < 6; ++heuristic)
        best.offer(paper::construct(line, paper::Heuristic(heuristic), budget));
    const Order start = best.order();
    const auto annealer = Annealer::make(line, best.value(), budget);
    budget.parallel(2, [&](std::size_t turn, int) {
        Beam beam(line, start, turn ? line.n / 3 : 0, line.n, turn == 1, budget);
        beam.study(start);
        best.offer(beam.search(1 + seed % 40));
        const Walk walk =
            annealer->walk(start, 0.1 * double(line.makespan(start)) / line.n, 3e-4, 0, seed + turn);
        require(line.score(walk.last) == walk.last_score, "a walk lost track of its score", seed);
        best.offer(walk.best);
    });
    best.raise_bound(load_bound(line, budget));
    if (line.n < 45) best.raise_bound(family_tour_bound(line, budget));
    RingTails ring(line, best.value(), budget);
    for (int depth = 1; depth <= std::min(line.n, line.n < 8 ? 3 : line.n < 25 ? 2 : 1); ++depth) {
        if (depth > 1) ring.deepen();
        for (int pass = 0; pass < 2; ++pass) best.raise_bound(ring.pass(0.05));
    }
    for (int depth = 1; depth <= 2 && line.n > 1 && (depth == 1 || line.n < 45 || seed == 0); ++depth) {
        MeanDelays delays(line, depth, best.value(), budget);
        best.raise_bound(delays.pass(0.05));
        if (depth == 2 && line.n >= 3 && line.n < 8) delays.deepen();
        best.raise_bound(delays.pass(0.05));
    }
    for (int depth = 1; depth <= (line.n < 15 ? 3 : line.n < 45 ? 2 : 1); ++depth) {
        PricedTails tails(line, depth, std::vector<double>(line.n), best.value(), budget);
        for (int pass = 0; pass < 2; ++pass) best.raise_bound(tails.pass());
    }
}

// The line with charges, and perhaps a deadline and a calendar. Its relaxation is the line as it was.
void search_with_costs(const Line& plain, Budget& budget, int seed) {
    Random random(seed, 1);
    Line line = plain;
    Objective& objective = line.objective;
    const Time span = plain.makespan(Incumbent(plain).order()) + 4;
    const Calendar calendar({span / 4, span}, {span / 2, kHuge<Time>}, seed % 2);
    if (seed % 3 == 0) line.calendars.assign(line.m, &calendar);
    if (const Relaxation relaxed{plain, nullptr}; line.n <= 7)
        prove(line, seed % 9, 1 << 20, enumerate(line), budget, &relaxed);
    for (int job = 0; job < line.n; ++job) {
        objective.due.push_back(Time(random.uniform() * double(span)));
        objective.weight.push_back(random.below(seed % 4 == 1 ? 2 : 9));
    }
    objective.by_makespan = false;
    objective.greatest = seed % 4 == 1;
    objective.counts_jobs = seed % 4 == 2;
    objective.latest = span * (line.n + 2) * (line.m + 2);
    objective.ceiling = objective.latest * 9 * line.n;
    if (seed % 5 == 0) objective.deadline = 2 * span;

    Incumbent best(line);
    const Walk walk =
        Annealer::make(line, span, budget)->walk(best.order(), double(span) / line.n, 2e-4, 0, seed);
    require(line.score(walk.last) == walk.last_score, "a walk lost track of its cost", seed);
    if (line.n > 11) return;
    if (line.n <= 7) best.expect(enumerate(line));
    const Classes classes = *Classes::find(line);
    const CostPlan plan(line, {plain, nullptr}, std::vector<Time>(line.n, 3), best);
    const int tracked = line.n > 7 ? classes.count() - 1 : std::min(seed % 9, classes.count());
    const auto prover = plan.make(classes, tracked, std::vector<double>(line.n), best, budget);
    best.raise_bound(prover->root_bound());
    prover->dive(30, 1 << 22);
    prover->search({}, best.value(), 1 << 22, line.n > 7 ? 0.002 : HUGE_VAL);
    require(line.n > 7 || best.value() == line.value(best.known()), "the search for costs missed the optimum",
            seed);
}

void run() {
    Budget budget(1e9, 1 << 30, 3);
    for (int seed = 0; seed < 60; ++seed) {
        const RandomLine small(seed, 1 + seed % 7);
        const Line& line = small.line;
        const Order known = enumerate(line);
        require(prove(line, seed % 9, 1 << 20, known, budget) == line.makespan(known),
                "the proof missed the optimum", seed);
        require(search_from_both_ends(line, known, budget) == line.makespan(known),
                "the two-ended search missed the optimum", seed);
        search_with_costs(line, budget, seed);
        Incumbent best(line);
        best.expect(known);
        search_and_bound(line, best, budget, seed);
        paper::search(line, paper::Bound(seed % 4), seed % 3 == 0, best, budget);
        require(best.value() == line.makespan(known), "the paper's search missed the optimum", seed);
    }
    for (int seed = 0; seed < 12; ++seed) {
        const RandomLine medium(seed, 11), large(seed, seed % 4 ? 20 + 2 * seed : 150);
        const std::size_t tight = 3000 * (medium.line.m + 8);
        require(prove(medium.line, 11, 1 << 26, {}, budget) == prove(medium.line, 3, tight, {}, budget),
                "memory changed the optimum", seed);
        search_from_both_ends(medium.line, {}, budget);
        for (const RandomLine* random : {&medium, &large}) search_with_costs(random->line, budget, seed);
        Incumbent best(large.line);
        search_and_bound(large.line, best, budget, seed);
    }
    drive_plants(budget);
    require(budget.free_memory() == budget.memory(), "memory was not given back", 0);
}

}  // namespace
}  // namespace blockshop

int main() {
#if defined(__AVX2__)
    if (!__builtin_cpu_supports("avx2")) return 77;  // Skipped.
#endif
    blockshop::run();
}
