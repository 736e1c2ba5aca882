#include "subsets/prefixes.hpp"

namespace blockshop::subsets {
namespace {

// A task makes the children of about so many parents. After each batch of tasks the layer may be narrowed.
constexpr std::size_t kTaskParents = 256, kBatchTasks = 64;
constexpr Key kAboveAll = ~Key(0);

}  // namespace

Prefixes::Prefixes(const Plant& plant, const JobSets& sets, Mask classes, Budget& budget)
    : plant_(plant),
      sets_(sets),
      budget_(budget),
      tables_(plant, sets, classes, budget),
      dominance_(plant, sets, tables_.routes),
      followed_(sets.count(), PaidVector<std::uint32_t>(budget)) {}

void Prefixes::build_tails(const Goal& goal, Effort& effort) {
    expanders_.clear();
    effort.work += tables_.build_tails(goal);
}

void Prefixes::make_expanders() {
    while (int(expanders_.size()) < budget_.threads()) expanders_.emplace_back(tables_, dominance_, budget_);
}

double Prefixes::work_per_prefix() const {
    double routes = 0;
    for (const std::vector<Route>& own : tables_.routes) routes += double(own.size());
    // Half the classes are left, on average, and half the jobs.
    return plant_.n * routes / 2 * (kStepWork + plant_.m * (kMachineWork + kVisitWork * plant_.n / 2));
}

// The parents; up to twice as many children, and their copy as they are narrowed; and each layer's origins.
double Prefixes::bytes_per_prefix() const {
    const double prefix = double(2 * sizeof(Prefix) + plant_.at.width * sizeof(Time));
    return 4 * prefix + double(plant_.n * sizeof(Origin) + sets_.count() * sizeof(std::uint32_t));
}

Layer Prefixes::root(Key jobs, Mask next) const {
    Layer layer(budget_);
    layer.prefixes.push_back({jobs, next, {}, {}, plant_.start.data()});
    return layer;
}

Prefixes::Outcome Prefixes::search(Key jobs, const Goal& goal, std::size_t width, Effort& effort) {
    make_expanders();
    Outcome outcome{kHuge<Time>, {}, {}};
    Outlook& outlook = expanders_[0].outlook;
    outlook.focus(jobs, goal);
    const auto prospect = outlook.of(plant_.start.data(), sets_.count());
    effort.work += outlook.take_work();
    if (!prospect) return outcome;

    Layer layer = root(jobs, prospect->next);
    std::vector<PaidVector<Origin>> origins;
    while (!layer.prefixes.empty() && layer.prefixes[0].rest) {
        layer = extend(layer, goal, nullptr, width, outcome.bound, effort);
        PaidVector<Origin>& own = origins.emplace_back(budget_);
        own.reserve(layer.prefixes.size());
        for (const Prefix& prefix : layer.prefixes) own.push_back(prefix.origin);
    }
    if (!layer.prefixes.empty()) {
        const auto best =
            std::min_element(layer.prefixes.begin(), layer.prefixes.end(),
                             [](const Prefix& a, const Prefix& b) { return a.promise < b.promise; });
        outcome.figures = {best->state[plant_.at.makespan], best->state[plant_.at.cost]};
        outcome.bound = std::min(outcome.bound, outcome.figures.value(goal));
        std::size_t at = best - layer.prefixes.begin();
        for (auto own = origins.rbegin(); own != origins.rend(); ++own) {
            const Origin origin = (*own)[at];
            outcome.order.push_back({origin.job_class, tables_.routes[origin.job_class][origin.route]});
            at = origin.parent;
        }
        std::reverse(outcome.order.begin(), outcome.order.end());
    }
    outcome.bound = std::max(outcome.bound, prospect->value);
    return outcome;
}

void Prefixes::each_set(Key jobs, const Goal& goal, const std::vector<Time>& costs_elsewhere, Effort& effort,
                        const std::function<void(Key, Bounds)>& use) {
    make_expanders();
    Layer layer = root(jobs, sets_.present(jobs));
    for (Time unused = 0; !layer.prefixes.empty();) {
        layer = extend(layer, goal, &costs_elsewhere, kAnyWidth, unused, effort);
        for (auto prefix = layer.prefixes.begin(); prefix != layer.prefixes.end();) {
            const Key rest = prefix->rest;
            Bounds least{kHuge<Time>, kHuge<Time>};
            for (; prefix != layer.prefixes.end() && prefix->rest == rest; ++prefix)
                least = {std::min(least.makespan, prefix->state[plant_.at.makespan]),
                         std::min(least.cost, prefix->state[plant_.at.cost])};
            use(jobs - rest, least);
        }
    }
}

// Keys that cut the children into tasks. A child's key is a little below its parent's.
std::vector<Key> Prefixes::cuts(const Layer& parents) const {
    std::vector<Key> keys{0};
    for (std::size_t at = kTaskParents; at < parents.prefixes.size(); at += kTaskParents) {
        const Prefix& parent = parents.prefixes[at];
        // Each class takes its turn, so that the cuts fall among the children as these do.
        Mask next = parent.next;
        for (int turn = int(at / kTaskParents % std::max(1, std::popcount(next))); turn > 0; --turn)
            next &= next - 1;
        if (next) keys.push_back(parent.rest - sets_.unit(std::countr_zero(next)));
    }
    keys.push_back(kAboveAll);
    std::sort(keys.begin(), keys.end());
    return keys;
}

Layer Prefixes::extend(const Layer& parents, const Goal& goal, const std::vector<Time>* costs_elsewhere,
                       std::size_t width, Time& least_dropped, Effort& effort) {
    for (auto& places : followed_) places.clear();
    for (std::uint32_t at = 0; at < parents.prefixes.size(); ++at)
        for_each_class(parents.prefixes[at].next, [&](int c) { followed_[c].push_back(at); });

    Layer children(budget_);
    Expansion expansion{parents, followed_, goal, costs_elsewhere, {kHuge<Time>, 0}};
    const std::vector<Key> keys = cuts(parents);
    const std::size_t tasks = keys.size() - 1;
    for (std::size_t first = 0; first < tasks; first += kBatchTasks) {
        std::vector<Brood> broods(std::min(kBatchTasks, tasks - first), Brood(budget_));
        budget_.parallel(broods.size(), [&](std::size_t turn, int worker) {
            budget_.check();
            expanders_[worker].expand(expansion, keys[first + turn], keys[first + turn + 1],
                                      children.states[worker], broods[turn]);
        });
        double work = kLayerWork;
        for (const Brood& brood : broods) {
            children.prefixes.insert(children.prefixes.end(), brood.prefixes.begin(), brood.prefixes.end());
            least_dropped = std::min(least_dropped, brood.least_dropped);
            work += brood.work + kPrefixWork * double(brood.prefixes.size());
            effort.steps += brood.steps;
        }
        effort.spend(work);
        const bool whole = first + kBatchTasks >= tasks;
        if (children.prefixes.size() <= (whole ? width : 2 * width)) continue;
        expansion.cutoff = narrow(children, width);
        least_dropped = std::min(least_dropped, expansion.cutoff.first);
    }
    return children;
}

// Keeps so many prefixes, and returns the best promise among the others.
Promise Prefixes::narrow(Layer& layer, std::size_t width) const {
    PaidVector<Promise> promises(budget_);
    promises.reserve(layer.prefixes.size());
    for (const Prefix& prefix : layer.prefixes) promises.push_back(prefix.promise);
    std::nth_element(promises.begin(), promises.begin() + width, promises.end());
    const Promise cutoff = promises[width];
    auto ties = std::count(promises.begin(), promises.begin() + width, cutoff);

    std::vector<Arena<Time>> states = arenas<Time>(budget_);
    std::size_t kept = 0;
    for (Prefix prefix : layer.prefixes) {
        if (prefix.promise > cutoff || (prefix.promise == cutoff && ties-- <= 0)) continue;
        if (kept % (kTaskParents * kBatchTasks) == 0) budget_.check();
        prefix.state = states[0].copy(prefix.state, plant_.at.width);
        layer.prefixes[kept++] = prefix;
    }
    layer.prefixes.resize(kept);
    layer.states = std::move(states);
    return cutoff;
}

}  // namespace blockshop::subsets
