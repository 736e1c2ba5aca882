#include "subsets/tails.hpp"

#include "subsets/filler.hpp"

namespace blockshop::subsets {
namespace {

constexpr double kMostSets = 1 << 30;
// The sets of a block differ only in the first few classes, and share one packing of classes into lanes.
// With 256 of them the packing costs little, and the lanes of 20 jobs mostly fit in one vector.
constexpr std::size_t kBlockSets = 256;

// A set has so many classes, on average.
double mean_classes(const JobSets& sets) {
    double classes = 0;
    for (int c = 0; c < sets.count(); ++c) classes += sets.size(c) / (sets.size(c) + 1.0);
    return classes;
}

}  // namespace

bool Tails::possible(const JobSets& sets, const std::vector<std::vector<Route>>& routes) {
    return sets.count() <= kMostClasses && sets.sets() <= kMostSets &&
           std::all_of(routes.begin(), routes.end(), [](const auto& own) { return own.size() <= 1; });
}

double Tails::most_bytes(const Plant& plant, const JobSets& sets) {
    return sets.sets() * (sizeof(Row) + mean_classes(sets) * (plant.at.makespan + 2) * sizeof(Short));
}

double Tails::most_work(const Plant& plant, const JobSets& sets) {
    return sets.sets() * (kSetWork + (mean_classes(sets) + 2) * plant.at.makespan * kMirrorWork);
}

Tails::Tails(const JobSets& sets, ShortLine short_line, Budget& budget)
    : line(std::move(short_line)),
      sets_(sets),
      strides_(sets.stride.begin(), sets.stride.end()),
      rows_(budget, strides_.back()),
      arenas_(arenas<Short>(budget)) {
    int low = 0;
    while (low < sets.count() && strides_[low + 1] <= kBlockSets) ++low;
    const std::size_t block_sets = strides_[low];
    std::vector<Filler> fillers;
    for (Arena<Short>& arena : arenas_) fillers.emplace_back(*this, low, arena, budget);

    // A block needs only those with one job fewer, so each wave can be filled side by side.
    for (std::vector<std::size_t> wave{0}, next; !wave.empty(); wave.swap(next)) {
        std::vector<Mask> used(wave.size());
        budget.parallel(wave.size(), [&](std::size_t turn, int worker) {
            budget.check();
            used[turn] = fillers[worker].fill_block(wave[turn]);
        });
        next.clear();
        for (std::size_t turn = 0; turn < wave.size(); ++turn)
            for_each_class(used[turn], [&](int c) {
                if (strides_[c] >= block_sets) next.push_back(wave[turn] + strides_[c]);
            });
        std::sort(next.begin(), next.end());
        next.erase(std::unique(next.begin(), next.end()), next.end());
    }
    for (const Filler& filler : fillers) work += filler.work;
}

Tails::Joiner::Joiner(const Tails& tails)
    : tails_(tails),
      entries_(tails.sets_.count() * tails.line.stride),
      heads_(tails.line.stride),
      in_use_(tails.line.stride) {
    std::fill_n(in_use_.begin(), tails.line.width, kHuge<Short>);
}

void Tails::Joiner::focus(Key rest) {
    const int stride = tails_.line.stride;
    const std::size_t index = tails_.sets_.index(rest);
    classes_ = 0;
    for_each_class(tails_.sets_.present(rest), [&](int c) {
        const Short* entry = tails_.entry(c, index - tails_.strides_[c]);
        if (!entry) return;
        classes_ |= Mask(1) << c;
        for (int k = 0; k < stride; k += kLanes<Short>)
            store(&entries_[c * stride + k], load(entry + k) & load(&in_use_[k]));
    });
}

Short Tails::Joiner::join(const Time* state, int last, Short limit, Mask& next) {
    const ShortLine& line = tails_.line;
    const int stride = line.stride;
    line.read(state, heads_.data());
    Short least = kHuge<Short>;
    for_each_class(std::exchange(next, 0) & classes_, [&](int c) {
        const Short *setups = line.row(ShortLine::setups_to(c), last), *tails = &entries_[c * stride];
        Vec<Short> ends{};
        for (int k = 0; k < stride; k += kLanes<Short>)
            ends = vmax(ends, joined(add(load(&heads_[k]), load(setups + k)), load(tails + k)));
        if (!all_zero(excess(ends, splat(limit)))) return;
        next |= Mask(1) << c;
        least = std::min(least, Short(~least_lane(~ends)));
    });
    return least;
}

}  // namespace blockshop::subsets
