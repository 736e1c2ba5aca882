// The nodes of the two-ended search, and their children, with one vector lane for each job.
//
// A node is a prefix and a suffix. On each machine, an order takes at least the time at which the next job of
// the prefix leaves, plus the load that is then left, plus the tail after the next job of the suffix. A child
// at one end is bounded with the least of what the living children at the other end allow, and so in turn.
#pragma once

#include <bit>
#include <tuple>

#include "ends/end_tables.hpp"

namespace blockshop {

template <int Lanes>
struct FloatsOf {
    typedef float type __attribute__((vector_size(Lanes * sizeof(float))));
};

// One thread's means to make nodes and to bound their children.
template <class T>
class Branching {
  public:
    Branching(const EndTables<T>& tables, Budget& budget)
        : tables_(tables),
          line_(tables.line),
          m_(line_.m),
          width_(tables.groups * L),
          times_{{budget, tables.work.size()}, {budget, tables.work.size()}},
          least_{std::vector<T>(m_), std::vector<T>(m_)},
          dead_(2 * width_),
          lowest_(m_ * L) {}

    // A node is this many numbers in a row: the fields below.
    int size() const { return 3 * m_ + 2 + 2 * width_ + tables_.entries.families(); }

    void make_root(T* node) const {
        std::fill_n(node, size(), 0);
        for (int end : {0, 1}) {
            std::fill(barred(node, end) + line_.n, barred(node, end) + width_, kHuge<T>);
            for (int job : tables_.twin[end]) {
                if (job != kNoJob) barred(node, end)[job] = kHuge<T>;
            }
        }
        for (int family : line_.family) ++jobs_left(node)[family];
        for (int k = 0; k < m_; ++k) loads(node)[k] = T(tables_.entries.load(k));
    }

    void make_child(const T* parent, Move move, T* node) const {
        const int end = move < 0, job = job_of(move), family = line_.family[job];
        const int lane = job / L * tables_.span + job % L;
        std::copy_n(parent, size(), node);
        const T* setup = tables_.setups_beside(end, inner(node, end)) + lane;
        T* times = edge(node, end);
        advance<T>(
            end, tables_.release[job], [&](int k) { return add<T>(times[k], setup[k * L]); },
            [&](int k) { return tables_.work[lane + k * L]; }, [&](int k, T time) { times[k] = time; });
        const bool last = --jobs_left(node)[family] == 0;
        for (int k = 0; k < m_; ++k) {
            loads(node)[k] -= last ? tables_.own_load[lane + k * L]
                                   : T(line_.work(job)[k] + tables_.entries.any(family, k));
        }
        // Twins keep their order, so each end takes them from its own side, until the two meet.
        const int next = tables_.twin[end][job];
        if (next != kNoJob && barred(node, !end)[job]) barred(node, end)[next] = 0;
        barred(node, 0)[job] = barred(node, 1)[job] = kHuge<T>;
        node[3 * m_ + end] = T(job + 1);
    }

    // Lists the children that may lead to a makespan of at most `limit`, the most promising last. They are
    // all at the end that has fewer. The node must have two jobs left or more.
    void expand(const T* node, T limit, std::vector<Move>& moves) {
        for (int end : {0, 1}) time_children(node, end, limit);
        for (int turn = 0; turn < kMostTurns; ++turn) {
            const int end = turn % 2;
            if (drop_children(end, limit)) {
                find_least(end);
            } else if (turn > 0) {
                break;
            }
            for (int k : tables_.stages) {
                if (add(least_[0][k], least_[1][k]) > limit) return;
            }
        }
        const int forward = count_children(0), backward = count_children(1);
        int end = backward < forward;
        const float room = list_children(end, limit);
        if (forward == backward && list_children(1, limit) < room) end = 1;
        std::sort(children_[end].begin(), children_[end].end());
        for (const Child& child : children_[end]) moves.push_back(end ? ~child.job : child.job);
    }

  private:
    static constexpr int L = kLanes<T>;
    using V = Vec<T>;
    // More turns at dropping children hardly drop any more.
    static constexpr int kMostTurns = 4;
    // This share of a job's time is added to each slack, so that one tight machine does not hide the others.
    static constexpr float kMoreSlack = 0.2f;

    struct Child {
        float room;  // The product over the machines of the share of its parent's slack that it keeps.
        int job;

        bool operator<(const Child& other) const {
            return std::tie(room, other.job) < std::tie(other.room, job);
        }
    };

    // The departures of the prefix, or the tails of the suffix.
    auto edge(auto* node, int end) const { return node + end * m_; }
    // The work and the least setups of the jobs that are left.
    auto loads(auto* node) const { return node + 2 * m_; }
    // The job that went to this end last.
    int inner(const T* node, int end) const { return int(node[3 * m_ + end]) - 1; }
    // For each job, 0 if it may go to this end next, and else kHuge.
    auto barred(auto* node, int end) const { return node + 3 * m_ + 2 + end * width_; }
    auto jobs_left(auto* node) const { return barred(node, 2); }

    template <class Times>
    BLOCKSHOP_INLINE void advance(int end, Times release, auto ready, auto work, auto leave) const {
        const std::uint8_t* blocks = line_.blocks.data();
        if (end) return tail_step<Times>(m_, blocks, ready, work, leave);
        step<Times>(m_, blocks, release, ready, work, leave);
    }

    // Each child's part of the bound: forwards its departure and the load after it, backwards its tail.
    void time_children(const T* node, int end, T limit) {
        const T* setups = tables_.setups_beside(end, inner(node, end));
        const T *times = edge(node, end), *left = loads(node);
        for (int group = 0; group < tables_.groups; ++group) {
            V dead = load(barred(node, end) + group * L);
            if (!all_dead(dead)) {
                const int at = group * tables_.span;
                const T *setup = setups + at, *work = &tables_.work[at], *own_load = &tables_.own_load[at];
                const V release = load(&tables_.release[group * L]);
                T* out = &times_[end][at];
                advance<V>(
                    end, release, [&](int k) { return add(splat(times[k]), load(setup + k * L)); },
                    [&](int k) { return load(work + k * L); },
                    [&](int k, V time) {
                        store(out + k * L, end ? V(time - load(work + k * L))
                                               : add(time, V(left[k] - load(own_load + k * L))));
                    });
                if (end) dead |= V(add(release, add(load(out), load(work))) > limit) & kHuge<T>;
            }
            store(&dead_[end * width_ + group * L], dead);
        }
        find_least(end);
    }

    static BLOCKSHOP_INLINE bool all_dead(V dead) { return all_zero(V(dead ^ kHuge<T>)); }

    template <class Use>
    BLOCKSHOP_INLINE void for_living_groups(int end, Use use) {
        for (int group = 0, groups = tables_.groups; group < groups; ++group) {
            const V dead = load(&dead_[end * width_ + group * L]);
            if (!all_dead(dead)) use(group, &times_[end][group * tables_.span], dead);
        }
    }

    void find_least(int end) {
        T* lowest = lowest_.data();
        for (int k : tables_.stages) store(lowest + k * L, splat(kHuge<T>));
        for_living_groups(end, [&](int, const T* times, V dead) {
            for (int k : tables_.stages)
                store(lowest + k * L, vmin(load(lowest + k * L), vmax(load(times + k * L), dead)));
        });
        for (int k : tables_.stages) least_[end][k] = least_of(load(lowest + k * L));
    }

    static BLOCKSHOP_INLINE T least_of(V times) {
#if defined(__AVX2__)
        if constexpr (std::is_same_v<T, Short>) {
            const __m256i all = __m256i(times);
            const __m128i half = _mm_min_epu16(_mm256_castsi256_si128(all), _mm256_extracti128_si256(all, 1));
            return T(_mm_cvtsi128_si32(_mm_minpos_epu16(half)));
        }
#endif
        return least_lane(times);
    }

    // Whether it dropped any.
    bool drop_children(int end, T limit) {
        const T* beyond = least_[!end].data();
        V dropped{};
        for_living_groups(end, [&](int group, const T* times, V dead) {
            V bound = dead;
            for (int k : tables_.stages) bound = vmax(bound, add(load(times + k * L), splat(beyond[k])));
            const V now = V(bound > limit) & kHuge<T>;
            dropped |= now ^ dead;
            store(&dead_[end * width_ + group * L], now);
        });
        return !all_zero(dropped);
    }

    int count_children(int end) {
        int bytes = 0;
        for_living_groups(end, [&](int, const T*, V dead) { bytes += std::popcount(byte_bits(dead == 0)); });
        return bytes / sizeof(T);
    }

    // Returns the sum of their room.
    float list_children(int end, T limit) {
        using Floats = typename FloatsOf<L>::type;
        const T* beyond = least_[!end].data();
        const float more = kMoreSlack * (float(limit) + 1) / float(line_.n + tables_.stages.size());
        float sum = 0;
        children_[end].clear();
        for_living_groups(end, [&](int group, const T* times, V dead) {
            Floats room = Floats{} + 1;
            for (int k : tables_.stages) {
                const T most = limit - beyond[k];
                const V slack = most - vmin(vmax(load(times + k * L), dead), splat(most));
                const float scale = 1 / (float(most - least_[end][k]) + more);
                room *= (__builtin_convertvector(slack, Floats) + more) * scale;
            }
            for (int lane = 0; lane < L; ++lane) {
                if (dead[lane]) continue;
                children_[end].push_back({room[lane], group * L + lane});
                sum += room[lane];
            }
        });
        return sum;
    }

    const EndTables<T>& tables_;
    const Line& line_;
    const int m_, width_;
    Buffer<T> times_[2];       // [end]: each child's part of the bound, laid out as the tables are.
    std::vector<T> least_[2];  // [end][stage]: the least of those, over the living children.
    std::vector<T> dead_;      // [end][job]: as `barred`, with the children that were dropped.
    std::vector<T> lowest_;
    std::vector<Child> children_[2];
};

}  // namespace blockshop
