#include "bounds/ring_tails.hpp"

#include <cmath>
#include <map>
#include <numeric>

#include "bounds/sinkhorn.hpp"

namespace blockshop {
namespace {

using namespace sinkhorn;
using V = Vec<float>;
constexpr int L = kLanes<float>;
// An arc's cost sums a job's work, a setup, a reward and two potentials.
constexpr Time kTop = kLargest / 4;

// A path parts between two ways whose worth is within this many temperatures, so that flows change smoothly.
constexpr float kParting = 8;
// Each arc is moved from both of its ends, hence half steps. They keep this much of the step before.
constexpr float kStep = 0.5f, kMomentum = 0.75f;
// This much flow for each job enters all its contexts, and that many times less leaves. So the potential of
// an unused context stays nearly true, and the path can find out when it is worth a visit.
constexpr float kBackgroundFlow = 0.02f, kBackgroundLead = 4;
// The path begins with this many jobs' time against each stage that it strays from the busiest.
constexpr double kStraying = 5;

int family_of(const Line& line, int job) { return line.setups ? line.family[job] : 0; }

std::vector<Order> find_kinds(const Line& line) {
    std::map<std::pair<int, std::vector<Time>>, Order> found;
    for (int job = 0; job < line.n; ++job)
        found[{family_of(line, job), {line.work(job), line.work(job) + line.m}}].push_back(job);
    std::vector<Order> kinds;
    for (auto& [key, jobs] : found) kinds.push_back(std::move(jobs));
    return kinds;
}

}  // namespace

// The arcs from the contexts of one row and job. They are that job's to choose from.
struct RingTails::Arcs {
    const float *work, *setups;  // Of the job that the path crosses, and from it to the one after.
    const float *behind, *ahead;
    float* entering;
    bool crosses_dummy;
};

struct RingTails::Scratch {
    float temperature;
    float reference;  // The cost of an arc whose flow is 1, before flows are scaled to the job's copies.
    std::vector<float> extra;  // [next job]: less its reward; barred if it cannot be next.
    // By stage, for one vector of arcs: the cost if they begin there, and of the paths that reach its end,
    // the share that goes on to the next job.
    std::vector<float> costs, shares;
    std::vector<float> sums;  // [stage][kGroup]: the flow out of the row's contexts.
    V lowest = splat(kBarred);

    Scratch(int stages, int width, float heat, float cost)
        : temperature(heat),
          reference(cost),
          extra(width),
          costs(stages * L),
          shares(costs),
          sums(stages * kGroup) {}
};

int RingTails::count_kinds(const Line& line) { return int(find_kinds(line).size()); }

double RingTails::bytes(int kinds, int stages, int depth) {
    const double rows = 2 * (kinds + 4.0) + 5 * std::pow(kinds + 1.0, depth - 1);
    return rows * stages * row_width(kinds) * sizeof(float);
}

RingTails::RingTails(const Line& line, Time makespan, Budget& budget)
    : line_(line),
      budget_(budget),
      kinds_(find_kinds(line)),
      dummy_(int(kinds_.size())),
      width_(row_width(dummy_)),
      scale_(makespan, kTop),
      per_job_(double(makespan) * scale_.factor() / (line.n + line.machines)),
      cheapest_(dummy_ + 1),
      flows_(budget, context(1, 0, 0), dummy_ + 1) {
    Order samples;  // A job of each family.
    for (const Order& jobs : kinds_) {
        if (samples.empty() || family_of(line, samples.back()) != family_of(line, jobs[0]))
            samples.push_back(jobs[0]);
        family_.push_back(int(samples.size()) - 1);
        copies_.push_back(float(jobs.size()));
        for (int k = 0; k < line.m; ++k) work_.push_back(float(scale_(line.work(jobs[0])[k], kTop)));
    }
    const int families = int(samples.size());
    family_.push_back(families);
    copies_.push_back(1);
    work_.resize(work_.size() + line.m);
    rewards_.resize(families + 1);
    setups_ = Buffer<float>(budget, context(families + 1, 0, 0));
    for (int kind = 0; kind < dummy_; ++kind) {
        budget.check();
        for (int k = 0; k < line.m; ++k) {
            Time first = kHuge<Time>;
            for (int job : kinds_[kind])
                first = std::min(first, std::max(line.setup(kNoJob, job, k), k ? 0 : line.release[job]));
            setups_[context(families, k, kind)] = float(scale_(first, kTop));
            for (int from = 0; from < families; ++from)
                setups_[context(from, k, kind)] =
                    float(scale_(line.setup(samples[from], kinds_[kind][0], k), kTop));
        }
    }
    begin_on_busiest_stage();
}

// Left to itself the path drifts down the line, and does not find its way back.
void RingTails::begin_on_busiest_stage() {
    const int m = line_.m;
    std::vector<float> loads(m);
    for (std::size_t at = 0; at < work_.size(); ++at) loads[at % m] += work_[at] * copies_[at / m];
    const int busiest = int(std::max_element(loads.begin(), loads.end()) - loads.begin());
    for (int job = 0; job <= dummy_; ++job) {
        for (int k = 0; k < m; ++k) {
            const float against = float(kStraying * per_job_) * std::abs(k - busiest);
            flows_.potentials[context(0, k, job)] = rounded(splat(work_[job * m + busiest] - against))[0];
        }
    }
}

RingTails::Arcs RingTails::arcs_of(int row, int job) {
    const int base = dummy_ + 1, ends_in = depth_ == 1 ? job : (row * base + job) % rows_;
    const int crossed = depth_ == 1 ? job : row / (rows_ / base),
              next = depth_ == 1 ? 0 : ends_in / (rows_ / base);
    return {.work = &work_[std::size_t(crossed) * line_.m],
            .setups = &setups_[context(family_[crossed], 0, next)],
            .behind = &flows_.potentials[context(row, 0, job)],
            .ahead = &flows_.potentials[context(depth_ == 1 ? 0 : ends_in, 0, 0)],
            .entering = &flows_.entering[context(ends_in, 0, 0)],
            .crosses_dummy = crossed == dummy_};
}

// For one vector of the jobs that come into view, from `to` on.
BLOCKSHOP_INLINE void RingTails::time_arcs(const Arcs& arcs, int to, Scratch& scratch) const {
    const bool deep = depth_ > 1;
    const int m = line_.m;
    const std::size_t width = width_;
    const float *work = arcs.work, *setups = arcs.setups, *behind = arcs.behind, *ahead = arcs.ahead + to;
    const std::uint8_t* blocks = line_.blocks.data();
    float *costs = scratch.costs.data(), *shares = scratch.shares.data();
    auto after = [&](int k) {
        return load(ahead + k * width) + (deep ? splat(setups[k * width]) : load(setups + k * width + to));
    };
    const V extra = load(&scratch.extra[to]);
    const float softness = 1 / (kParting * scratch.temperature);
    // This is `tail_step`, which here must also say which way each path went.
    V onward = after(m - 1);
    for (int k = m - 1; k > 0; --k) {
        const V through = onward + work[k], out = after(k - 1);
        onward = vmax(through, out);
        store(costs + k * L, (blocks[k - 1] ? onward : through) + extra - behind[k * width]);
        store(shares + (k - 1) * L, vmin(vmax((out - through) * softness + 0.5f, V{}), splat(1.f)));
    }
    store(costs, onward + work[0] + extra - behind[0]);
    // After the dummy the path may begin at any stage.
    for (int k = 1; k < m && arcs.crosses_dummy; ++k)
        store(costs + k * L, onward + extra - behind[k * width]);
}

// Sends flow along those arcs, the more the cheaper they are, and follows it to the contexts where it ends.
BLOCKSHOP_INLINE void RingTails::spread(const Arcs& arcs, int to, Scratch& scratch) const {
    time_arcs(arcs, to, scratch);
    const int m = line_.m;
    const std::size_t width = width_;
    const float sharpness = kLog2E / scratch.temperature, reference = scratch.reference;
    const float *costs = scratch.costs.data(), *shares = scratch.shares.data();
    const std::uint8_t* blocks = line_.blocks.data();
    float *sums = &scratch.sums[to % kGroup], *entering = arcs.entering + to;
    V lowest = scratch.lowest;
    auto flow = [&](int k) {
        const V cost = load(costs + k * L);
        const V weight = power_of_two(vmin((reference - cost) * sharpness, splat(60.f)));
        store(sums + k * kGroup, load(sums + k * kGroup) + weight);
        lowest = vmin(lowest, cost);
        return weight;
    };
    auto enter = [&](int k, V amount) { store(entering + k * width, load(entering + k * width) + amount); };
    const bool restarts = arcs.crosses_dummy;
    V carried = flow(0);
    for (int k = 1; k < m && restarts; ++k) carried += flow(k);
    for (int k = 1; k < m; ++k) {
        const V all = restarts ? carried : carried + flow(k);
        const V out = (blocks[k - 1] ? all : carried) * load(shares + (k - 1) * L);
        enter(k - 1, out);
        carried = all - out;
    }
    enter(m - 1, carried);
    scratch.lowest = lowest;
}

// Bars the jobs of which all copies are in view. False if the context itself has too many copies of one.
bool RingTails::list_next(int row, int job, std::vector<float>& extra) const {
    int seen[3] = {job};
    for (int at = 1; at < depth_; ++at, row /= dummy_ + 1) seen[at] = row % (dummy_ + 1);
    for (int at = 0; at < depth_; ++at) {
        const float spare = copies_[seen[at]] - float(std::count(seen, seen + depth_, seen[at]));
        if (spare < 0) return false;
        if (spare == 0) extra[seen[at]] = kBarred;
    }
    return true;
}

// Spreads a unit of flow for each copy of the job over its arcs, and returns the least of their costs.
float RingTails::choose(int job, float temperature) {
    const int m = line_.m;
    Scratch scratch(m, width_, temperature, cheapest_[job]);
    std::vector<float> extra(width_, kBarred);
    for (int to = 0; to <= dummy_; ++to) extra[to] = family_[to] == family_[job] ? 0 : -rewards_[family_[to]];
    auto for_entering = [&](auto use) {
        for (int row = job; row < std::max(rows_, dummy_ + 1); row += dummy_ + 1) {
            float* flows = &flows_.entering[context(row, 0, 0)];
            for (int at = 0, count = m * width_; at < count; at += L)
                store(flows + at, use(load(flows + at)));
        }
    };
    for_entering([](V) { return V{}; });
    float total = 0;
    for (int row = 0; row < rows_; ++row) {
        std::fill(scratch.sums.begin(), scratch.sums.end(), 0.f);
        scratch.extra = extra;
        if (list_next(row, job, scratch.extra)) {
            const Arcs arcs = arcs_of(row, job);
            for (int to = 0; to < width_; to += L) spread(arcs, to, scratch);
        }
        for (int k = 0; k < m; ++k) {
            const float* sums = &scratch.sums[k * kGroup];
            total += flows_.leaving[context(row, k, job)] = std::accumulate(sums, sums + kGroup, 0.f);
        }
    }
    // Flows far from 1 would leave the range of `power_of_two`.
    cheapest_[job] = least_lane(scratch.lowest);
    if (std::abs(cheapest_[job] - scratch.reference) > 25 * temperature) return choose(job, temperature);
    const float scale = copies_[job] / total;
    for (int at = 0; at < rows_ * m; ++at) flows_.leaving[std::size_t(at) * width_ + job] *= scale;
    for_entering([&](V flow) { return flow * scale; });
    return cheapest_[job];
}

Time RingTails::pass(double heat) {
    const float temperature = float(std::max(1.0, heat * per_job_));
    Time sum = sum_over_jobs(dummy_ + 1, flows_.potentials.size() * (dummy_ + 1), budget_, [&](int job, int) {
        return Time(choose(job, temperature)) * Time(copies_[job]);
    });
    for (float reward : rewards_) sum += Time(reward);
    move_rewards(temperature);
    const float background = kBackgroundFlow / float(rows_ * line_.m);
    flows_.balance(kStep * temperature, kMomentum, background, background / kBackgroundLead);
    return scale_.bound_in_ticks(sum);
}

void RingTails::move_rewards(float temperature) {
    std::vector<float> entries(rewards_.size()), by_job(width_);
    for (int job = 0; job <= dummy_; ++job) {
        std::fill(by_job.begin(), by_job.end(), 0.f);
        for (int row = job; row < std::max(rows_, dummy_ + 1); row += dummy_ + 1) {
            for (int k = 0; k < line_.m; ++k) {
                const float* flows = &flows_.entering[context(row, k, 0)];
                for (int to = 0; to < width_; to += L)
                    store(&by_job[to], load(&by_job[to]) + load(flows + to));
            }
        }
        for (int to = 0; to <= dummy_; ++to)
            entries[family_[to]] += family_[to] == family_[job] ? 0 : by_job[to];
    }
    for (std::size_t family = 0; family < rewards_.size(); ++family) {
        const float step = kStep * temperature * std::log(entries[family] + 1e-3f);
        rewards_[family] = std::clamp<float>(std::round(rewards_[family] - step), 0, kTop);
    }
}

void RingTails::deepen() {
    const int m = line_.m, base = dummy_ + 1;
    if (depth_ == std::min(3, line_.n)) throw std::invalid_argument("the ring can be no deeper");
    Flows deeper(budget_, context(rows_ * base, 0, 0));
    Scratch scratch(m, width_, 1, 0);
    for (int row = 0; row < rows_ * base; ++row) {
        if (row % 64 == 0) budget_.check();
        const Arcs arcs = arcs_of(row / base, row % base);
        for (int to = 0; to < width_; to += L) {
            time_arcs(arcs, to, scratch);
            for (int k = 0; k < m; ++k)
                store(&deeper.potentials[context(row, k, to)],
                      rounded(load(&scratch.costs[k * L]) + arcs.behind[k * width_]));
        }
    }
    flows_ = std::move(deeper);
    ++depth_;
    rows_ *= base;
}

}  // namespace blockshop
