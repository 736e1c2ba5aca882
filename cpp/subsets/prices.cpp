#include "subsets/prices.hpp"

#include <cmath>

namespace blockshop::subsets {
namespace {

// The steps look only at the subsets that are nearest their floor, which are chosen again so many times.
constexpr std::size_t kCore = 1500;
constexpr int kCores = 4, kSteps = 80;
// The first step moves a price by about this share of the mean price. Each is shorter than the last.
constexpr double kFirstStep = 0.1, kStepDecay = 0.95;
// A step keeps this much of the direction of the one before, against zigzags.
constexpr double kMomentum = 0.7;
constexpr double kRounding = 1e-11;

}  // namespace

Prices::Prices(const Plant& plant, const JobSets& sets, const Kinds& kinds, bool additive,
               const Budget& budget)
    : sets_(sets), kinds_(kinds), additive_(additive), budget_(budget) {
    // To begin with, a job's price is its work; or its share of the cost, once that is known.
    for (int c = 0; c < sets.count(); ++c) {
        double work = 1, machines = 0;
        for (int k = 0; k < plant.m; ++k) {
            work += double(std::max<Time>(0, plant.time(sets.job(c), k)));
            machines += plant.time(sets.job(c), k) != plant::kCannotRun;
        }
        prices_.push_back(work / machines);
    }
    while (sets.stride[low_classes_] * sets.stride[low_classes_] < sets.sets()) ++low_classes_;
    low_.resize(std::size_t(sets.stride[low_classes_]));
    high_.resize(std::size_t(sets.sets()) / low_.size());
    tabulate();
}

void Prices::tabulate() {
    for (int c = 0; c < sets_.count(); ++c) {
        std::vector<double>& table = c < low_classes_ ? low_ : high_;
        const std::size_t stride = std::size_t(sets_.stride[c]) / (c < low_classes_ ? 1 : low_.size());
        for (std::size_t at = stride; at < stride * (sets_.size(c) + 1); ++at)
            table[at] = table[at - stride] + prices_[c];
    }
}

double Prices::floor(int kind, const Goal& goal) const {
    double least = 0;
    for (const Subset& subset : kinds_[kind]->subsets)
        if (subset.least.within(goal)) least = std::min(least, cost_less_price(subset));
    return least;
}

double Prices::tolerance(const Goal& goal) const {
    double size = additive_ ? double(goal.cost) : 0, lines = 0;
    for (int c = 0; c < sets_.count(); ++c) size += std::abs(prices_[c]) * sets_.size(c);
    for (const auto& kind : kinds_) lines += double(kind->copies.size());
    return kRounding * size * lines;
}

void Prices::improve(const Goal& goal, Effort& effort) {
    const double allowed = additive_ ? double(goal.cost) : 0;
    if (const double total = of(sets_.all); additive_ && total > 0 && !scaled_) {
        for (double& price : prices_) price *= (1.5 * allowed + 1) / total;
        scaled_ = true;
        tabulate();
    }
    Offers offers(kinds_.size());
    std::vector<std::pair<double, const Subset*>> ranked;
    for (int core = 0; core < kCores; ++core) {
        for (std::size_t kind = 0; kind < kinds_.size(); ++kind) {
            budget_.check();
            ranked.clear();
            for (const Subset& subset : kinds_[kind]->subsets)
                if (subset.least.within(goal)) ranked.emplace_back(cost_less_price(subset), &subset);
            const auto end = ranked.begin() + std::min(ranked.size(), kCore);
            std::nth_element(ranked.begin(), end, ranked.end());
            for (auto entry = ranked.begin(); entry != end; ++entry) {
                const std::size_t index = sets_.index(entry->second->jobs);
                offers[kind].push_back({additive_ ? double(entry->second->least.cost) : 0,
                                        std::uint32_t(index % low_.size()),
                                        std::uint32_t(index / low_.size())});
            }
            effort.work += kLookUpWork * double(kinds_[kind]->subsets.size());
        }
        descend(offers, kFirstStep / (1 + core), effort);
    }
}

void Prices::descend(const Offers& offers, double step, Effort& effort) {
    std::vector<double> best = prices_, direction(sets_.count());
    double highest = -HUGE_VAL, jobs = 0;
    for (int c = 0; c < sets_.count(); ++c) jobs += sets_.size(c);
    const double total = of(sets_.all);
    for (int turn = 0; turn < kSteps; ++turn, step *= kStepDecay) {
        double bound = of(sets_.all);
        for (int c = 0; c < sets_.count(); ++c) direction[c] = kMomentum * direction[c] + sets_.size(c);
        for (std::size_t kind = 0; kind < kinds_.size(); ++kind) {
            double least = 0;
            std::size_t index = 0;
            for (const Offer& offer : offers[kind]) {
                const double value = offer.cost - low_[offer.low] - high_[offer.high];
                if (value >= least) continue;
                least = value;
                index = offer.high * low_.size() + offer.low;
            }
            const double lines = double(kinds_[kind]->copies.size());
            bound += lines * least;
            const Key taken = sets_.key(index);
            for (int c = 0; c < sets_.count(); ++c) direction[c] -= lines * sets_.held(taken, c);
            effort.work += kOfferWork * double(offers[kind].size() + low_.size() + high_.size());
        }
        if (bound > highest) {
            highest = bound;
            best = prices_;
        }
        double norm = 0, moved = 0;
        for (double part : direction) norm += part * part / sets_.count();
        if (norm == 0) break;
        for (int c = 0; c < sets_.count(); ++c) {
            prices_[c] += step * std::abs(total) / jobs * direction[c] / std::sqrt(norm);
            moved += prices_[c] * sets_.size(c);
        }
        // Without costs only the proportions count, and prices of 0 would always win.
        for (double& price : prices_) price += additive_ ? 0 : (total - moved) / jobs;
        tabulate();
    }
    prices_ = best;
    tabulate();
}

}  // namespace blockshop::subsets
