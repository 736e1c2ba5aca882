// The one recurrence of the flow shop, and its mirror image. V is a time or a vector of times.
#pragma once

#include "core/simd.hpp"

namespace blockshop {

// In place of a line's flags where every stage blocks, so that the test leaves the loop.
struct AllBlock {
    constexpr bool operator[](int) const { return true; }
};

// The hours of a line that never closes. `OpenHours` is the other kind.
struct AllHours {
    template <class V>
    BLOCKSHOP_INLINE V set_up(int, V time, V length) const {
        return add<V>(time, length);
    }
    template <class V, class Work>
    BLOCKSHOP_INLINE V begin(int, V time, Work) const {
        return time;
    }
    template <class V>
    BLOCKSHOP_INLINE V end(V start, V length) const {
        return add<V>(start, length);
    }
};

// One job through m stages (Takano and Nagano 2017, equations 1-5). `ready(k)` is when stage k is set up
// for the job, `work(k)` its processing time, and `leave(k, t)` receives its departure. `ready(k)` is read
// once, before `leave(k, .)`, so departures may be updated in place.
template <class V, class Blocks, class Ready, class Work, class Leave, class Hours = AllHours>
BLOCKSHOP_INLINE void step(int m, const Blocks& blocks, V release, Ready ready, Work work, Leave leave,
                           Hours hours = {}) {
    V start = hours.begin(0, vmax<V>(release, ready(0)), work);
#pragma GCC unroll 2
    for (int k = 0; k + 1 < m; ++k) {
        const V end = hours.end(start, V(work(k)));
        start = hours.begin(k + 1, vmax<V>(end, ready(k + 1)), work);
        leave(k, blocks[k] ? start : end);
    }
    leave(m - 1, hours.end(start, V(work(m - 1))));
}

// The same step on the line run backwards. `after(k)` is the longest time from the job's leaving stage k
// to the end (the next setup plus the next job's tail; 0 for the last job), and `tail(k, t)` receives the
// longest time from stage k being ready for the job. A release adds the path release + tail(0).
// `floor` is a least value for after(m - 1).
template <class V, class Blocks, class After, class Work, class Tail>
BLOCKSHOP_INLINE void tail_step(int m, const Blocks& blocks, After after, Work work, Tail tail,
                                V floor = V{}) {
    struct Mirrored {
        const Blocks& blocks;
        int last;
        bool operator[](int k) const { return blocks[last - k - 1]; }
    };
    const int last = m - 1;
    step<V>(
        m, Mirrored{blocks, last}, floor, [&](int k) { return after(last - k); },
        [&](int k) { return work(last - k); }, [&](int k, V time) { tail(last - k, time); });
}

}  // namespace blockshop
