// The line in narrow rows. Job n stands for the start and the end of the order, and has no work.
#pragma once

#include "core/budget.hpp"
#include "core/line.hpp"
#include "core/transpose.hpp"

namespace blockshop {

template <class T>
struct JobRows {
    const Line& line;
    const int n, m, row;
    const bool has_setups, has_release;
    Buffer<T> work, first, setups;
    std::vector<T> release;
    std::vector<std::size_t> from, to;   // [job]: their sum locates a row of `setups`
    std::vector<std::uint8_t> mirrored;  // The blocking flags of the line run backwards.

    JobRows(const Line& of, Budget& budget)
        : line(of),
          n(of.n),
          m(of.m),
          row(tiled<T>(m)),
          has_setups(of.setups),
          has_release(of.has_release()),
          work(budget, std::size_t(n + 1) * row),
          first(budget, std::size_t(n + 1) * row),
          setups(budget, std::size_t(of.families + 1) * (of.families + 1) * row),
          release(n + 1),
          from(n + 1),
          to(n + 1),
          mirrored(of.blocks.rbegin() + 1, of.blocks.rend()) {
        const std::size_t side = of.families + 1;
        for (int job = 0; job <= n; ++job) {
            const std::size_t family = has_setups && job < n ? of.family[job] : side - 1;
            from[job] = family * side * row;
            to[job] = family * row;
        }
        for (int job = 0; job < n; ++job) {
            release[job] = clipped<T>(of.release[job]);
            for (int k = 0; k < m; ++k) {
                work[std::size_t(job) * row + k] = clipped<T>(of.work(job)[k]);
                first[std::size_t(job) * row + k] = clipped<T>(of.setup(kNoJob, job, k));
                if (has_setups) setups[from[n] + to[job] + k] = first[std::size_t(job) * row + k];
            }
        }
        for (int a = 0; a < of.families; ++a) {
            budget.check();
            for (int b = 0; b < of.families; ++b) {
                for (int k = 0; k < m; ++k)
                    setups[(a * side + b) * row + k] = clipped<T>(of.changeover(a, b, k));
            }
        }
    }

    const T* work_of(int job) const { return &work[std::size_t(job) * row]; }
    const T* setup(int a, int b) const {
        return a == n ? &first[std::size_t(b) * row] : &setups[from[a] + to[b]];
    }
};

}  // namespace blockshop
