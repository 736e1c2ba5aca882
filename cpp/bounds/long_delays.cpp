#include "bounds/long_delays.hpp"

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
      dummy_(line.n),
      width_(sinkhorn::row_width(line.n)),
      top_(top),
      links_(budget, count_links(line)) {
    std::fill(links_.begin(), links_.end(), kNoLink);
    budget.parallel(line.n, [&](std::size_t job, int) { fill_links(int(job), scale); });
}

void LongDelays::fill_links(int job, Scale scale) {
    budget_.check();
    const int m = line_.m;
    std::vector<Time> left(m);
    for (int stage = 0; stage < m; ++stage) {
        const int low = std::max(0, stage - kUp), high = std::min(m, stage + kDown + 2);
        for (int k = low; k < high; ++k)
            left[k] = k < stage ? -kHuge<Time> : k == stage ? 0 : left[k - 1] + line_.work(job)[k];
        for (int to = 0; to < dummy_; ++to) {
            step<Time>(
                high - low, &line_.blocks[low], -kHuge<Time>,
                [&](int k) { return left[low + k] + line_.setup(job, to, low + k); },
                [&](int k) { return line_.work(to)[low + k]; },
                [&](int k, Time time) {
                    const int move = low + k - stage;
                    if (time >= 0 && move <= kDown) links(job, stage, move)[to] = Whole(scale(time, top_));
                });
        }
    }
}

std::vector<Whole> LongDelays::onward(std::span<const int> middle) const {
    std::vector<Whole> times(stages_.size() * kMoves * width_, kNoLink);
    for (std::size_t at = 0; at < stages_.size() * kMoves; ++at) {
        const int stage = stages_[at / kMoves], from = stage + int(at % kMoves) - kUp;
        Whole* longest = &times[at * width_];
        for (int via = std::max(from - kUp, stage - kDown); via <= std::min(from + kDown, stage + kUp);
             ++via) {
            if (middle.size() == 1 && via != from) continue;
            const Whole since = middle.size() == 1 ? 0 : links(middle[0], from, via - from)[middle[1]];
            const Whole* last = links(middle.back(), via, stage - via);
            for (int to = 0; to < width_; to += L)
                store(longest + to, vmax(load(longest + to), load(last + to) + since));
        }
    }
    return times;
}

// The arcs with these jobs between the first and the last. Each first job has a row.
void LongDelays::fill_rows(std::span<const int> middle, float* costs, std::size_t stride) const {
    budget_.check();
    const int count = int(stages_.size()), width = width_, second = middle[0], third = middle.back();
    const std::vector<Whole> after_second = onward(middle);
    std::vector<Whole> sums(width);
    for (int first = 0; first <= dummy_; ++first) {
        float* row = costs + first * stride;
        std::fill_n(row, width, sinkhorn::kBarred);
        if (first == second || first == third || (middle.size() > 1 && second == third)) continue;
        std::fill(sums.begin(), sums.end(), 0);
        for (int at = 0; at < count; ++at) {
            const auto since =
                pack<kMoves>([&](int move) { return splat(links(first, stages_[at], move - kUp)[second]); });
            const Whole* rest = &after_second[std::size_t(at) * kMoves * width];
            const Vec<Whole> top = splat(top_);
            for (int to = 0; to < width; to += L) {
                const auto ways =
                    pack<kMoves>([&](int move) { return load(rest + move * width + to) + since.part[move]; });
                const auto longest = vmax(vmax(ways.part[0], ways.part[1]), vmax(ways.part[2], ways.part[3]));
                store(&sums[to], load(&sums[to]) + vmin(vmax(longest, Vec<Whole>{}), top));
            }
        }
        // A double holds the quotient well enough that it is never rounded up to a whole number.
        const double terms = double(middle.size() + 1) * count;
        for (int to = 0; to <= dummy_; ++to) row[to] = float(Whole(sums[to] / terms));
        row[first] = row[second] = row[third] = sinkhorn::kBarred;
    }
}

void LongDelays::fill(int depth, float* costs) const {
    const std::size_t base = dummy_ + 1, rows = base * width_;
    budget_.parallel(base, [&](std::size_t job, int) {
        if (depth == 2) return fill_rows(Order{int(job)}, costs + job * rows, width_);
        for (int second = 0; second <= dummy_; ++second)
            fill_rows(Order{second, int(job)}, costs + job * base * rows + second * width_, rows);
    });
}

}  // namespace blockshop
