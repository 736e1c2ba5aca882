#include "bounds/priced_tails.hpp"

#include <cmath>
#include <numeric>

namespace blockshop {
namespace {

constexpr int L = kLanes<Short>;
// A layer of fewer vector steps than this is not worth waking a thread for.
constexpr std::size_t kWorthThreads = 80'000;
// After so many passes without a better bound, the steps shrink by this factor.
constexpr int kPatience = 6;
constexpr double kShrinking = 0.8;

// Job number n stands for "past the end", in contexts and as the next job.
double count_contexts(const Line& line, int depth) { return std::pow(line.n + 1.0, depth - 1); }

// Each layer is held relative to its least entry, so 16 bits need only span one job's way down the line. The
// other half of them is for penalties.
Scale scale_for(const Line& line, Time makespan) {
    const Time way = 6 * (makespan / line.n + 1) * (line.m + 1);
    return Scale(line.all_block() ? std::min(makespan, way) : makespan, 30000);
}

}  // namespace

double PricedTails::bytes(const Line& line, int depth) {
    return (count_contexts(line, depth) + 1) * (line.n + 2) * (line.n + 16) * line.m * sizeof(Short);
}

PricedTails::PricedTails(const Line& line, int depth, std::vector<double> prices, Time makespan,
                         Budget& budget)
    : line_(line),
      budget_(budget),
      depth_(depth),
      groups_(padded<Short>(line.n) / L),
      span_(line.m * L),
      contexts_(std::size_t(count_contexts(line, depth))),
      scale_(scale_for(line, makespan)),
      work_(budget, std::size_t(groups_) * span_),
      setups_(budget, std::size_t(line.n + 1) * groups_ * span_),
      tails_(budget, std::size_t(line.n + 1) * contexts_ * groups_ * span_),
      penalty_(groups_ * L, kHuge<Short>),

      prices_(std::move(prices)),
      best_prices_(prices_),
      direction_(line.n) {
    const Time per_job = makespan / line.n + 1;
    step_ = double(per_job) * 0.02 / depth * std::min(1.0, std::sqrt(40.0 / line.n));
    for (int job = 0; job < line.n; ++job) {
        budget.check();
        const std::size_t lane = std::size_t(job / L) * span_ + job % L;
        for (int k = 0; k < line.m; ++k) work_[lane + k * L] = scaled(line.work(job)[k]);
        for (int next = 0; next < line.n && line.setups; ++next) {
            for (int k = 0; k < line.m; ++k)
                setups_[std::size_t(next) * groups_ * span_ + lane + k * L] =
                    scaled(line.setup(job, next, k));
        }
    }
}

Short* PricedTails::tails(int left, std::size_t context, int group) const {
    return &tails_[((left * contexts_ + context) * groups_ + group) * span_];
}

Short PricedTails::tail(int left, std::size_t context, int job, int stage) const {
    return tails(left, context, job / L)[stage * L + job % L];
}

// The state one job further on, as its context and first job, when `added` is the job that comes into view.
std::pair<std::size_t, int> PricedTails::successor(std::size_t context, int added) const {
    const std::size_t all = context + added * contexts_, base = line_.n + 1;
    return {all / base, int(all % base)};
}

// Whether the context has distinct jobs for as long as jobs are left, and then only the end.
bool PricedTails::possible(int left, std::size_t context) const {
    int before = -1;
    for (int place = 1; place < depth_; ++place, context /= line_.n + 1) {
        const int job = int(context % (line_.n + 1));
        if ((job < line_.n) != (place < left) || (job < line_.n && job == before)) return false;
        before = job;
    }
    return true;
}

template <class Blocks>
void PricedTails::fill(int left, std::size_t context, int group, Blocks blocks) {
    constexpr int N = 4;
    using V = Vec<Short>;
    const int n = line_.n, m = line_.m;
    Short* least = tails(left, context, group);
    const Short* work = &work_[std::size_t(group) * span_];
    const V job = lane_numbers<Short>() + Short(group * L);
    // A job does not come again while it is in view. What is barred takes the largest value.
    V barred{};
    int seen[2] = {-1, -1};
    for (std::size_t rest = context, place = 1; int(place) < depth_; ++place, rest /= n + 1)
        barred |= V(job == splat(Short(seen[place - 1] = int(rest % (n + 1)))));
    for (int k = 0; k < m; ++k) store(least + k * L, splat(kHuge<Short>));

    struct {
        const Short *tails, *setups;
        V again;
    } nexts[N];
    int held = 0;
    auto merge = [&] {
        std::fill(nexts + std::exchange(held, 0), nexts + N, nexts[0]);
        const auto next = pack<N>([&](int i) { return nexts[i]; });
        tail_step<Pack<V, N>>(
            m, blocks,
            [&](int k) {
                return pack<N>([&](int i) {
                    return add(splat(next.part[i].tails[k * L]), load(next.part[i].setups + k * L));
                });
            },
            [&](int k) { return pack<N>([&](int i) { return load(work + k * L) | next.part[i].again; }); },
            [&](int k, Pack<V, N> times) {
                const V lowest = vmin(vmin(times.part[0], times.part[1]), vmin(times.part[2], times.part[3]));
                store(least + k * L, vmin(load(least + k * L), lowest));
            });
    };
    const bool ends = left <= depth_;
    const auto [base, first] = successor(context, 0);
    for (int added = ends ? n : 0; added < n + ends; ++added) {
        if (!ends && (added == seen[0] || added == seen[1])) continue;
        const int next = depth_ == 1 ? added : first;
        const std::size_t rest = depth_ == 1 ? 0 : base + added * (contexts_ / (n + 1));
        const Short* after = next == n ? tails(0, 0, 0) : tails(left - 1, rest, next / L) + next % L;
        nexts[held] = {after, setups(next, group), V(job == splat(Short(added)))};
        if (++held == N) merge();
    }
    if (held) merge();
    const V extra = load(&penalty_[group * L]) | barred;
    for (int k = 0; k < m; ++k) store(least + k * L, add(load(least + k * L), extra));
}

Time PricedTails::pass() {
    const int n = line_.n, m = line_.m;
    // Prices act as penalties, the dearest job having none, so that nothing is negative.
    const double dearest = *std::max_element(prices_.begin(), prices_.end());
    Time offset = 0;
    for (int job = 0; job < n; ++job) {
        penalty_[job] = Short(std::min(30000.0, (dearest - prices_[job]) * scale_.factor() + 0.5));
        offset -= penalty_[job];
    }
    const bool shared = contexts_ * n * groups_ * m > kWorthThreads;
    std::vector<std::size_t> live;
    for (int left = 1; left <= n; ++left) {
        budget_.check();
        if (left <= depth_) {
            live.clear();
            for (std::size_t context = 0; context < contexts_; ++context) {
                if (possible(left, context)) live.push_back(context);
            }
        }
        const std::size_t count = live.size() * groups_,
                          turns = shared ? std::min<std::size_t>(count, 16) : 1;
        std::vector<Short> lowest(turns);
        budget_.parallel(turns, [&](std::size_t turn, int) {
            auto least = splat(kHuge<Short>);
            for (std::size_t at = count * turn / turns; at < count * (turn + 1) / turns; ++at) {
                const std::size_t context = live[at / groups_];
                const int group = int(at % groups_);
                with_blocks<Short>(line_, [&](auto blocks) { fill(left, context, group, blocks); });
                for (int k = 0; k < m; ++k) least = vmin(least, load(tails(left, context, group) + k * L));
            }
            lowest[turn] = least_lane(least);
        });
        const Short floor = *std::min_element(lowest.begin(), lowest.end());
        offset += floor;
        for (std::size_t context : live) {
            Short* values = tails(left, context, 0);
            for (int at = 0; at < groups_ * span_; at += L)
                store(values + at, load(values + at) - splat(floor));
        }
    }

    // Releases count for the first job only, which relaxes the line.
    Time least = kHuge<Time>;
    State start{};
    for (int job = 0; job < n; ++job) {
        std::vector<Time> ready(m);
        for (int k = 0; k < m; ++k)
            ready[k] =
                scale_(std::max(line_.setup(kNoJob, job, k), k ? 0 : line_.release[job]), Time(1) << 40);
        for (std::size_t context : live) {
            std::pair<Time, int> longest{-1, 0};
            for (int k = 0; k < m; ++k) longest = std::max(longest, {ready[k] + tail(n, context, job, k), k});
            if (longest.first < least) start = {context, job, longest.second};
            least = std::min(least, longest.first);
        }
    }
    const Time bound = scale_.bound_in_ticks(least + offset);
    move_prices(bound, uses(start));
    return bound;
}

// How often each job is on the path that gave the bound.
std::vector<int> PricedTails::uses(State state) const {
    const int n = line_.n, m = line_.m;
    std::vector<int> count(n);
    ++count[state.job];
    for (int left = n; left > 1; --left) {
        const Short* work = &work_[std::size_t(state.job / L) * span_ + state.job % L];
        const bool ends = left <= depth_;
        std::pair<int, State> shortest{1 << 30, state};
        for (int added = ends ? n : 0; added < n + ends; ++added) {
            const auto [rest, next] = successor(state.context, added);
            if (added == state.job || (depth_ > 1 && added == next) || !possible(left - 1, rest)) continue;
            const Short* setup = setups(next, state.job / L) + state.job % L;
            const Short* after = tails(left - 1, rest, next / L) + next % L;
            // The path leaves this job on some stage from its own on, or by blocking the one before.
            std::pair<int, int> longest{-1, 0};
            const int from = state.stage - (state.stage > 0 && line_.blocks[state.stage - 1]);
            for (int k = from, done = 0; k < m && longest.first < shortest.first; ++k) {
                if (k >= state.stage) done += work[k * L];
                longest = std::max(longest, {done + setup[k * L] + after[k * L], k});
            }
            if (longest.first < shortest.first) shortest = {longest.first, {rest, next, longest.second}};
        }
        if (shortest.first == 1 << 30) break;
        state = shortest.second;
        ++count[state.job];
    }
    return count;
}

void PricedTails::move_prices(Time bound, const std::vector<int>& uses) {
    if (bound > best_) {
        best_ = bound;
        best_prices_ = prices_;
        stalled_ = 0;
    } else if (++stalled_ % kPatience == 0) {
        pace_ *= kShrinking;
    }
    // Successive subgradients zigzag, so the direction is their running mean.
    double length = 0;
    for (int job = 0; job < line_.n; ++job) {
        direction_[job] = 0.5 * direction_[job] + (1 - uses[job]);
        length += direction_[job] * direction_[job] / line_.n;
    }
    for (int job = 0; job < line_.n && length > 0; ++job)
        prices_[job] += step_ * pace_ * direction_[job] / std::sqrt(length);
}

}  // namespace blockshop
