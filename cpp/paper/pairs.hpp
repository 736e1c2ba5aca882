// What the bounds need to know of each job j directly after a job i: the setup, and LBB (equations 6-9).
#pragma once

#include "paper/heuristics.hpp"

namespace blockshop::paper {

template <class T>
class Pairs {
  public:
    using V = Vec<T>;

    // The pairs that begin with one job. Each array is [j][vector of machines].
    struct Row {
        V* setup;
        V* blocked;  // LBB
        V* runout;   // P + LBB, summed over the machines after this one
    };

    // Rows are worked out on first use. They are kept if they all fit, and else worked out each time.
    Pairs(const Line& line, Budget& budget)
        : stages(machine_stages(line)),
          machines(int(stages.size())),
          width(padded<T>(machines) / kLanes<T>),
          line_(line),
          size_(std::size_t(line.n) * width),
          kept_(3 * size_ * sizeof(V) * line.n <= budget.free_memory() / 4 ? line.n : 1),
          rows_(budget, 3 * size_ * kept_),
          holds_(kept_, kNoJob) {}

    // Valid until the next call.
    Row after(int i) {
        const int slot = kept_ > 1 ? i : 0;
        V* at = &rows_[3 * size_ * slot];
        const Row row{at, at + size_, at + 2 * size_};
        if (std::exchange(holds_[slot], i) != i) fill(i, row);
        return row;
    }

    // The entry of machine k in an array of vectors.
    static T& lane(V* vectors, int k) { return reinterpret_cast<T*>(vectors)[k]; }

    const std::vector<int> stages;  // [machine]
    const int machines, width;

  private:
    void fill(int i, const Row& row) const {
        const Time* before = line_.work(i);
        for (int j = 0; j < line_.n; ++j) {
            if (j == i) continue;
            const Time* work = line_.work(j);
            V *setups = row.setup + j * width, *blocked = row.blocked + j * width;
            // With releases, the first machine too can stand idle.
            Time arrival = line_.release[j] - line_.release[i];
            for (int k = 0; k < machines; ++k) {
                const int stage = stages[k];
                const Time setup = line_.setup(i, j, stage);
                const Time ubo = std::max<Time>(0, arrival - before[stage] - setup);
                arrival = ubo + setup + work[stage];
                lane(setups, k) = T(setup);
                if (k + 1 < machines && line_.blocks[stage] && stages[k + 1] == stage + 1)
                    lane(blocked, k) =
                        T(std::max<Time>(0, before[stage + 1] + line_.setup(i, j, stage + 1) - arrival));
            }
            Time runout = 0;
            for (int k = machines - 1; k >= 0; --k) {
                lane(row.runout + j * width, k) = T(runout);
                runout += work[stages[k]] + lane(blocked, k);
            }
        }
    }

    const Line& line_;
    std::size_t size_;
    int kept_;
    Buffer<V> rows_;
    std::vector<int> holds_;
};

}  // namespace blockshop::paper
