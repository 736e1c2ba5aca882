#include "bounds/mean_delays.hpp"

#include <cmath>
#include <numeric>

#include "bounds/long_delays.hpp"

namespace blockshop {
namespace {

using namespace sinkhorn;
using Whole = std::int32_t;
constexpr int L = kLanes<float>;
// The rows of pairs that are filled in one turn. Those of one family share their setups.
constexpr int kRowsPerTurn = 64;
// At depth 3 a step keeps this much of the one before. Shorter arcs gain nothing by it.
constexpr float kDeepMomentum = 0.3f;

}  // namespace

// The links of `LongDelays` are needed only for a moment, so they count only where they are the larger part.
double MeanDelays::bytes(const Line& line, int depth) {
    const double contexts = std::pow(line.n + 1.0, depth - 1) * row_width(line.n);
    const double links = depth == 1 ? 0 : double(LongDelays::count_links(line));
    return std::max(contexts * (line.n + 4 + kTurns), links) * sizeof(float);
}

MeanDelays::MeanDelays(const Line& line, int depth, Time makespan, Budget& budget)
    : line_(line),
      budget_(budget),
      depth_(depth),
      rows_(depth == 1 ? 1 : line.n + 1),
      dummy_(line.n),
      width_(row_width(line.n)),
      top_(std::min(kLargest, (1 << 30) / line.m)),
      scale_(makespan, top_),
      costs_(budget, std::size_t(line.n + 1) * rows_ * width_),
      flows_(budget, std::size_t(rows_) * width_, depth == 1 ? kTurns : 1) {
    const int m = line.m;
    // No job is blocked on the last machine, so it would only lower the mean of a line that blocks.
    for (int k = 0; k < m; ++k) {
        if (line.machine[k] >= 0 && (k + 1 < m || m == 1 || !line.blocks[k - 1])) stages_.push_back(k);
    }
    per_job_ = std::max(1.0, double(scaled(makespan)) / double(line.n + stages_.size()));
    if (depth == 1) {
        fill_pairs();
    } else {
        LongDelays(line, stages_, scale_, top_, budget).fill(2, costs_.data());
    }
    fill_ends();
}

// An arc costs about the mean of the two shorter ones that it covers, and its potentials are their mean too.
void MeanDelays::deepen() {
    if (depth_ != 2 || line_.n < 3) throw std::invalid_argument("the delays can be no longer");
    const int base = dummy_ + 1, rows = base * base;
    const std::size_t contexts = std::size_t(rows) * width_;
    costs_ = Buffer<float>(budget_, base * contexts);
    LongDelays(line_, stages_, scale_, top_, budget_).fill(3, costs_.data());
    Flows deeper(budget_, contexts);
    for (int row = 0; row < rows; ++row) {
        const float earlier = flows_.potentials[source(row % base, row / base)];
        for (int job = 0; job < width_; job += L)
            store(&deeper.potentials[source(job, row)],
                  rounded((load(&flows_.potentials[source(job, row % base)]) + earlier) / 2));
    }
    flows_ = std::move(deeper);
    depth_ = 3;
    rows_ = rows;
    fill_ends();
}

Time MeanDelays::sum_over_stages(const Time* times) const {
    Time sum = 0;
    for (int k : stages_) sum += scaled(times[k]);
    return sum;
}

// If these jobs go first: when the last of them leaves each stage.
Time MeanDelays::opening(std::span<const int> jobs, Time* left) const {
    int before = kNoJob;
    for (int job : jobs) line_.advance(std::exchange(before, job), left, job, left);
    return jobs.empty() ? 0 : sum_over_stages(left);
}

// If these jobs go last: the time from the first of them leaving each stage to the end.
Time MeanDelays::closing(std::span<const int> jobs, Time* tails) const {
    if (jobs.empty()) return 0;
    int next = kNoJob;
    for (std::size_t at = jobs.size(); --at > 0; next = jobs[at]) line_.retreat(jobs[at], next, tails, tails);
    for (int k = line_.m - 1; k >= 0; --k) {
        const Time by_next = next == kNoJob ? 0 : line_.setup(jobs[0], next, k) + tails[k];
        tails[k] = std::max(by_next, k + 1 < line_.m ? line_.work(jobs[0])[k + 1] + tails[k + 1] : 0);
    }
    return sum_over_stages(tails);
}

// The arcs through the dummy have exact costs. A path between two jobs' departures stays near one stage, but
// at the ends of the order it crosses the whole line.
void MeanDelays::fill_ends() {
    const int n = line_.n, lists = int(std::pow(n, depth_) + 0.5), base = dummy_ + 1;
    budget_.parallel(depth_ + 1, [&](std::size_t dummy_at, int) {
        Order arc(depth_ + 1, dummy_);
        std::vector<Time> times(line_.m);
        for (int list = 0; list < lists; ++list) {
            if (list % 4096 == 0) budget_.check();
            for (int at = depth_, digits = list; at >= 0; --at) {
                if (at != int(dummy_at)) arc[at] = std::exchange(digits, digits / n) % n;
            }
            const int row = depth_ == 1 ? 0 : depth_ == 2 ? arc[0] : arc[0] * base + arc[1];
            float& cost = costs_[(std::size_t(arc[depth_ - 1]) * rows_ + row) * width_ + arc[depth_]];
            if (cost == kBarred) continue;
            const Time sum = closing(std::span(arc).first(dummy_at), times.data()) +
                             opening(std::span(arc).subspan(dummy_at + 1), times.data());
            cost = float(std::min<Time>(top_, sum / Time(depth_ * stages_.size())));
        }
    });
}

void MeanDelays::fill_pairs() {
    Order jobs(line_.n);
    std::iota(jobs.begin(), jobs.end(), 0);
    std::stable_sort(jobs.begin(), jobs.end(),
                     [&](int a, int b) { return line_.family[a] < line_.family[b]; });
    budget_.parallel((line_.n + kRowsPerTurn - 1) / kRowsPerTurn, [&](std::size_t turn, int) {
        const auto rest = std::span(jobs).subspan(turn * kRowsPerTurn);
        fill_pairs(rest.first(std::min<std::size_t>(kRowsPerTurn, rest.size())));
    });
    float* from_dummy = &costs_[std::size_t(dummy_) * width_];
    std::fill(from_dummy + dummy_, from_dummy + width_, kBarred);
}

// From each of these jobs to all others, a block of those at a time. The next job leaves a stage after its
// own work there, and once the stage after it is ready.
void MeanDelays::fill_pairs(std::span<const int> jobs) {
    const int m = line_.m, count = int(stages_.size());
    std::vector<Whole> setups(m * L), work(m * L);  // [stage][lane]
    std::vector<Whole> leaving(jobs.size() * m);    // [job][stage]
    for (std::size_t at = 0; at < leaving.size(); ++at)
        leaving[at] = scaled(line_.work(jobs[at / m])[at % m]);
    for (int block = 0; block < dummy_; block += L) {
        if (block % 256 == 0) budget_.check();
        const int lanes = std::min(L, dummy_ - block);
        for (int lane = 0; lane < lanes; ++lane) {
            for (int k = 0; k < m; ++k) work[k * L + lane] = scaled(line_.work(block + lane)[k]);
        }
        for (std::size_t at = 0; at < jobs.size(); ++at) {
            const int job = jobs[at];
            const bool new_family =
                line_.setups && (at == 0 || line_.family[job] != line_.family[jobs[at - 1]]);
            for (int lane = 0; lane < lanes && new_family; ++lane) {
                for (int k = 0; k < m; ++k) setups[k * L + lane] = scaled(line_.setup(job, block + lane, k));
            }
            Vec<Whole> sum{};
            for (int k : stages_) {
                Vec<Whole> least = load(&setups[k * L]) + load(&work[k * L]);
                if (k + 1 < m && line_.blocks[k])
                    least = vmax(least, load(&setups[(k + 1) * L]) + leaving[at * m + k + 1]);
                sum += vmin(least, splat(top_));
            }
            // A double holds the quotient well enough that it is never rounded up to a whole number.
            float* costs = &costs_[std::size_t(job) * width_ + block];
            for (int lane = 0; lane < L; ++lane) costs[lane] = float(Whole(sum[lane] / double(count)));
        }
    }
    for (int job : jobs) {
        float* costs = &costs_[std::size_t(job) * width_];
        std::fill(costs + dummy_ + 1, costs + width_, kBarred);
        costs[job] = kBarred;
        costs[dummy_] = 0;
    }
}

// Spreads one unit of flow over the job's arcs, and returns the least of their costs with the potentials.
float MeanDelays::choose(int job, int turn, float temperature) {
    const int width = width_;
    const float* costs = &costs_[std::size_t(job) * rows_ * width];
    std::vector<float> lowest(rows_);
    for (int row = 0; row < rows_; ++row) {
        const float *own = costs + row * width, *ahead = &flows_.potentials[targets(job, row)];
        Vec<float> least = splat(kBarred);
        for (int to = 0; to < width; to += L) least = vmin(least, load(own + to) + load(ahead + to));
        lowest[row] = least_lane(least) - flows_.potentials[source(job, row)];
    }
    const float least = *std::min_element(lowest.begin(), lowest.end()), sharpness = kLog2E / temperature;
    std::vector<float> flows(blocks() * width);
    float total = 0;
    for (int row = 0; row < rows_; ++row) {
        const float *own = costs + row * width, *ahead = &flows_.potentials[targets(job, row)];
        const float base = least + flows_.potentials[source(job, row)];
        float* flow = &flows[row % blocks() * width];
        Vec<float> sums[kGroup / L] = {};
        for (int group = 0; group < width; group += kGroup) {
            for (int part = 0, to = group; part < kGroup / L; ++part, to += L) {
                const Vec<float> weight =
                    power_of_two((base - (load(own + to) + load(ahead + to))) * sharpness);
                sums[part] += weight;
                store(flow + to, load(flow + to) + weight);
            }
        }
        float sum = 0;
        for (int at = 0; at < kGroup; ++at) sum += sums[at / L][at % L];
        flows_.leaving[source(job, row)] = sum;
        total += sum;
    }
    for (int row = 0; row < rows_; ++row) flows_.leaving[source(job, row)] /= total;
    for (int block = 0; block < blocks(); ++block) {
        float* entering = &flows_.entering[depth_ == 1 ? turn * width : targets(job, block)];
        for (int to = 0; to < width; to += L)
            store(entering + to, load(entering + to) + load(&flows[block * width + to]) / total);
    }
    return least;
}

Time MeanDelays::pass(double heat) {
    const float temperature = float(std::max(1.0, heat * per_job_));
    std::fill(flows_.entering.begin(), flows_.entering.end(), 0.f);
    const Time sum = sum_over_jobs(dummy_ + 1, costs_.size(), budget_,
                                   [&](int job, int turn) { return Time(choose(job, turn, temperature)); });
    // Each arc is moved from both of its ends, hence the half step. At depth 1 the outflow is fixed.
    flows_.balance((depth_ == 1 ? 1.f : 0.48f) * temperature, depth_ == 3 ? kDeepMomentum : 0);
    return scale_.bound_in_ticks(sum);
}

}  // namespace blockshop
