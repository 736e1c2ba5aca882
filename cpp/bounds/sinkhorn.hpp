// Sinkhorn's method, as the bounds use it. In a pass each job spreads a unit of flow over its arcs, the more
// the cheaper they are. Then a context that more flow enters than leaves is made dearer to enter.
#pragma once

#include <numeric>

#include "core/budget.hpp"
#include "core/line.hpp"

namespace blockshop::sinkhorn {

// Sums are taken in groups of this many, so that all vector paths agree.
inline constexpr int kGroup = 8;
// Costs and potentials are whole numbers within this, so that a few of them add up exactly as floats.
inline constexpr std::int32_t kLargest = 1 << 22;
inline constexpr float kBarred = 1e12f, kLog2E = 1.4427f;
// Jobs are taken in this many turns, so that any number of threads agree.
inline constexpr int kTurns = 8;

// The lanes of a row: the jobs, the dummy, and padding.
constexpr int row_width(int jobs) { return (jobs + kGroup) / kGroup * kGroup; }

// About 2^x, for x up to 0.
BLOCKSHOP_INLINE Vec<float> power_of_two(Vec<float> x) {
    const Vec<float> bits = (vmax(x, splat(-60.f)) + 127.f) * float(1 << 23);
    return Vec<float>(__builtin_convertvector(bits, Vec<std::int32_t>));
}

// The nearest whole numbers within the range of the potentials. Floats this large have no fractions.
BLOCKSHOP_INLINE Vec<float> rounded(Vec<float> values) {
    constexpr float kLimit = kLargest, kNoFractions = 3 * kLimit;
    return vmin(vmax(values, splat(-kLimit)), splat(kLimit)) + kNoFractions - kNoFractions;
}

// About the natural logarithm of a / b, from their bits.
BLOCKSHOP_INLINE Vec<float> log_ratio(Vec<float> a, Vec<float> b) {
    using Bits = Vec<std::int32_t>;
    return __builtin_convertvector(Bits(a) - Bits(b), Vec<float>) * (0.6931f / (1 << 23));
}

// The sum of `choose(job, turn)` over the jobs, which have this many arcs in all.
template <class Choose>
Time sum_over_jobs(int jobs, std::size_t arcs, Budget& budget, Choose choose) {
    constexpr std::size_t kWorthThreads = 500'000;
    Time sums[kTurns] = {};
    const int threads = arcs > kWorthThreads ? kTurns : 1;
    budget.parallel(threads, [&](std::size_t thread, int) {
        for (int turn = int(thread); turn < kTurns; turn += threads) {
            for (int job = turn * jobs / kTurns; job < (turn + 1) * jobs / kTurns; ++job) {
                if (job % 8 == 0) budget.check();
                sums[turn] += choose(job, turn);
            }
        }
    });
    return std::accumulate(sums, sums + kTurns, Time(0));
}

// All by context. Where jobs share contexts, `entering` has several copies, so that threads do not meet.
struct Flows {
    Buffer<float> potentials, leaving, entering;
    Buffer<float> drift;  // Each potential's last step.

    Flows(Budget& budget, std::size_t contexts, int copies = 1)
        : potentials(budget, contexts),
          leaving(budget, contexts),
          entering(budget, contexts * copies),
          drift(budget, contexts) {}

    // Moves the potentials. Every context counts with some more flow in and out, if that is given.
    void balance(float step, float momentum, float more_in = 0, float more_out = 0) {
        const std::size_t contexts = potentials.size();
        for (const float* copy = entering.begin() + contexts; copy < entering.end(); copy += contexts)
            std::transform(copy, copy + contexts, entering.begin(), entering.begin(), std::plus());
        for (std::size_t at = 0; at < contexts; at += kLanes<float>) {
            const Vec<float> in = load(&entering[at]) + more_in, out = load(&leaving[at]) + more_out;
            const Vec<float> surplus = out > 0 ? log_ratio(in, out) : Vec<float>{};
            store(&drift[at], momentum * load(&drift[at]) + step * surplus);
            store(&potentials[at], rounded(load(&potentials[at]) + load(&drift[at])));
        }
    }
};

}  // namespace blockshop::sinkhorn
