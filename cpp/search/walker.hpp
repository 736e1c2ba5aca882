// The three kinds of move on a plain line. A scan only suggests moves: `attempt` decides.
#pragma once

#include <bit>
#include <numeric>

#include "core/random.hpp"
#include "search/profile.hpp"
#include "search/work.hpp"

namespace blockshop {

// Calls `use` for the lanes in [low, high) that `bits` marks, until it returns true.
template <class T, class Use>
BLOCKSHOP_INLINE bool any_lane(std::uint32_t bits, int low, int high, Use use) {
    while (bits) [[unlikely]] {
        const int lane = std::countr_zero(bits) / int(sizeof(T));
        bits &= ~(((1u << sizeof(T)) - 1) << lane * sizeof(T));
        if (lane >= low && lane < high && use(lane)) return true;
    }
    return false;
}

template <class T, class Blocks, bool Setups>
class Walker {
  public:
    using V = Vec<T>;
    static constexpr int L = kLanes<T>;

    Profile<T, Blocks, Setups> at;
    std::size_t shifts = 0, uphill = 0;  // The shifts tried, and those made though they did harm.

    Walker(const JobRows<T>& rows, Blocks blocks, Blocks mirrored, const Order& order, double temperature,
           std::uint64_t seed, Budget& budget)
        : at(rows, blocks, order, budget),
          mirrored_(mirrored),
          m_(rows.m),
          in_families_(rows.has_setups && rows.line.in_families()),
          temperature_(temperature),
          random_(seed),
          scratch_(budget, std::size_t(6) * rows.row * L),
          slack_(kDraws + L) {
        for (T& slack : slack_) slack = clipped<T>(Time(std::min(random_.exponential() * temperature, 1e17)));
    }

    // Scans for a move of the kind that is furthest behind its share of the work, and returns the work.
    double move() {
        const double share[kKinds] = {1, 0.3, in_families_ ? 0.15 : 0};
        int kind = kShift;
        for (int other = 1; other < kKinds; ++other) {
            if (spent_[other] * share[kind] < spent_[kind] * share[other]) kind = other;
        }
        if (kind == kShift) shift_blocks();
        if (kind == kSwap) swap_blocks();
        if (kind == kRuns) exchange_runs();
        const double cost = double(std::exchange(vectors_, 0)) * work::kVectorCell +
                            double(std::exchange(at.cells, 0)) * work::kCell + work::kMove;
        spent_[kind] += cost;
        return cost;
    }

  private:
    enum { kShift, kSwap, kRuns, kKinds };
    static constexpr int kDraws = 2048, kLongestBlock = 12;
    // A scan for shifts goes this near or this far, and one for swaps past at most so many places.
    static constexpr int kNear = 12, kFar = 500, kMostSwaps = 256;

    // Metropolis's rule as thresholds: by how much each lane's move may lengthen the order.
    const T* draw_slack() { return &slack_[random_.next() % kDraws]; }

    // Exchanges the jobs at [a, b) with those at [c, d), if the order gets no more than `slack` longer.
    __attribute__((noinline)) bool attempt(int a, int b, int c, int d, Time slack) {
        const int* jobs = at.jobs();
        moved_.assign(jobs + c, jobs + d);
        moved_.insert(moved_.end(), jobs + b, jobs + c);
        moved_.insert(moved_.end(), jobs + a, jobs + b);
        const Time made = at.propose(a, moved_);
        if (made > std::min<Time>(at.makespan + slack, kHuge<T> - 1)) return false;
        at.commit(a, moved_);
        return true;
    }

    int draw_length(double longer) {
        int length = 1;
        while (length < std::min(kLongestBlock, at.n / 2) && random_.uniform() < longer) ++length;
        return length;
    }

    // The first of L neighbouring places among `count`, so that each place is covered about equally often.
    int draw_first(int count) {
        return std::clamp(random_.below(count + L / 2) - L * 3 / 4, 0, std::max(0, count - L));
    }

    void shift_blocks() {
        const int length = draw_length(0.5), first = draw_first(at.n - length + 1);
        if (random_.next() & 1) return shift_blocks<1>(first, length, at.blocks);
        shift_blocks<-1>(first, length, mirrored_);
    }

    // Each lane carries the block that starts at its place past one job after another. Heads (or, going
    // backwards, tails) are carried along exactly, so a position costs two steps however far away it is.
    template <int Way>
    void shift_blocks(int first, int length, Blocks blocks) {
        const int m = m_, stride = Way * at.stride, top = Way > 0 ? 0 : (m - 1) * at.stride,
                  span = at.row * L;
        const T *near = (Way > 0 ? at.heads() : at.tails()) + top,
                *far = (Way > 0 ? at.tails() : at.heads()) + top;
        const T *work = at.work() + top, *setups = at.setups() + top + (Way < 0);
        T *passed = scratch_.data(), *block = passed + span, *into = block + span, *out_of = into + span;
        const int lead = Way > 0 ? first : first + length - 1, trail = lead + Way * (length - 1);
        const bool releases = at.rows.has_release;
        auto gather = [&](int a, int b, T* out) {
            at.gather_setups(Way > 0 ? a : b, 1, Way > 0 ? b : a, 1, out);
        };
        auto gathered = [m](const T* tile) {
            return [=](int k) { return load(tile + (Way > 0 ? k : m - 1 - k) * L); };
        };
        auto in_order = [=](int place) { return [=](int k) { return load(setups + k * stride + place); }; };
        // One job, at `place`, from the times in `from`. Backwards, a release adds a path instead of a wait.
        auto pass = [&](int place, const T* from, auto setup, V& forced,
                        auto leave) __attribute__((always_inline)) {
            const V release = releases ? load(at.release() + place) : V{};
            V last;
            step<V>(
                m, blocks, Way > 0 ? release : V{},
                [&](int k) { return Setups ? add(load(from + k * L), setup(k)) : load(from + k * L); },
                [&](int k) { return load(work + k * stride + place); },
                [&](int k, V t) { leave(k, last = t); });
            if (Way < 0 && releases) forced = vmax(forced, add(last, release));
        };

        for (int k = 0; k < m; ++k) store(passed + k * L, load(near + k * stride + lead - Way));
        V forced = Way < 0 ? load(at.forced() + lead + 1) : V{};
        const int last_lane = std::min(L - 1, at.n - length - first);
        int reach = Way > 0 ? at.n - length - first : first + last_lane;
        reach = std::min(reach, random_.uniform() < 0.4 ? kNear : kFar);
        const V makespan = splat(T(at.makespan));
        int distance = 1;
        for (; distance <= reach; ++distance) {
            const int place = trail + Way * distance;
            auto keep = [&](int k, V t) { store(passed + k * L, t); };
            if (Setups && distance == 1) {
                gather(lead - Way, place, into);
                pass(place, passed, gathered(into), forced, keep);
            } else {
                pass(place, passed, in_order(place), forced, keep);
            }
            if (Setups) {
                gather(place, lead, into);
                gather(trail, place + Way, out_of);
            }
            V longest = Way < 0 ? forced : releases ? load(at.forced() + place + 1) : V{};
            auto carry = [&](int k, V t) { store(block + k * L, t); };
            auto join = [&](int k, V t) {
                longest = vmax(longest, add(Setups ? add(t, gathered(out_of)(k)) : t,
                                            load(far + k * stride + place + Way)));
            };
            if (length == 1) {
                pass(lead, passed, gathered(into), longest, join);
            } else {
                pass(lead, passed, gathered(into), longest, carry);
                for (int job = lead + Way; job != trail; job += Way)
                    pass(job, block, in_order(job), longest, carry);
                pass(trail, block, in_order(trail), longest, join);
            }
            const T* slack = draw_slack();
            const int low = Way > 0 ? 0 : distance - first,
                      high = Way > 0 ? at.n - length - first - distance + 1 : last_lane + 1;
            const bool made =
                any_lane<T>(at_most(longest, add(makespan, load(slack))), low, high, [&](int lane) {
                    const int start = first + lane, end = start + length;
                    return Way > 0 ? attempt(start, end, end, end + distance, slack[lane])
                                   : attempt(start - distance, start, start, end, slack[lane]);
                });
            if (made) break;
        }
        shifts += std::size_t(distance) * (last_lane + 1);
        uphill += at.makespan > Time(makespan[0]);
        vectors_ += std::size_t(distance) * (m + 2) * (length + 2 + 5 * Setups);
    }

    // The makespan, in each lane, with the block at `source` in place of the one at `target`, all else as it
    // is.
    BLOCKSHOP_INLINE V replaced(int target, int source, int length) {
        const int m = m_, stride = at.stride, span = at.row * L;
        T *block = scratch_.data(), *into = block + span, *out_of = into + span;
        if (Setups) {
            at.gather_setups(target - 1, 1, source, 1, into);
            at.gather_setups(source + length - 1, 1, target + length, 1, out_of);
        }
        const T *from = at.heads() + target - 1, *setup = into, *tails = at.tails() + target + length;
        int from_stride = stride, setup_stride = L;
        V longest = load(at.forced() + target + length);
        for (int place = source;; ++place) {
            const T* work = at.work() + place;
            auto pass = [&](auto leave) __attribute__((always_inline)) {
                step<V>(
                    m, at.blocks, load(at.release() + place),
                    [&](int k) {
                        return Setups ? add(load(from + k * from_stride), load(setup + k * setup_stride))
                                      : load(from + k * from_stride);
                    },
                    [&](int k) { return load(work + k * stride); }, leave);
            };
            if (place + 1 == source + length) {
                pass([&](int k, V t) {
                    longest = vmax(longest,
                                   add(Setups ? add(t, load(out_of + k * L)) : t, load(tails + k * stride)));
                });
                return longest;
            }
            pass([&](int k, V t) { store(block + k * L, t); });
            from = block;
            from_stride = L;
            setup = at.setups() + place + 1;
            setup_stride = stride;
        }
    }

    // Swaps two blocks of one length. The two changes are taken to add up, as they do when they are far
    // apart.
    void swap_blocks() {
        const int length = draw_length(0.3), first = draw_first(at.n - length + 1);
        const V makespan = splat(T(at.makespan));
        const int lanes = std::min(L, at.n - length + 1 - first), count = at.n - length + lanes,
                  start = random_.below(count);
        for (int turn = 0; turn < count; ++turn) {
            const int other = (start + turn) % count - lanes + 1;
            if (std::abs(other - first) <= length) continue;
            vectors_ += std::size_t(m_ + 2) * (2 * length + 2 + 8 * Setups);
            const V here = replaced(first, other, length), there = replaced(other, first, length);
            const T* slack = draw_slack();
            // here + there <= 2 makespan + slack, in a form that cannot wrap.
            const V over = add(vmax(here, makespan) - makespan, vmax(there, makespan) - makespan);
            const V under = add(makespan - vmin(here, makespan), makespan - vmin(there, makespan));
            const bool made = any_lane<T>(at_most(over, add(under, load(slack))), -other,
                                          std::min(lanes, at.n - length + 1 - other), [&](int lane) {
                                              const int a = std::min(first, other) + lane,
                                                        c = std::max(first, other) + lane;
                                              return attempt(a, a + length, c, c + length, slack[lane]);
                                          });
            if (made || turn > kMostSwaps) return;
        }
    }

    // Exchanges two stretches of whole runs of one family. They may be far longer than the other moves reach.
    void exchange_runs() {
        const int *jobs = at.jobs(), *family = at.rows.line.family.data();
        edges_.assign({0, at.n});
        for (int place = 1; place < at.n; ++place) {
            if (family[jobs[place - 1]] != family[jobs[place]]) edges_.push_back(place);
        }
        at.cells += at.n;
        // The change in the mean setups rules out most exchanges, at a small part of the cost of trying them.
        auto setup = [&](int before, int after) {
            const T* row = at.rows.setup(jobs[before - 1], jobs[after]);
            return std::accumulate(row, row + m_, Time(0));
        };
        for (int turn = 0; turn < 50; ++turn) {
            int cut[4];
            for (int& place : cut) place = edges_[random_.below(int(edges_.size()))];
            std::sort(cut, cut + 4);
            if (turn % 2) cut[2] = cut[1];
            const auto [a, b, c, d] = cut;
            at.cells += 4 * m_ + 20;
            if (a == b || c == d) continue;
            const Time added = setup(a, c) + setup(b, d) + (b == c ? setup(d, a) : setup(d, b) + setup(c, a));
            const Time removed = setup(a, a) + setup(b, b) + setup(d, d) + (b == c ? 0 : setup(c, c));
            if (double(added - removed) <= 8 * temperature_ * m_ && attempt(a, b, c, d, *draw_slack()))
                return;
        }
    }

    const Blocks mirrored_;
    const int m_;
    const bool in_families_;
    const double temperature_;
    Random random_;
    Buffer<T> scratch_;
    std::vector<T> slack_;
    Order moved_, edges_;
    double spent_[kKinds] = {};
    std::size_t vectors_ = 0;  // Vector work done since it was last counted.
};

}  // namespace blockshop
