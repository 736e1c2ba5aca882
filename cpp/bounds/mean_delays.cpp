#include "bounds/mean_delays.hpp"

#include <cmath>
#include <numeric>

#include "bounds/end_delays.hpp"
#include "bounds/long_delays.hpp"
#include "bounds/sinkhorn.hpp"

namespace blockshop {
namespace {

using namespace sinkhorn;
using Whole = std::int32_t;
constexpr int L = kLanes<float>;
// Jobs are taken in this many turns, so that any number of threads agree.
constexpr int kTurns = 8;
// The rows of pairs that are filled in one turn. Those of one family share their setups.
constexpr int kRowsPerTurn = 64;
// At depth 3 a step keeps this much of the one before. Shorter arcs gain nothing by it.
constexpr float kDeepMomentum = 0.3f;
constexpr Whole kNoLink = -(1 << 28);

double count_arcs(const Line& line, int depth) { return std::pow(line.n + 1.0, depth) * (line.n + kGroup); }

}  // namespace

double MeanDelays::bytes(const Line& line, int depth) {
    return (count_arcs(line, depth) + (3 + kTurns) * count_arcs(line, depth - 1)) * sizeof(float);
}

double MeanDelays::setup_work(const Line& line, int depth) {
    const double pairs = count_arcs(line, 1) * (line.m + 3);
    if (depth == 3) return count_arcs(line, 3) * (line.machines + 3) * 0.3e-9 + pairs * line.m * 3e-9;
    const double own_setups = std::min(1.0, double(line.families) / line.n + 1.0 / kRowsPerTurn);
    return depth == 1 ? pairs * (0.25e-9 + own_setups * 3e-9) : pairs * (30e-9 + line.n * 0.33e-9);
}

double MeanDelays::pass_work(const Line& line, int depth) {
    return count_arcs(line, depth) * 0.45e-9 + count_arcs(line, depth - 1) * (depth == 3 ? 25e-9 : 12e-9) +
           1e-5;
}

MeanDelays::MeanDelays(const Line& line, int depth, Time makespan, Budget& budget)
    : line_(line),
      budget_(budget),
      depth_(depth),
      rows_(depth == 1 ? 1 : line.n + 1),
      gate_(line.n),
      width_(row_width(line.n)),
      top_(std::min(kLargest, (1 << 30) / line.m)),
      scale_(makespan, top_),
      costs_(budget, std::size_t(line.n + 1) * rows_ * width_),
      potentials_(budget, std::size_t(rows_) * width_),
      entering_(budget, std::size_t(depth == 1 ? kTurns : rows_) * width_),
      leaving_(budget, potentials_.size()),
      drift_(budget, potentials_.size()) {
    const int m = line.m;
    // No job is blocked on the last machine, so it would only lower the mean of a line that blocks.
    for (int k = 0; k < m; ++k) {
        if (line.machine[k] >= 0 && (k + 1 < m || m == 1 || !line.blocks[k - 1])) stages_.push_back(k);
    }
    per_job_ = std::max(1.0, double(scaled(makespan)) / double(line.n + stages_.size()));
    if (depth == 1) {
        fill_pairs();
    } else {
        budget.parallel(line.n + 1, [&](std::size_t job, int) { budget.check(), fill_triples(int(job)); });
    }
    fill_ends();
}

// An arc costs about the mean of the two shorter ones that it covers, and its potentials are their mean too.
void MeanDelays::deepen() {
    if (depth_ != 2 || line_.n < 3) throw std::invalid_argument("the delays can be no longer");
    const int base = gate_ + 1, rows = base * base;
    const std::size_t contexts = std::size_t(rows) * width_;
    Buffer<float> costs(budget_, base * contexts), potentials(budget_, contexts);
    Buffer<float> entering(budget_, contexts), leaving(budget_, contexts), drift(budget_, contexts);
    const LongDelays delays(line_, stages_, scale_, top_, budget_);
    budget_.parallel(base, [&](std::size_t job, int) { delays.fill(int(job), &costs[job * contexts]); });
    for (int row = 0; row < rows; ++row) {
        const float earlier = potentials_[source(row % base, row / base)];
        for (int job = 0; job < width_; job += L)
            store(&potentials[source(job, row)],
                  whole((load(&potentials_[source(job, row % base)]) + earlier) / 2));
    }
    costs_ = std::move(costs), potentials_ = std::move(potentials);
    entering_ = std::move(entering), leaving_ = std::move(leaving), drift_ = std::move(drift);
    depth_ = 3, rows_ = rows;
    fill_ends();
}

// The costs of the arcs that pass through the gate, other than those that are barred.
void MeanDelays::fill_ends() {
    const EndDelays ends(line_, stages_, depth_, scale_, top_, budget_);
    const int n = line_.n, lists = int(std::pow(n, depth_) + 0.5), base = gate_ + 1;
    budget_.parallel(depth_ + 1, [&](std::size_t gate_at, int) {
        Order arc(depth_ + 1, gate_);
        for (int list = 0; list < lists; ++list) {
            if (list % 4096 == 0) budget_.check();
            for (int at = depth_, digits = list; at >= 0; --at) {
                if (at != int(gate_at)) arc[at] = digits % n, digits /= n;
            }
            const int row = depth_ == 1 ? 0 : depth_ == 2 ? arc[0] : arc[0] * base + arc[1];
            float& cost = costs_[(std::size_t(arc[depth_ - 1]) * rows_ + row) * width_ + arc[depth_]];
            const Time sum = ends.closing(std::span(arc).first(gate_at)) +
                             ends.opening(std::span(arc).subspan(gate_at + 1));
            if (cost != kBarred) cost = float(std::min<Time>(top_, sum / Time(depth_ * stages_.size())));
        }
    });
}

// The least time from `from` leaving stage k to the next job leaving it: by its own work, or being blocked.
BLOCKSHOP_INLINE Time MeanDelays::delay(int from, int job, int k) const {
    const Time own = line_.setup(from, job, k) + line_.work(job)[k];
    if (k + 1 == line_.m || !line_.blocks[k]) return own;
    return std::max(own, line_.work(from)[k + 1] + line_.setup(from, job, k + 1));
}

// The least times from `from` leaving stage k to the departures of the next job.
MeanDelays::Links MeanDelays::reach(int from, int job, int k) const {
    const int m = line_.m;
    if (from == gate_ || job == gate_) return {};
    const Time* earlier = line_.work(from);
    const Time same = delay(from, job, k);
    const Whole before = k && line_.blocks[k - 1] ? scaled(line_.setup(from, job, k)) : kNoLink;
    if (k + 1 == m || !line_.blocks[k]) return {before, scaled(same), kNoLink};
    Time after = same + line_.work(job)[k + 1];
    if (k + 2 < m && line_.blocks[k + 1])
        after = std::max(after, earlier[k + 1] + earlier[k + 2] + line_.setup(from, job, k + 2));
    return {before, scaled(same), scaled(after)};
}

// The least times from the departures of `job` to the next job leaving stage k.
MeanDelays::Links MeanDelays::onward(int job, int to, int k) const {
    const int m = line_.m;
    if (job == gate_ || to == gate_) return {};
    const Time* work = line_.work(to);
    return {k ? scaled(line_.setup(job, to, k - 1) + work[k - 1] + work[k]) : kNoLink,
            scaled(line_.setup(job, to, k) + work[k]),
            k + 1 < m && line_.blocks[k] ? scaled(line_.setup(job, to, k + 1)) : kNoLink};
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
    float* from_gate = &costs_[std::size_t(gate_) * width_];
    std::fill(from_gate + gate_, from_gate + width_, kBarred);
}

// The mean of `delay`, from each of these jobs to all others. It goes a block of those at a time.
void MeanDelays::fill_pairs(std::span<const int> jobs) {
    const int m = line_.m, count = int(stages_.size());
    std::vector<Whole> setups(m * L), work(m * L),
        leaving(jobs.size() * m);  // [stage][lane], and [job][stage]
    for (std::size_t at = 0; at < leaving.size(); ++at)
        leaving[at] = scaled(line_.work(jobs[at / m])[at % m]);
    for (int block = 0; block < gate_; block += L) {
        if (block % 256 == 0) budget_.check();
        const int lanes = std::min(L, gate_ - block);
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
        std::fill(costs + gate_ + 1, costs + width_, costs[job] = kBarred);
        costs[gate_] = 0;
    }
}

void MeanDelays::fill_triples(int job) {
    const int count = int(stages_.size());
    std::vector<Whole> links(std::size_t(count) * 3 * width_), sums(width_);
    for (int to = 0; to <= gate_; ++to) {
        for (int at = 0; at < count && to != job; ++at) {
            const Links next = onward(job, to, stages_[at]);
            Whole* place = &links[std::size_t(at) * 3 * width_ + to];
            place[0] = next.before, place[width_] = next.same, place[2 * width_] = next.after;
        }
    }
    for (int row = 0; row < rows_; ++row) {
        float* costs = &costs_[(std::size_t(job) * rows_ + row) * width_];
        std::fill_n(costs, width_, kBarred);
        if (row == job) continue;
        std::fill(sums.begin(), sums.end(), 0);
        for (int at = 0; at < count; ++at) {
            const Links since = reach(row, job, stages_[at]);
            const Whole* next = &links[std::size_t(at) * 3 * width_];
            for (int to = 0; to < width_; to += L) {
                const Vec<Whole> longest =
                    vmax(vmax(load(next + to) + since.before, load(next + width_ + to) + since.same),
                         load(next + 2 * width_ + to) + since.after);
                store(&sums[to], load(&sums[to]) + vmin(longest, splat(top_)));
            }
        }
        // A double holds the quotient well enough that it is never rounded up to a whole number.
        for (int to = 0; to <= gate_; ++to) costs[to] = float(Whole(sums[to] / (2.0 * count)));
        costs[job] = costs[row] = kBarred;
    }
}

// Spreads one unit of flow over the job's arcs, and returns the least of their costs with the potentials.
float MeanDelays::choose(int job, int turn, float temperature) {
    const int width = width_;
    const float* costs = &costs_[std::size_t(job) * rows_ * width];
    std::vector<float> lowest(rows_);
    for (int row = 0; row < rows_; ++row) {
        const float *own = costs + row * width, *ahead = &potentials_[targets(job, row)];
        Vec<float> least = splat(kBarred);
        for (int to = 0; to < width; to += L) least = vmin(least, load(own + to) + load(ahead + to));
        lowest[row] = least_lane(least) - potentials_[source(job, row)];
    }
    const float least = *std::min_element(lowest.begin(), lowest.end()), sharpness = 1.4427f / temperature;
    std::vector<float> flows(blocks() * width);
    float total = 0;
    for (int row = 0; row < rows_; ++row) {
        const float *own = costs + row * width, *ahead = &potentials_[targets(job, row)];
        const float base = least + potentials_[source(job, row)];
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
        total += leaving_[source(job, row)] = sum;
    }
    for (int row = 0; row < rows_; ++row) leaving_[source(job, row)] /= total;
    for (int block = 0; block < blocks(); ++block) {
        float* entering = &entering_[depth_ == 1 ? turn * width : targets(job, block)];
        for (int to = 0; to < width; to += L)
            store(entering + to, load(entering + to) + load(&flows[block * width + to]) / total);
    }
    return least;
}

Time MeanDelays::pass(double heat) {
    const float temperature = float(std::max(1.0, heat * per_job_));
    std::fill(entering_.begin(), entering_.end(), 0.f);
    Time sums[kTurns] = {};
    auto take_turn = [&](std::size_t turn, int) {
        for (int job = int(turn) * (gate_ + 1) / kTurns; job < int(turn + 1) * (gate_ + 1) / kTurns; ++job) {
            if (job % 8 == 0) budget_.check();
            sums[turn] += Time(choose(job, int(turn), temperature));
        }
    };
    if (pass_work(line_, depth_) > 1e-3) {
        budget_.parallel(kTurns, take_turn);
    } else {
        for (int turn = 0; turn < kTurns; ++turn) take_turn(turn, 0);
    }
    for (int turn = 1; turn < kTurns && depth_ == 1; ++turn) {
        for (int job = 0; job <= gate_; ++job) entering_[job] += entering_[turn * width_ + job];
    }
    // Each arc is moved from both of its ends, hence the half step. At depth 1 the outflow is fixed.
    const float step = (depth_ == 1 ? 1.f : 0.48f) * temperature, momentum = depth_ == 3 ? kDeepMomentum : 0;
    for (std::size_t at = 0; at < potentials_.size(); at += L) {
        const Vec<float> leaving = load(&leaving_[at]);
        const Vec<float> surplus = leaving > 0 ? log_ratio(load(&entering_[at]), leaving) : Vec<float>{};
        const Vec<float> drift = momentum * load(&drift_[at]) + step * surplus;
        store(&drift_[at], drift), store(&potentials_[at], whole(load(&potentials_[at]) + drift));
    }
    return scale_.bound_in_ticks(std::accumulate(sums, sums + kTurns, Time(0)));
}

}  // namespace blockshop
