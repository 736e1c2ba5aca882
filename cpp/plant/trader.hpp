// Moves jobs between separate plain lines, a vector of places at a time. A scan only suggests: `attempt`
// decides.
#pragma once

#include <deque>

#include "search/walker.hpp"

namespace blockshop::plant {

// The longest line is too flat to search on, and the sum of all leaves lines empty. So the energy is the sum
// of the squares by which the lines pass a floor, which lies `spread` below them. For lines of equal length
// it grows as their sum does.
template <class T, bool Setups>
class Trader {
  public:
    using LineWalker = Walker<T, const std::uint8_t*, Setups>;

    std::size_t tried = 0, uphill = 0;

    // With `alike`, each job takes the same times on all lines.
    Trader(std::deque<LineWalker>& lines, bool alike, double temperature, double spread, Random& random)
        : lines_(lines), alike_(alike), temperature_(temperature), spread_(spread), random_(random) {
        for (const LineWalker& line : lines) tile_size_ = std::max(tile_size_, line.at.row * L);
        tiles_.resize(std::size_t(kLongestBlock + 2) * tile_size_);
        for (float& draw : draws_) draw = float(random.exponential());
    }

    // Scans for an exchange between two lines, and returns the work.
    double move() {
        const int count = int(lines_.size()), first = random_.below(count);
        LineOrder &one = lines_[first].at, &two = lines_[(first + 1 + random_.below(count - 1)) % count].at;
        set_floor();
        if (alike_ && random_.uniform() < kEndExchanges) {
            exchange_ends(one, two);
        } else {
            exchange_blocks(one, two);
        }
        return double(std::exchange(vectors_, 0)) * work::kVectorCell + work::kMove +
               double(std::exchange(one.cells, 0) + std::exchange(two.cells, 0)) * work::kCell;
    }

  private:
    using V = Vec<T>;
    using LineOrder = Profile<T, const std::uint8_t*, Setups>;
    static constexpr int L = kLanes<T>, kLongestBlock = 6, kMostPlaces = 48;
    // The share of the scans that exchange ends; and the chances that a block is one job longer still, and
    // that two blocks differ in length.
    static constexpr double kEndExchanges = 0.15;
    static constexpr double kLonger = 0.35;
    static constexpr double kUnequal = 0.3;

    // Lines that are far shorter than the longest have no say, since they may be unable to take more.
    void set_floor() {
        Time longest = 0;
        for (const LineWalker& line : lines_) longest = std::max(longest, line.at.makespan);
        double total = 0, count = 0;
        for (const LineWalker& line : lines_) {
            if (double(longest - line.at.makespan) > 2 * spread_) continue;
            total += double(line.at.makespan);
            ++count;
        }
        floor_ = Time(std::max(0.0, total / count - spread_));
    }

    double squares(Time one, Time two) const {
        const double a = double(std::max<Time>(0, one - floor_)), b = double(std::max<Time>(0, two - floor_));
        return a * a + b * b;
    }

    // Calls `use` for the first `lanes` pairs of makespans whose squares are at most `most`, until it returns
    // true. An octagon round that circle rules out most lanes at once.
    template <class Use>
    BLOCKSHOP_INLINE bool any_within(V one, V two, int lanes, double most, Use use) {
        const double radius = std::sqrt(most);
        const V floor = splat(T(floor_)), a = vmax(one, floor) - floor, b = vmax(two, floor) - floor;
        const std::uint32_t near = at_most(vmax(a, b), splat(clipped<T>(Time(radius)))) &
                                   at_most(add(a, b), splat(clipped<T>(Time(1.415 * radius))));
        tried += lanes;
        return any_lane<T>(near, 0, lanes,
                           [&](int lane) { return squares(one[lane], two[lane]) <= most && use(lane); });
    }

    // Metropolis's rule, as the most that the two lines' squares may come to.
    double draw_most(const LineOrder& one, const LineOrder& two) {
        return squares(one.makespan, two.makespan) +
               2 * spread_ * temperature_ * draws_[random_.next() % kDraws];
    }

    // Exchanges the jobs at [a, b) of one line with those at [c, d) of the other.
    __attribute__((noinline)) bool attempt(LineOrder& one, int a, int b, LineOrder& two, int c, int d,
                                           double most) {
        from_one_.assign(one.jobs() + a, one.jobs() + b);
        from_two_.assign(two.jobs() + c, two.jobs() + d);
        const Time first = one.propose(a, b, from_two_), second = two.propose(c, d, from_one_);
        if (std::max(first, second) >= kHuge<T> || squares(first, second) > most) return false;
        uphill += squares(first, second) > squares(one.makespan, two.makespan);
        splice(one, a, b, from_two_);
        splice(two, c, d, from_one_);
        return true;
    }

    void splice(LineOrder& line, int low, int high, Order& moved) {
        if (high - low == int(moved.size())) return line.commit(low, moved);
        moved.insert(moved.begin(), line.jobs(), line.jobs() + low);
        moved.insert(moved.end(), line.jobs() + high, line.jobs() + line.n);
        line.assign(moved);
    }

    T* tile(int which) { return &tiles_[std::size_t(which) * tile_size_]; }

    // In each lane, the line's makespan with `length` jobs between a head and a tail. `job(at, lane)` gives
    // those jobs, and for -1 and `length` their neighbours.
    template <class Job, class Head, class Work, class Tail>
    BLOCKSHOP_INLINE V joined(const LineOrder& line, int length, Job job, Head head, Work work, Tail tail,
                              V longest) {
        const JobRows<T>& rows = line.rows;
        const int m = line.m;
        T *const left = tile(kLongestBlock), *const setups = tile(kLongestBlock + 1);
        auto ready = [&](int k, V free) { return Setups ? add(free, load(setups + k * L)) : free; };
        auto gather = [&](int at) {
            if (Setups)
                rows_to_columns<T>([&](int lane) { return rows.setup(job(at - 1, lane), job(at, lane)); }, m,
                                   setups);
        };
        auto pass = [&](int at, auto free) __attribute__((always_inline)) {
            V release{};
            for (int lane = 0; lane < L && rows.has_release; ++lane)
                release[lane] = rows.release[job(at, lane)];
            gather(at);
            step<V>(
                m, line.blocks, release, [&](int k) { return ready(k, free(k)); },
                [&](int k) { return work(at, k); }, [&](int k, V time) { store(left + k * L, time); });
        };
        auto join = [&](auto free) __attribute__((always_inline)) {
            gather(length);
            for (int k = 0; k < m; ++k) longest = vmax(longest, add(ready(k, free(k)), tail(k)));
            return longest;
        };
        vectors_ += std::size_t(m + 2) * (length + 1) * (1 + 3 * Setups);
        if (length == 0) return join(head);
        auto passed = [&](int k) { return load(left + k * L); };
        pass(0, head);
        for (int at = 1; at < length; ++at) pass(at, passed);
        return join(passed);
    }

    // The same stage of a line at one place in all lanes, or at one place after another.
    static auto fixed(const T* row) {
        return [=](int k) { return splat(row[k]); };
    }
    static auto sliding(const LineOrder& line, const T* column) {
        return [column, stride = line.stride](int k) { return load(column + k * stride); };
    }

    int draw_first(int count) {
        return std::clamp(random_.below(count + L / 2) - L * 3 / 4, 0, std::max(0, count - L));
    }

    // One block after another of the first line, against the blocks at L places of the second.
    void exchange_blocks(LineOrder& one, LineOrder& two) {
        int takes = 1;
        while (takes < kLongestBlock && random_.uniform() < kLonger) ++takes;
        int gives = takes;
        if (random_.uniform() < kUnequal) --gives;
        if (random_.next() & 1) std::swap(gives, takes);
        if (gives > one.n || takes > two.n) return;
        const int first = draw_first(two.n - takes + 1), lanes = std::min(L, two.n - takes + 1 - first);
        const int* const theirs = two.jobs() + first;
        for (int at = 0; at < takes; ++at)
            rows_to_columns<T>([&](int lane) { return one.rows.work_of(theirs[lane + at]); }, one.m,
                               tile(at));
        vectors_ += std::size_t(3) * takes * one.m;

        const int places = one.n - gives + 1;
        for (int turn = 0, a = random_.below(places); turn < std::min(places, kMostPlaces); ++turn, ++a) {
            if (a == places) a = 0;
            const int* const ours = one.jobs() + a;
            const V new_one = joined(
                one, takes,
                [&](int at, int lane) {
                    return at < 0 ? ours[-1] : at < takes ? theirs[lane + at] : ours[gives];
                },
                fixed(one.head_row(a - 1)), [&](int at, int k) { return load(tile(at) + k * L); },
                fixed(one.tail_row(a + gives)), splat(one.forced()[a + gives]));
            const V new_two = joined(
                two, gives,
                [&](int at, int lane) {
                    return at < 0 ? theirs[lane - 1] : at < gives ? ours[at] : theirs[lane + takes];
                },
                sliding(two, two.heads() + first - 1),
                [&](int at, int k) { return splat(two.rows.work_of(ours[at])[k]); },
                sliding(two, two.tails() + first + takes), load(two.forced() + first + takes));
            const double most = draw_most(one, two);
            auto make = [&](int lane) {
                return attempt(one, a, a + gives, two, first + lane, first + lane + takes, most);
            };
            if (any_within(new_one, new_two, lanes, most, make)) return;
        }
    }

    // Each line's head is joined to the other's tail, which takes as long on one line as on the other.
    void exchange_ends(LineOrder& one, LineOrder& two) {
        const int first = draw_first(two.n + 1), lanes = std::min(L, two.n + 1 - first);
        const int* const theirs = two.jobs() + first;
        auto no_work = [](int, int) { return V{}; };
        // Only cuts at about the same place keep the lines in balance.
        for (int a = std::max(1, first - 2); a < std::min(one.n, first + lanes + 2); ++a) {
            const int* const ours = one.jobs() + a;
            const V new_one = joined(
                one, 0, [&](int at, int lane) { return at < 0 ? ours[-1] : theirs[lane]; },
                fixed(one.head_row(a - 1)), no_work, sliding(two, two.tails() + first),
                load(two.forced() + first));
            const V new_two = joined(
                two, 0, [&](int at, int lane) { return at < 0 ? theirs[lane - 1] : ours[0]; },
                sliding(two, two.heads() + first - 1), no_work, fixed(one.tail_row(a)),
                splat(one.forced()[a]));
            const double most = draw_most(one, two);
            auto make = [&](int lane) { return attempt(one, a, one.n, two, first + lane, two.n, most); };
            if (any_within(new_one, new_two, lanes, most, make)) return;
        }
    }

    static constexpr int kDraws = 1024;

    std::deque<LineWalker>& lines_;
    const bool alike_;
    const double temperature_, spread_;
    Random& random_;
    Time floor_ = 0;
    float draws_[kDraws];
    int tile_size_ = 0;
    std::vector<T> tiles_;  // [block's job][stage][lane]; then the same for departures, and for setups
    Order from_one_, from_two_;
    std::size_t vectors_ = 0;  // Vector work done since it was last counted.
};

}  // namespace blockshop::plant
