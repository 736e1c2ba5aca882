// An order with its heads and tails, kept both as rows (for one exact move) and as columns (for scans).
#pragma once

#include "search/job_rows.hpp"

namespace blockshop {

// The order may hold only some of the jobs. Places run from -1 to n, and the two outer ones hold the empty
// job of `JobRows`. Columns have a margin, so scans need no edge cases.
template <class T, class Blocks, bool Setups>
class Profile {
  public:
    static constexpr int L = kLanes<T>, kMargin = 48;

    const JobRows<T>& rows;
    const Blocks blocks;
    const int m, row, stride;
    int n = 0;
    Time makespan = 0;
    std::size_t cells = 0;  // Scalar work done so far.

    Profile(const JobRows<T>& of, Blocks flags, const Order& order, Budget& budget)
        : rows(of),
          blocks(flags),
          m(of.m),
          row(of.row),
          stride((of.n + 2 * kMargin) / 32 * 32 + 48),
          jobs_(stride, of.n),
          from_(stride, of.from[of.n]),
          to_(stride, of.to[of.n]),
          by_row_(budget, std::size_t(3) * stride * row),
          by_column_(budget, std::size_t(4 * row + 2) * stride),
          tile_(row * L) {
        assign(order);
    }

    void assign(const Order& order) {
        n = int(order.size());
        put(n, rows.n);
        forced()[n] = 0;
        for (int k = 0; k < m; ++k) tail_row(n)[k] = tails()[k * stride + n] = 0;
        if (propose(0, order) >= kHuge<T>)
            throw std::invalid_argument("the order is too long for this annealer");
        // Without changeovers a scan reads no setups, so it takes the first job's for those of any job.
        for (int k = 0; k < m && !Setups; ++k)
            heads()[k * stride - 1] = rows.setup(rows.n, n ? order[0] : 0)[k];
        commit(0, order);
    }

    const int* jobs() const { return &jobs_[kMargin]; }
    Order order() const { return Order(jobs(), jobs() + n); }

    // Stage 0 of a column, at place 0. The stages lie `stride` apart.
    T* heads() const { return column(0); }    // departures of the job at a place
    T* tails() const { return column(row); }  // from a stage being ready for that job to the end
    T* work() const { return column(2 * row); }
    T* setups() const { return column(3 * row); }  // between the place before and this one
    T* release() const { return column(4 * row); }
    T* forced() const { return column(4 * row + 1); }  // the makespan that releases from this place on force
    T* head_row(int place) const { return &by_row_[std::size_t(place + kMargin) * row]; }
    T* tail_row(int place) const { return head_row(place + stride); }

    // out[stage][lane] = the setup from the job at place a + lane * a_step to the one at b + lane * b_step.
    BLOCKSHOP_INLINE void gather_setups(int a, int a_step, int b, int b_step, T* out) const {
        const std::size_t *from = &from_[kMargin + a], *to = &to_[kMargin + b];
        const T* table = rows.setups.data();
        rows_to_columns<T>([&](int lane) { return table + from[lane * a_step] + to[lane * b_step]; }, m, out);
    }

    // The exact makespan with `moved` in place of as many jobs from `low` on, or of those up to `high`.
    Time propose(int low, std::span<const int> moved) { return propose(low, low + int(moved.size()), moved); }
    Time propose(int low, int high, std::span<const int> moved) {
        const T* left = head_row(low - 1);
        int before = jobs()[low - 1], place = low;
        for (int job : moved) {
            if (advance(std::exchange(before, job), left, job, trial_row(place)) >= kHuge<T>)
                return kHuge<Time>;
            left = trial_row(place++);
        }
        cells += moved.size() * m;
        const T *setup = rows.setup(before, jobs()[high]), *tail = tail_row(high);
        Time longest = forced()[high];
        for (int k = 0; k < m; ++k) longest = std::max(longest, Time(left[k]) + setup[k] + tail[k]);
        return proposed_ = longest;
    }

    // Makes the move that was last proposed, which must keep the number of jobs.
    void commit(int low, std::span<const int> moved) {
        const int high = low + int(moved.size());
        makespan = proposed_;
        for (int place = low; place < high; ++place) put(place, moved[place - low]);
        std::copy(trial_row(low), trial_row(high), head_row(low));
        const int* job = jobs();
        to_columns(low, high, work(), [&](int place) { return rows.work_of(job[place]); });
        if (Setups)
            to_columns(low, high + 1, setups(),
                       [&](int place) { return rows.setup(job[place - 1], job[place]); });

        // Away from the move, a row soon differs from its old self by one constant, and so do all further
        // rows.
        int place = high;
        T* fresh = trial_row(-1);
        for (; place < n; ++place) {
            advance(job[place - 1], head_row(place - 1), job[place], fresh);
            if (!rows.has_release && shifts(fresh, head_row(place), head_row(n), heads(), place, n)) break;
            std::copy_n(fresh, row, head_row(place));
        }
        to_columns(low, place, heads(), [&](int at) { return head_row(at); });
        cells += (place - high) * m;
        for (place = high - 1; place >= 0; --place) {
            retreat(place, fresh);
            if (place < low && !rows.has_release &&
                shifts(fresh, tail_row(place), tail_row(0), tails(), 0, place + 1))
                break;
            std::copy_n(fresh, row, tail_row(place));
            if (rows.has_release)
                forced()[place] = vmax(forced()[place + 1], add(release()[place], fresh[0]));
        }
        to_columns(place + 1, high, tails(), [&](int at) { return tail_row(at); });
        cells += (2 * high - low - place) * m + n * m / 12 + 100;
    }

  private:
    T* column(int index) const { return &by_column_[std::size_t(index) * stride + kMargin]; }
    T* trial_row(int place) const { return head_row(place + 2 * stride); }

    void put(int place, int job) {
        jobs_[kMargin + place] = job;
        from_[kMargin + place] = rows.from[job];
        to_[kMargin + place] = rows.to[job];
        release()[place] = rows.release[job];
    }

    // Returns the last departure in full, since the row holds it only if it fits.
    BLOCKSHOP_INLINE Time advance(int before, const T* left, int job, T* out) const {
        const T *setup = rows.setup(before, job), *p = rows.work_of(job);
        Time last = 0;
        auto run = [&](auto ready) {
            step<Time>(
                m, blocks, rows.release[job], ready, [&](int k) { return p[k]; },
                [&](int k, Time t) { out[k] = T(last = t); });
        };
        if (Setups || before == rows.n) {
            run([&](int k) { return Time(left[k]) + setup[k]; });
        } else {
            run([&](int k) { return left[k]; });
        }
        return last;
    }

    BLOCKSHOP_INLINE void retreat(int place, T* out) const {
        const T *setup = rows.setup(jobs()[place], jobs()[place + 1]), *p = rows.work_of(jobs()[place]);
        const T* rest = tail_row(place + 1);
        tail_step<Time>(
            m, blocks, [&](int k) { return Time(rest[k]) + (Setups ? setup[k] : 0); },
            [&](int k) { return p[k]; }, [&](int k, Time t) { out[k] = T(t); });
    }

    // If `fresh` is `old` plus a constant, adds that to the rows and columns of places [low, high).
    bool shifts(const T* fresh, T* old, T* far, T* columns, int low, int high) {
        const T shift = T(fresh[0] - old[0]);
        for (int k = m - 1; k > 0; --k) {
            if (T(fresh[k] - old[k]) != shift) return false;
        }
        if (shift == 0) return true;
        add_to(std::min(far, old), (high - low) * row, shift);
        for (int k = 0; k < m; ++k) add_to(columns + k * stride + low, high - low, shift);
        return true;
    }

    static BLOCKSHOP_INLINE void add_to(T* values, int count, T shift) {
        int at = 0;
        for (; at + L <= count; at += L) store(values + at, load(values + at) + splat(shift));
        store(values + at,
              load(values + at) + (Vec<T>(lane_numbers<T>() < splat(T(count - at))) & splat(shift)));
    }

    template <class Row>
    void to_columns(int low, int high, T* columns, Row row_of) {
        for (int first = low; first < high; first += L) {
            rows_to_columns<T>([&](int lane) { return row_of(first + lane); }, m, tile_.data());
            for (int k = 0; k < m; ++k) store(columns + k * stride + first, load(&tile_[k * L]));
        }
    }

    std::vector<int> jobs_;
    std::vector<std::size_t> from_, to_;
    Buffer<T> by_row_, by_column_;
    std::vector<T> tile_;
    Time proposed_ = 0;
};

}  // namespace blockshop
