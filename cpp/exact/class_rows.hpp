// The line by class, each row padded with zeros to whole vectors.
#pragma once

#include <numeric>

#include "core/budget.hpp"
#include "exact/classes.hpp"

namespace blockshop {

template <class T>
struct ClassRows {
    const int count, stride;
    Buffer<T> setups;  // [to][from, or count for the start][stage]
    Buffer<T> work;    // [class][stage]
    Buffer<T> later;   // [class][stage]: its work on all stages after this one
    std::vector<T> release;

    ClassRows(const Line& line, const Classes& classes, Budget& budget)
        : count(classes.count()),
          stride(padded<T>(line.m)),
          setups(budget, std::size_t(count) * (count + 1) * stride),
          work(budget, std::size_t(count) * stride),
          later(budget, work.size()) {
        for (int c = 0; c < count; ++c) {
            const int job = classes.members[c].front();
            release.push_back(clipped<T>(line.release[job]));
            Time left = std::accumulate(line.work(job), line.work(job) + line.m, Time(0));
            for (int k = 0; k < line.m; ++k) {
                later[c * stride + k] = clipped<T>(left -= line.work(job)[k]);
                work[c * stride + k] = clipped<T>(line.work(job)[k]);
                for (int from = 0; from <= count; ++from)
                    setups[(std::size_t(c) * (count + 1) + from) * stride + k] =
                        clipped<T>(classes.setup(line, from, c, k));
            }
        }
    }

    const T* setups_to(int c) const { return &setups[std::size_t(c) * (count + 1) * stride]; }
};

}  // namespace blockshop
