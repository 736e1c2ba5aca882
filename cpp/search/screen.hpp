// Tries one move at several neighbouring places at once, in floats. It only suggests: `Timeline` decides.
#pragma once

#include "search/timeline.hpp"

namespace blockshop {

// The order lies in columns by place, so a move that is shifted by one place for each lane needs only plain
// loads. Past its end come empty jobs, so that no lane needs an edge case.
class Screen {
  public:
    using V = Vec<float>;
    static constexpr int L = kLanes<float>;

    std::size_t steps = 0;  // Vectors of jobs run so far.

    Screen(const JobRows<float>& rows, const Energy& energy, const Timeline& order, Budget& budget)
        : rows_(rows),
          energy_(energy),
          order_(order),
          clock_(order.clock),
          n_(order.n),
          m_(rows.m),
          stride_((n_ + 2 * L + 2) / 32 * 32 + 48),
          columns_(budget, std::size_t(3 * m_ + kOthers) * stride_),
          jobs_(n_ + 2 * L + 2, rows.n),
          state_(m_ * L),
          junction_(rows.row * L) {
        update(0, n_);
    }

    // After a move within the places [low, high).
    void update(int low, int high) {
        const Objective& objective = rows_.line.objective;
        std::copy(&order_.jobs[low], &order_.jobs[0] + high, &jobs_[low + 1]);
        for (int place = low; place < std::min(n_, high + 1); ++place) {
            const int job = order_.jobs[place];
            const float *setup = rows_.setup(jobs_[place], job), *work = rows_.work_of(job);
            for (int k = 0; k < m_; ++k) {
                works(k)[place] = work[k];
                setups(k)[place] = setup[k];
            }
            other(kRelease)[place] = rows_.release[job];
            if (objective.due.empty()) continue;
            other(kDue)[place] = float(objective.due[job]);
            other(kWeight)[place] = float(objective.weight[job]);
        }
        for (int k = 0; k < m_; ++k) {
            float* column = heads(k);
            for (int place = low; place < n_; ++place) column[place] = float(order_.left(place)[k]);
            // An empty job after the last passes on no more than the last stage's departure.
            std::fill_n(column + n_, 2 * L, k + 1 == m_ ? column[n_ - 1] : -kHuge<float>);
        }
        for (int place = 0; place <= n_; ++place) {
            const Timeline::Sums& sums = order_.sums[place];
            other(kCost)[place] = float(sums.cost);
            other(kRest)[place] = float(sums.rest);
            other(kSlope)[place] = float(sums.slope);
            other(kMostLag)[place] = sums.last_release > order_.left(place - 1)[0] ? 0 : kHuge<float>;
        }
        std::fill_n(other(kMostLag) + n_, 2 * L, kHuge<float>);
        steps += n_ - low / 2;
    }

    // Of the first `lanes` shifts of the move, those that may end at an energy of at most `most`, as bits.
    std::uint32_t passing(const Exchange& move, int lanes, V most) {
        const Line& line = rows_.line;
        return line.all_block() ? run(move, lanes, most, AllBlock())
                                : run(move, lanes, most, line.blocks.data());
    }

  private:
    enum { kRelease, kDue, kWeight, kCost, kRest, kSlope, kMostLag, kOthers };

    float* column(int index) const { return &columns_[std::size_t(index) * stride_ + 1]; }
    float* heads(int stage) const { return column(stage); }
    float* works(int stage) const { return column(m_ + stage); }
    float* setups(int stage) const { return column(2 * m_ + stage); }
    float* other(int which) const { return column(3 * m_ + which); }

    template <class Blocks>
    std::uint32_t run(const Exchange& move, int lanes, V most, Blocks blocks) {
        const auto [a, b, c, d] = move;
        const Objective& objective = rows_.line.objective;
        const int m = m_;
        const std::size_t stride = stride_;
        float* const state = state_.data();
        for (int k = 0; k < m; ++k) store(state + k * L, load(heads(k) + a - 1));
        V cost = load(other(kCost) + a), finish{}, lag{};
        int before = a - 1;
        auto pass = [&]<bool Compared>(int place) __attribute__((always_inline)) {
            const float *setup = setups(0) + place, *work = works(0) + place, *old = heads(0) + place;
            std::size_t setup_stride = stride;
            if (before + 1 != place) {
                gather(before, place);
                setup = junction_.data();
                setup_stride = L;
            }
            before = place;
            ++steps;
            lag = load(other(kMostLag) + place + 1);
            step<V>(
                m, blocks, load(other(kRelease) + place),
                [&](int k) { return load(state + k * L) + load(setup + k * setup_stride); },
                [&](int k) { return load(work + k * stride); },
                [&](int k, V t) {
                    store(state + k * L, finish = t);
                    if (Compared) lag = vmin(lag, t - load(old + k * stride));
                });
            cost = objective.combine(cost,
                                     objective.charge(clock_.wall<float>(finish), load(other(kDue) + place),
                                                      load(other(kWeight) + place)));
        };
        for (const auto& [low, high] : {std::pair{c, d}, {b, c}, {a, b}}) {
            for (int place = low; place < high; ++place) pass.template operator()<false>(place);
        }
        std::uint32_t alive = (1u << lanes) - 1;
        const V makespan = splat(float(order_.makespan()));
        for (int place = d; place < n_ && alive; ++place) {
            pass.template operator()<true>(place);
            const V rest = load(other(kRest) + place + 1), slope = load(other(kSlope) + place + 1);
            alive &= lane_bits(energy_.at_least<V, float>(cost, lag, rest, slope, makespan) <= most);
        }
        return alive & lane_bits(energy_.of<V, float>(cost, finish) <= most);
    }

    // The setups from the job at one place to that at another, both shifted by the lane.
    BLOCKSHOP_INLINE void gather(int from, int to) {
        const int *before = &jobs_[from + 1], *after = &jobs_[to + 1];
        if (!rows_.has_setups && from >= 0 && !std::exchange(gathered_, false)) return;
        gathered_ = from < 0;
        rows_to_columns<float>([&](int lane) { return rows_.setup(before[lane], after[lane]); }, m_,
                               junction_.data());
        steps += 2;
    }

    const JobRows<float>& rows_;
    const Energy& energy_;
    const Timeline& order_;
    Clock clock_;
    const int n_, m_, stride_;
    Buffer<float> columns_;
    std::vector<int> jobs_;  // From place -1 on.
    std::vector<float> state_, junction_;
    bool gathered_ = false;  // Without setups, the junction holds zeros unless it was last the first job's.
};

}  // namespace blockshop
