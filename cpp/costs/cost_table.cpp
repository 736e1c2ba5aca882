#include "costs/cost_table.hpp"

#include <numeric>

#include "core/transpose.hpp"

namespace blockshop {
namespace {

constexpr Coarse kFar = CostPlan::kFar;
constexpr int L = kLanes<Coarse>;
using V = Vec<Coarse>;

// What one plane's recurrence needs of the line, as a row for each kind and class.
//
// Kinds below `count` are the setups to that class, and then the pair's toll; kFar bars the pair. Kind
// `count` is the same for the end of the order. Then come the job's work and the least time after its last
// stage, and last what it adds to its own tails.
struct Recurrence {
    const int count, m, stride, kEnd = count, kWork = count + 1, kOwn = count + 2;
    std::vector<std::uint8_t> blocks;
    bool weighted = false;
    std::vector<Coarse> lift;  // [loose jobs that follow]: added to each floor

    // `mirrored` runs the line backwards, so that tails become earliest departures.
    Recurrence(const CostTable& table, bool mirrored)
        : count(table.shape.classes.count()),
          m(table.plan.line.m),
          stride(tiled<Coarse>(m + 1)),
          blocks(table.plan.line.blocks),
          lift(table.shape.loose_jobs + 1),
          rows_(std::size_t(count + 3) * count * stride) {
        const CostPlan& plan = table.plan;
        const Classes& classes = table.shape.classes;
        auto stage = [&](int k) { return mirrored ? m - 1 - k : k; };
        if (mirrored) std::reverse(blocks.begin(), blocks.end() - 1);
        for (int c = 0; c < count; ++c) {
            for (int k = 0; k < m; ++k)
                row(kWork, c)[k] = plan.coarse(plan.relaxed.line.work(classes.after(c))[stage(k)]);
            for (int next = 0; next < count + mirrored; ++next) {
                const int from = mirrored ? next : c, to = mirrored ? c : next;
                for (int k = 0; k < m; ++k)
                    row(next, c)[k] = plan.coarse(classes.setup(plan.relaxed.line, from, to, stage(k)));
                const bool again = next == c && classes.size(c) == 1;
                toll(c, next) =
                    again || plan.line.forbids(classes.before(from), classes.after(to)) ? kFar : 0;
            }
        }
    }

    Coarse* row(int kind, int c) { return &rows_[(std::size_t(kind) * count + c) * stride]; }
    const Coarse* row(int kind, int c) const { return &rows_[(std::size_t(kind) * count + c) * stride]; }
    Coarse& toll(int c, int next) { return row(next, c)[m]; }
    Coarse& floor(int c) { return row(kWork, c)[m]; }

    void add_penalties(const CostTable& table) {
        for (int c = 0; c < count; ++c) std::fill_n(row(kOwn, c), m, Coarse(table.penalty[c]));
    }

  private:
    std::vector<Coarse> rows_;
};

// One thread's part in filling a plane. Each lane is a class that can go in front of the set at hand.
class alignas(64) Filler {
  public:
    // `surcharges`, if given, holds for each entry what to add to it.
    Filler(const CostTable& table, const Recurrence& steps, Coarse* plane, const Coarse* surcharges)
        : table_(table),
          shape_(table.shape),
          steps_(steps),
          plane_(plane),
          surcharges_(surcharges),
          all_block_(table.plan.line.all_block()),
          m_(steps.m),
          count_(steps.count),
          low_(std::min(shape_.bits, TableShape::kBlockBits)),
          span_(steps.stride * L),
          stride_(tiled<Coarse>(m_)),
          least_(stride_ * L),
          by_lane_(stride_ * L),
          work_(m_ * L),
          zeros_(m_) {}

    void fill_block(std::size_t base) {
        ahead_.clear();
        behind_.clear();
        Coarse rate = 0;
        for (int c = 0; c < count_; ++c) {
            const int digit = shape_.digit(base, c);
            if (digit < shape_.most(c)) ahead_.push_back(c);
            if (digit > 0) behind_.push_back(c);
            if (!shape_.loose(c) || c == shape_.bits) rate += digit * table_.rate[c];
        }
        lanes_ = int(ahead_.size());
        groups_ = padded<Coarse>(lanes_) / L;
        ahead_.resize(groups_ * L);
        lift_ = steps_.lift[shape_.loose_jobs ? shape_.digit(base, shape_.bits) : 0];
        columns_.resize(std::size_t(count_ + 3) * groups_ * span_);
        for (int c = 0; c < low_; ++c) gather(c);
        for (int c : behind_) gather(c);
        for (int kind : {steps_.kEnd, steps_.kWork, steps_.kOwn}) gather(kind);
        for (unsigned low_set = 0; low_set < 1u << low_; ++low_set) {
            Coarse all = rate;
            nexts_ = 0;
            for (unsigned rest = low_set; rest; rest &= rest - 1)
                all += table_.rate[next_[nexts_++] = std::countr_zero(rest)];
            for (int c : behind_) next_[nexts_++] = c;
            const std::size_t set = base + low_set, first = table_.first_entry(set);
            for (int i = 0; i < nexts_; ++i) after_[i] = plane_ + (first + table_.slot(set, next_[i])) * m_;
            if (set == 0) {
                next_[nexts_] = steps_.kEnd;
                after_[nexts_++] = zeros_.data();
            }
            for (int group = 0; group < groups_; ++group) {
                const unsigned lanes = ((1u << std::min(L, lanes_ - group * L)) - 1) &
                                       ~(group * L < low_ ? low_set >> group * L : 0);
                if (!lanes) continue;
                merge(group, all);
                scatter(set, group, lanes);
            }
        }
    }

  private:
    Coarse* columns(int kind, int group) { return &columns_[(std::size_t(kind) * groups_ + group) * span_]; }

    void gather(int kind) {
        for (int group = 0; group < groups_; ++group)
            rows_to_columns<Coarse>([&](int lane) { return steps_.row(kind, ahead_[group * L + lane]); },
                                    m_ + 1, columns(kind, group));
    }

    // Each case is compiled by itself, so that the hot loop has no tests in it.
    void merge(int group, Coarse rate) {
        if (steps_.weighted && all_block_) return merge<true>(group, rate, AllBlock());
        if (steps_.weighted) return merge<true>(group, rate, steps_.blocks.data());
        if (all_block_) return merge<false>(group, 1, AllBlock());
        merge<false>(group, 1, steps_.blocks.data());
    }

    template <bool Weighted, class Blocks>
    void merge(int group, Coarse rate, Blocks blocks) {
        constexpr int N = 2;  // Next jobs side by side, to hide the latency of the step.
        using Many = Pack<V, N>;
        const int m = m_;
        Coarse *const least = least_.data(), *const work = work_.data();
        const Coarse* own = columns(steps_.kWork, group);
        const V floor = load(own + m * L) + lift_, rates = splat(rate);
        for (int k = 0; k < m; ++k) {
            store(least + k * L, splat(kFar));
            store(work + k * L, load(own + k * L) * rates);
        }
        for (int at = 0; at < nexts_; at += N) {
            const auto which = pack<N>([&](int i) { return std::min(at + i, nexts_ - 1); });
            const auto setups = pack<N>([&](int i) { return columns(next_[which.part[i]], group); });
            const auto rows = pack<N>([&](int i) { return after_[which.part[i]]; });
            // A barred pair starts from the largest value, and so keeps it on every stage.
            const auto tolls = pack<N>([&](int i) { return load(setups.part[i] + m * L); });
            tail_step<Many>(
                m, blocks,
                [&](int k) {
                    return pack<N>([&](int i) {
                        const V setup = load(setups.part[i] + k * L);
                        return (Weighted ? setup * rates + tolls.part[i] : setup) + rows.part[i][k];
                    });
                },
                [&](int k) { return pack<N>([&](int) { return load(work + k * L); }); },
                [&](int k, Many times) {
                    store(least + k * L, vmin(load(least + k * L), vmin(times.part[0], times.part[1])));
                },
                pack<N>([&](int i) { return tolls.part[i] == kFar ? tolls.part[i] : floor; }));
        }
    }

    void scatter(std::size_t set, int group, unsigned lanes) {
        std::size_t entries[L];
        V surcharge{};
        for (unsigned rest = lanes; rest; rest &= rest - 1) {
            const int lane = std::countr_zero(rest), c = ahead_[group * L + lane];
            entries[lane] = table_.entry(set + shape_.stride[c], c);
            if (surcharges_) surcharge[lane] = surcharges_[entries[lane]];
        }
        const Coarse* own = columns(steps_.kOwn, group);
        for (int k = 0; k < m_; ++k) {
            const V least = load(&least_[k * L]),
                    tails = vmin(least + load(own + k * L) + surcharge, splat(kFar));
            store(&least_[k * L], least == kFar ? least : tails);
        }
        columns_to_rows(least_.data(), m_, by_lane_.data(), stride_);
        for (; lanes; lanes &= lanes - 1) {
            const int lane = std::countr_zero(lanes);
            Coarse* to = plane_ + entries[lane] * m_;
            copy_short(to, &by_lane_[lane * stride_], m_ * sizeof(Coarse));
            __builtin_prefetch(to + 2 * (nexts_ + 1) * m_, 1);
        }
    }

    const CostTable& table_;
    const TableShape& shape_;
    const Recurrence& steps_;
    Coarse* const plane_;
    const Coarse* const surcharges_;
    const bool all_block_;
    const int m_, count_, low_, span_, stride_;
    std::vector<int> ahead_, behind_;  // The classes that can precede the block's sets, and those in all.
    int lanes_ = 0, groups_ = 0, nexts_ = 0;
    Coarse lift_ = 0;
    int next_[Classes::kMost + 1] = {};
    const Coarse* after_[Classes::kMost + 1] = {};
    std::vector<Coarse> columns_, least_, by_lane_, work_, zeros_;
};

void fill(const CostTable& table, const Recurrence& steps, Coarse* plane, const Coarse* surcharges,
          Budget& budget) {
    std::vector<Filler> fillers(budget.threads(), {table, steps, plane, surcharges});
    table.shape.for_each_block(budget, [&](std::size_t set, int worker) { fillers[worker].fill_block(set); });
}

// A job that goes first in a set follows all the jobs outside it, so it cannot finish before the merged head
// of those. What it is charged by then, beyond what its rate accounts for, is certain.
Buffer<Coarse> find_surcharges(const CostTable& table, Coarse* scratch, Budget& budget) {
    const CostPlan& plan = table.plan;
    const TableShape& shape = table.shape;
    const Classes& classes = shape.classes;
    Recurrence heads(table, true);
    std::vector<Time> due;
    for (int c = 0; c < classes.count(); ++c) {
        heads.floor(c) = plan.coarse(plan.relaxed.line.release[classes.after(c)]);
        due.push_back(plan.coarse_due(classes.after(c)));
    }
    fill(table, heads, scratch, nullptr, budget);
    Buffer<Coarse> surcharges(budget, std::size_t(CostTable::count_entries(shape)));
    const std::size_t all = std::size_t(shape.sets) - 1;
    const std::size_t block = std::size_t(1) << std::min(shape.bits, TableShape::kBlockBits);
    shape.for_each_block(budget, [&](std::size_t base, int) {
        for (int c = 0; c < classes.count(); ++c) {
            for (std::size_t set = base; set < base + block; ++set) {
                if (shape.digit(set, c) == 0) continue;
                const Time finish = scratch[table.entry(all - set + shape.stride[c], c) * plan.line.m];
                const Time charge = plan.line.objective.charge(classes.after(c),
                                                               plan.wall_time(std::min(finish, plan.reach)));
                const Time by_rate = table.rate[c] * std::max<Time>(0, std::min(finish, plan.reach) - due[c]);
                const bool counts = table.rate[c] == 0 || std::min(finish, plan.reach) >= due[c];
                const Time whole = plan.cost_step() > 1 ? charge / plan.cost_step() : charge;
                surcharges[table.entry(set, c)] =
                    Coarse(counts ? std::clamp<Time>(whole - by_rate, 0, kFar / 2) : 0);
            }
        }
    });
    return surcharges;
}

void fill_charges(const CostTable& table, Coarse* plane, Budget& budget) {
    const CostPlan& plan = table.plan;
    const Classes& classes = table.shape.classes;
    Recurrence steps(table, false);
    steps.weighted = true;
    for (int c = 0; c < steps.count; ++c) {
        steps.floor(c) = -kFar;
        // Its own way from each stage to the end, less its due date, at its rate.
        Coarse own = table.rate[c] ? -plan.coarse_due(classes.after(c)) : 0;
        for (int k = steps.m; k--;)
            steps.row(steps.kOwn, c)[k] = (own += steps.row(steps.kWork, c)[k]) * table.rate[c];
        for (int next = 0; next < steps.count; ++next) {
            const Time toll = plan.line.toll(classes.before(c), classes.after(next)) / plan.cost_step();
            steps.toll(c, next) = std::max(steps.toll(c, next), Coarse(std::min<Time>(toll, kFar / 2)));
        }
    }
    const auto surcharges = plan.needs_heads ? find_surcharges(table, plane, budget) : Buffer<Coarse>();
    fill(table, steps, plane, surcharges.data(), budget);
}

// A limit on the makespan is one more due date. That makes one suffix answer for both.
void fill_lateness(const CostTable& table, Coarse* plane, Budget& budget) {
    const CostPlan& plan = table.plan;
    const TableShape& shape = table.shape;
    Recurrence steps(table, false);
    std::vector<Coarse> penalties;
    for (int c = 0; c < steps.count; ++c) {
        const int job = shape.classes.after(c);
        steps.floor(c) = plan.line.objective.weight[job] ? -plan.coarse_due(job) : -kFar;
        std::fill_n(steps.row(steps.kEnd, c), steps.m, plan.last_due ? -*plan.last_due : -kFar);
        if (shape.loose(c))
            penalties.insert(penalties.end(), shape.classes.size(c), Coarse(table.penalty[c]));
    }
    if (plan.last_due) {
        // A way that ends at a job's due date skips the penalties of the jobs after it, at least the lowest.
        steps.add_penalties(table);
        std::sort(penalties.begin(), penalties.end());
        std::partial_sum(penalties.begin(), penalties.end(), steps.lift.begin() + 1);
    }
    fill(table, steps, plane, nullptr, budget);
}

void fill_makespan(const CostTable& table, Coarse* plane, Budget& budget) {
    Recurrence steps(table, false);
    steps.add_penalties(table);
    fill(table, steps, plane, nullptr, budget);
}

}  // namespace

CostTable::CostTable(const CostPlan& of, const TableShape& layout, const std::vector<double>& prices,
                     Budget& budget)
    : plan(of), shape(layout), ones_below_(budget, (std::size_t(1) << shape.bits) + 1) {
    for (std::size_t x = 1; x < ones_below_.size(); ++x)
        ones_below_[x] = ones_below_[x - 1] + std::popcount(x - 1);
    for (const auto& jobs : shape.classes.members)
        rate.push_back(Coarse(plan.rates[jobs.front()] / plan.rate_step));
    const auto loose = rate.begin() + shape.bits, loose_end = rate.begin() + shape.loose_end;
    if (loose < loose_end) std::fill(loose, loose_end, Coarse(*std::min_element(loose, loose_end)));
    penalty = shape.penalties(prices, plan.reach * plan.time_step);
    for (Time& time : penalty) time /= plan.time_step;
    constexpr decltype(&fill_charges) kFills[kPlanes] = {fill_charges, fill_lateness, fill_makespan};
    for (int plane = 0; plane < kPlanes; ++plane) {
        if (!plan.wanted[plane]) continue;
        planes_[plane] = Buffer<Coarse>(budget, std::size_t(count_entries(shape)) * plan.line.m);
        kFills[plane](*this, planes_[plane].data(), budget);
    }
}

}  // namespace blockshop
