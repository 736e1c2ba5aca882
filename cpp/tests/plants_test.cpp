// Drives the kernels for links and routes on random plants.
#include "core/random.hpp"
#include "moves/moves.hpp"
#include "plant/annealer.hpp"
#include "subsets/capacity.hpp"
#include "subsets/proof.hpp"
#include "tests/driver.hpp"

namespace blockshop {
namespace {

using plant::Plan, plant::Plant;

constexpr int kFamilies = 3;
// No plan here takes nearly this long.
constexpr Time kLatest = 1 << 30;

plant::Link random_link(Random& random, int buffer) {
    plant::Link link;
    const int kind = random.below(buffer ? 3 : 6);
    if (kind == 1) link.transport = random.below(20);
    if (kind == 2) link.longest_wait = random.below(20);
    if (kind == 3) link.held = plant::Held::until_end;
    if (kind == 4) link.held = plant::Held::until_departure;
    link.together = kind == 5;
    return link;
}

// One line, two separate ones, or two machines in each stage. `setups` is the store that it borrows.
plant::Description random_plant(int seed, int n, std::vector<Time>& setups) {
    Random random(seed);
    const int abreast = seed % 3 ? 2 : 1, m = abreast * (1 + random.below(3)), top = seed % 4 ? 99 : 2;
    const bool separate = seed % 3 == 1, linked = random.below(2);
    auto draw = [&](int count) {
        std::vector<Time> times(count);
        for (Time& time : times) time = random.below(top + 1);
        return times;
    };
    plant::Description plant;
    plant.n = n;
    plant.m = m;
    plant.families = kFamilies;
    plant.processing = draw(n * m);
    plant.release = draw(n);
    plant.free = draw(m);
    plant.first = draw(kFamilies * m);
    setups = draw(kFamilies * kFamilies * m);
    plant.setups = setups.data();
    plant.gone.resize(m);
    for (int job = 0; job < n; ++job) plant.family.push_back(random.below(kFamilies));
    for (int k = 0; k < m; ++k) {
        plant.stage.push_back(k / abreast);
        plant.buffers.push_back(k < m - abreast ? random.below(3) - 1 : plant::kUnlimited);
    }
    for (int line = 0; line <= separate; ++line) {
        for (int k = 0; k < m; ++k) plant.lines.push_back(!separate || k % 2 == line);
    }
    for (int at = 0; at < kFamilies * m; ++at) {
        const bool leads_on = linked && at % m < m - abreast;
        plant.links.push_back(leads_on ? random_link(random, plant.buffers[at % m]) : plant::Link());
    }
    plant.objective.latest = kLatest;
    plant.objective.ceiling = kLatest + 1;
    if (random.below(2)) {
        plant.objective.by_makespan = false;
        plant.objective.due = draw(n);
        plant.objective.weight = draw(n);
        plant.objective.ceiling = kLatest * n * top + 1;
    }
    return plant;
}

void anneal(const Plant& plant, plant::Incumbent& best, Budget& budget, int seed) {
    const auto annealer = plant::Annealer::make(plant, std::get<3>(best.score()), budget);
    best.offer(annealer->walk(best.plan(), 10, 2e-4, -1, seed, {}).best);
}

// The incumbent throws if a bound passes a plan.
void prove(const Plant& plant, plant::Incumbent& best, Budget& budget, int seed) {
    const auto sets = subsets::JobSets::find(plant, false);
    subsets::Proof proof(*sets, best, budget);
    if (proof.tails_bytes() > 0) proof.build_tails();
    proof.search(4, HUGE_VAL);
    if (subsets::LinesProof::count_lines(plant, *sets) > 1)
        subsets::LinesProof(*sets, best, budget).search(1e9);
    proof.search(1 << 14, HUGE_VAL);
    require(best.proved(), "a small plant was not proved", seed);
}

void move_a_few(const Plant& plant, const Plan& previous, Time optimum, Budget& budget, int seed) {
    const moves::Rules rules(plant, previous.order, previous.routes, false, 0);
    const moves::Draft unmoved = moves::ranked(rules, previous, std::vector<std::uint8_t>(plant.n));
    moves::best_shift(rules, unmoved, {{0, 1}}, false, unmoved.rank, budget);
    const auto found = moves::best_of_all(rules, unmoved, 2, 1 << 14, budget);
    require(found && plant.objective.value(plant.score(found->plan)) >= optimum, "moves beat a proof", seed);
}

}  // namespace

void drive_plants(Budget& budget) {
    std::vector<Time> setups;
    for (int seed = 0; seed < 48; ++seed) {
        const bool small = seed < 36;
        const Plant plant(random_plant(seed, small ? 1 + seed % 5 : 30, setups));
        plant::Incumbent best(plant);
        const Plan as_given = best.plan();
        best.raise_bound(subsets::capacity_bound(plant, budget));
        anneal(plant, best, budget, seed);
        if (!small) continue;
        prove(plant, best, budget, seed);
        move_a_few(plant, as_given, best.value(), budget, seed);
    }
}

}  // namespace blockshop
