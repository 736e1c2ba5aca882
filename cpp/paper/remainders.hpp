// The part of LBTN1..LBTN4 that does not depend on the departures: a bound is max over k of D[k] +
// remainder[k]. solvers/paper/bounds.py states the same in the form of the equations.
#pragma once

#include "paper/pairs.hpp"
#include "paper/search.hpp"

namespace blockshop::paper {

// Works out all children of a node together. Their sets differ by one job, so the least and second least of
// each row and column serve them all, and the whole costs as much as one bound on its own.
template <class T>
class Remainders {
  public:
    Remainders(const Line& line, Bound bound, Budget& budget)
        : line_(line),
          bound_(bound),
          budget_(budget),
          pairs_(line, budget),
          width_(pairs_.width),
          work_(budget, std::size_t(line.n) * width_),
          runout_(budget, work_.size()),
          states_(budget, work_.size()),
          scratch_(budget, 2 * width_) {
        for (int job = 0; job < line.n; ++job)
            for (int k = 0; k < pairs_.machines; ++k)
                lane(&work_[job * width_], k) = T(line.work(job)[pairs_.stages[k]]);
    }

    // For each job of `open` (ascending) placed next, writes out[stage * stride + job] for the machines.
    void compute(std::span<const int> open, T* out, std::size_t stride) {
        if (open.size() == 1) {
            for (int stage : pairs_.stages) out[stage * stride + open[0]] = 0;
            return;
        }
        find_minima(open);
        for (int child : open) find_runout(open, child);
        sum_rows(open);
        for (int w = 0; w < width_; ++w) {
            V load{};
            for (int job : open) load += work_[job * width_ + w];
            for (int child : open) {
                const int at = child * width_ + w;
                const State& state = states_[at];
                runout_[at] += load - work_[at] + state.setup.least + state.setups.sum + state.blocked.least +
                               state.blockings.sum;
            }
        }
        for (int child : open)
            for (int k = 0; k < pairs_.machines; ++k)
                out[pairs_.stages[k] * stride + child] = lane(&runout_[child * width_], k);
    }

  private:
    using V = Vec<T>;
    using Row = typename Pairs<T>::Row;

    struct TwoLeast {
        V least = splat(kHuge<T>), second = splat(kHuge<T>);
        void take(V value) {
            second = vmin(second, vmax(least, value));
            least = vmin(least, value);
        }
        V without(V value) const { return value == least ? second : least; }
    };

    struct SumButLargest {
        V sum{}, largest{};
        void take(V value) {
            sum += vmin(largest, value);
            largest = vmax(largest, value);
        }
    };

    struct State {
        TwoLeast setup, blocked;          // from this job to the others
        TwoLeast closing;                 // from the others to this job, were it the last
        SumButLargest setups, blockings;  // over the others' rows, were this job the next
        V left_out = splat(kHuge<T>);     // TN3's g*, were this job the next
    };

    static T& lane(V* vectors, int k) { return Pairs<T>::lane(vectors, k); }
    const V* closing(const Row& row) const {
        return bound_ == Bound::tn2 || bound_ == Bound::tn3 ? row.runout : row.blocked;
    }

    // On a long line one node takes longer than a stop may.
    Row after(int job) {
        if (line_.n > 64) budget_.check();
        return pairs_.after(job);
    }

    void find_minima(std::span<const int> open) {
        for (int job : open) std::fill_n(&states_[job * width_], width_, State());
        for (int i : open) {
            const Row row = after(i);
            const V* last = closing(row);
            for (int w = 0; w < width_; ++w) {
                TwoLeast setup, blocked;
                for (int j : open) {
                    if (j == i) continue;
                    const int at = j * width_ + w;
                    setup.take(row.setup[at]);
                    blocked.take(row.blocked[at]);
                    states_[at].closing.take(last[at]);
                }
                states_[i * width_ + w].setup = setup;
                states_[i * width_ + w].blocked = blocked;
            }
        }
    }

    // The least time from the last job's leaving each machine to the end. The bounds differ in this term.
    void find_runout(std::span<const int> open, int child) {
        const V* from_child = closing(after(child));
        // The least over pre(g): the child comes directly before the last job only if no other is left.
        const auto over_pre = [&](int at) {
            return open.size() == 2 ? from_child[at] : states_[at].closing.without(from_child[at]);
        };
        V *runout = &runout_[child * width_], *work = scratch_.data(), *blocked = work + width_;
        const auto keep_least_sums = [&] {
            T sum = 0;
            for (int k = pairs_.machines - 1; k >= 0; --k) {
                lane(runout, k) = std::min(lane(runout, k), sum);
                sum += lane(work, k) + lane(blocked, k);
            }
        };
        std::fill_n(runout, width_, splat(kHuge<T>));
        std::fill_n(work, 2 * width_, splat(kHuge<T>));
        for (int g : open) {
            if (g == child) continue;
            for (int w = 0; w < width_; ++w) {
                const int at = g * width_ + w;
                const V value = over_pre(at);
                if (bound_ == Bound::tn1) {
                    work[w] = work_[at];
                    blocked[w] = value;
                } else if (bound_ == Bound::tn4) {
                    work[w] = vmin(work[w], work_[at]);
                    blocked[w] = vmin(blocked[w], value);
                } else {
                    V& left_out = states_[child * width_ + w].left_out;
                    if (bound_ == Bound::tn3) left_out = value < runout[w] ? splat(T(g)) : left_out;
                    runout[w] = vmin(runout[w], value);
                }
            }
            if (bound_ == Bound::tn1) keep_least_sums();
        }
        if (bound_ == Bound::tn4) keep_least_sums();
        // On the last machine no job is left out.
        lane(&states_[(child + 1) * width_ - 1].left_out, (pairs_.machines - 1) % kLanes<T>) = kHuge<T>;
    }

    void sum_rows(std::span<const int> open) {
        if (open.size() == 2) return;  // The one job after the child has no successor.
        for (int i : open) {
            const Row row = after(i);
            for (int w = 0; w < width_; ++w) {
                const TwoLeast setup = states_[i * width_ + w].setup,
                               blocked = states_[i * width_ + w].blocked;
                for (int child : open) {
                    if (child == i) continue;
                    const int at = child * width_ + w;
                    const auto counts = states_[at].left_out != splat(T(i));
                    states_[at].setups.take(counts ? setup.without(row.setup[at]) : V{});
                    states_[at].blockings.take(counts ? blocked.without(row.blocked[at]) : V{});
                }
            }
        }
    }

    const Line& line_;
    Bound bound_;
    Budget& budget_;
    Pairs<T> pairs_;
    int width_;
    Buffer<V> work_, runout_;  // [job][vector of machines]
    Buffer<State> states_;
    Buffer<V> scratch_;
};

}  // namespace blockshop::paper
