#include "bounds/long_delays.hpp"

#include <numeric>

#include "bounds/sinkhorn.hpp"

namespace blockshop {
namespace {

using Whole = std::int32_t;
constexpr int L = kLanes<Whole>;
constexpr Whole kNoLink = -(1 << 28);

}  // namespace

LongDelays::LongDelays(const Line& line, const std::vector<int>& stages, Scale scale, Whole top,
                       Budget& budget)
    : line_(line),
      stages_(stages),
      budget_(budget),
      gate_(line.n),
      width_(sinkhorn::row_width(line.n)),
      top_(top),
      links_(budget, std::size_t(line.n + 1) * (line.m + kMoves) * kMoves * width_) {
    std::fill(links_.begin(), links_.end(), kNoLink);
    budget.parallel(line.n, [&](std::size_t job, int) { budget.check(), fill_links(int(job), scale); });
}

void LongDelays::fill_links(int job, Scale scale) {
    const int m = line_.m;
    std::vector<Time> left(m), next(m);
    for (int stage = 0; stage < m; ++stage) {
        for (int k = 0; k < m; ++k)
            left[k] = k < stage ? -kHuge<Time> : k == stage ? 0 : left[k - 1] + line_.work(job)[k];
        for (int to = 0; to < gate_; ++to) {
            step<Time>(
                std::min(m, stage + kDown + 2), line_.blocks, -kHuge<Time>,
                [&](int k) { return left[k] + line_.setup(job, to, k); },
                [&](int k) { return line_.work(to)[k]; }, [&](int k, Time time) { next[k] = time; });
            for (int k = std::max(0, stage - kUp); k < m && k <= stage + kDown; ++k) {
                if (next[k] >= 0) links(job, stage, k - stage)[to] = Whole(scale(next[k], top_));
            }
        }
    }
}

void LongDelays::fill(int third, float* costs) const {
    const int count = int(stages_.size()), base = gate_ + 1;
    // [stage][move]: from the second job's leaving the stage that much further on, to the last one's leaving
    // it.
    std::vector<Whole> onward(std::size_t(count) * kMoves * width_), sums(width_);
    for (int second = 0; second <= gate_; ++second) {
        budget_.check();
        std::fill(onward.begin(), onward.end(), kNoLink);
        for (int at = 0; at < count * kMoves; ++at) {
            const int stage = stages_[at / kMoves], from = stage + at % kMoves - kUp;
            Whole* longest = &onward[std::size_t(at) * width_];
            for (int via = std::max(from - kUp, stage - kDown); via <= std::min(from + kDown, stage + kUp);
                 ++via) {
                const Whole since = links(second, from, via - from)[third],
                            *last = links(third, via, stage - via);
                for (int to = 0; to < width_; to += L)
                    store(longest + to, vmax(load(longest + to), load(last + to) + since));
            }
        }
        for (int first = 0; first <= gate_; ++first) {
            float* row = costs + (std::size_t(first) * base + second) * width_;
            if (first == second || first == third || second == third) {
                std::fill_n(row, width_, sinkhorn::kBarred);
                continue;
            }
            std::fill(sums.begin(), sums.end(), 0);
            for (int at = 0; at < count; ++at) {
                const auto since = pack<kMoves>(
                    [&](int move) { return splat(links(first, stages_[at], move - kUp)[second]); });
                const Whole* rest = &onward[std::size_t(at) * kMoves * width_];
                const Vec<Whole> top = splat(top_);
                for (int to = 0, width = width_; to < width; to += L) {
                    const auto ways = pack<kMoves>(
                        [&](int move) { return load(rest + move * width + to) + since.part[move]; });
                    const auto longest =
                        vmax(vmax(ways.part[0], ways.part[1]), vmax(ways.part[2], ways.part[3]));
                    store(&sums[to], load(&sums[to]) + vmin(vmax(longest, Vec<Whole>{}), top));
                }
            }
            // A double holds the quotient well enough that it is never rounded up to a whole number.
            for (int to = 0, width = width_; to < width; ++to)
                row[to] = float(Whole(sums[to] / (3.0 * count)));
            std::fill(row + base, row + width_, row[first] = row[second] = row[third] = sinkhorn::kBarred);
        }
    }
}

}  // namespace blockshop
