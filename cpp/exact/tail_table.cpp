#include "exact/tail_table.hpp"

#include <bit>

#include "core/transpose.hpp"

namespace blockshop {
namespace {

// What the table needs of the line, as a row for each kind and class. Kinds below `count` are the setups to
// that class, kind `count` is the end of the order, and the last is the work. Class `count` pads the lanes.
template <class T>
struct Steps {
    const int count, stride;
    Buffer<T> values;

    Steps(const Line& line, const TailTable<T>& table, Budget& budget)
        : count(table.shape.classes.count()),
          stride(tiled<T>(table.width)),
          values(budget, std::size_t(count + 2) * (count + 1) * stride) {
        const Classes& classes = table.shape.classes;
        for (int c = 0; c < count; ++c) {
            const int job = classes.members[c].front();
            for (int k = 0; k < table.width; ++k) {
                for (int next = 0; next <= count; ++next) {
                    const Time setup = next < count && k < line.m ? classes.setup(line, c, next, k) : 0;
                    row(next, c)[k] =
                        next == c && classes.size(c) == 1 ? kHuge<T> : clipped<T>(setup + table.penalty[c]);
                }
                row(count + 1, c)[k] = clipped<T>(k < line.m ? line.work(job)[k] : line.release[job]);
            }
        }
    }

    T* row(int kind, int c) const { return &values[(std::size_t(kind) * (count + 1) + c) * stride]; }
};

// One thread's part in the filling. Each lane is a class that can go in front of the set at hand. The
// sets of a block share one packing of classes into lanes.
template <class T, class Blocks>
class alignas(64) Filler {
  public:
    Filler(const Line& line, Blocks blocks, const TailTable<T>& table, const Steps<T>& steps)
        : table_(table),
          shape_(table.shape),
          steps_(steps),
          blocks_(blocks),
          m_(line.m),
          width_(table.width),
          count_(steps.count),
          low_(std::min(shape_.bits, TableShape::kBlockBits)),
          span_(steps.stride * L),
          least_(span_),
          overall_(span_),
          by_lane_(span_) {}

    void fill_block(std::size_t base) {
        ahead_.clear();
        behind_.clear();
        for (int c = 0; c < count_; ++c) {
            const int digit = shape_.digit(base, c);
            if (digit < shape_.most(c)) ahead_.push_back(c);
            if (digit > 0) behind_.push_back(c);
            digit_[c] = c < shape_.bits ? 1 : digit;
        }
        if (!table_.keeps_rows) set_aside(base);
        lanes_ = int(ahead_.size());
        ahead_.resize(padded<T>(lanes_), count_);
        // The sets of a block read each other's rows for the low classes, so those lanes go first, together.
        const int together = padded<T>(low_);
        columns_.resize(std::size_t(count_ + 2) * span_ * std::max(together / L, 1));

        if (together) fill_lanes(base, 0, together);
        for (int first = together; first < lanes_; first += L) fill_lanes(base, first, first + L);
    }

  private:
    using V = Vec<T>;
    static constexpr int L = kLanes<T>;

    // Rows to merge, and for each the class that may not go in front of it (`count_` for none).
    struct Suffixes {
        int count = 0;
        int barred[Classes::kMost + 1];
        const T* row[Classes::kMost + 1];

        void add(const T* tails, int not_after, bool possible = true) {
            row[count] = tails;
            barred[count] = not_after;
            count += possible;
        }
    };

    // The block is about to write over the rows of the loose classes, which it has yet to read.
    void set_aside(std::size_t base) {
        const std::size_t size = table_.layout.span(base, std::size_t(1) << low_) * width_;
        aside_.resize(size * (shape_.loose_end - shape_.bits));
        for (int c = shape_.bits; c < shape_.loose_end && digit_[c] > 0; ++c) {
            const T* rows = table_.rows(c, base);
            T* copy = &aside_[(c - shape_.bits) * size];
            std::copy_n(rows, size, copy);
            moved_[c] = {rows, copy};
        }
    }

    // The rows of a set that has a job fewer than one of the block's.
    const T* earlier_rows(int c, std::size_t rest) const {
        const T* rows = table_.rows(c, rest);
        return moved_[c].to ? moved_[c].to + (rows - moved_[c].from) : rows;
    }

    T* columns(int group, int kind) { return &columns_[(std::size_t(group) * (count_ + 2) + kind) * span_]; }

    void fill_lanes(std::size_t base, int from, int to) {
        for (int first = from; first < to; first += L) {
            auto gather = [&](int kind) {
                rows_to_columns<T>([&](int lane) { return steps_.row(kind, ahead_[first + lane]); }, width_,
                                   columns((first - from) / L, kind));
            };
            for (int c = 0; c < low_; ++c) gather(c);
            for (int c : behind_) gather(c);
            for (int kind : {count_, count_ + 1}) gather(kind);
        }
        for (unsigned low_set = 0; low_set < 1u << low_; ++low_set) {
            presents_ = 0;
            for (unsigned rest = low_set; rest; rest &= rest - 1)
                present_[presents_++] = std::countr_zero(rest);
            for (int c : behind_) present_[presents_++] = c;
            for (int first = from; first < to; first += L) {
                const unsigned lanes =
                    ((1u << std::min(L, lanes_ - first)) - 1) & (first < low_ ? ~(low_set >> first) : ~0u);
                if (lanes) fill_set(base + low_set, (first - from) / L, &ahead_[first], lanes);
            }
        }
    }

    void fill_set(std::size_t set, int group, const int* classes, unsigned lanes) {
        const int w = width_, ones = std::popcount(set & ((std::size_t(1) << shape_.bits) - 1));
        T *rows[L], *summaries[L];
        V lane_class{};
        for (int lane = 0; lane < L; ++lane) {
            lane_class[lane] = T(classes[lane]);
            if (!(lanes >> lane & 1)) continue;
            rows[lane] = table_.rows(classes[lane], set);
            summaries[lane] = table_.summary(classes[lane], set);
        }
        T *const least = least_.data(), *const overall = overall_.data();
        // An unused row of the steps serves as the zeros after the last job.
        Suffixes end;
        end.add(steps_.row(0, count_), count_, set == 0);
        merge_all(group, count_, end, lane_class, overall);
        for (int i = 0; i < presents_; ++i) {
            const int second = present_[i];
            if (i + 1 < presents_)
                prefetch(earlier_rows(present_[i + 1], set - shape_.stride[present_[i + 1]]),
                         presents_ * w * sizeof(T));
            merge_all(group, second, suffixes(set, i, ones), lane_class, least);
            for (int k = 0; k < w; ++k)
                store(overall + k * L, vmin(load(overall + k * L), load(least + k * L)));
            scatter(least, lanes, rows, (i < ones ? i : ones + second - shape_.bits) * w);
        }
        scatter(overall, lanes, summaries, 0);
    }

    // The rows of the set's suffixes that begin with its i-th class.
    BLOCKSHOP_INLINE Suffixes suffixes(std::size_t set, int i, int ones) const {
        const int second = present_[i], w = width_;
        const std::size_t rest = set - shape_.stride[second];
        Suffixes found;
        if (rest == 0) {
            found.add(table_.summary(second, 0), count_);
            return found;
        }
        const T* row = earlier_rows(second, rest);
        for (; found.count < ones - (i < ones); row += w) found.add(row, count_);
        for (int at = ones; at < presents_; ++at) {
            const int third = present_[at];
            const bool single = third < shape_.classes.singles;
            const bool one_digit = third == second || (shape_.loose(third) && shape_.loose(second));
            found.add(row + (third - shape_.bits) * w, single ? third : count_,
                      digit_[third] > one_digit && !(single && third == second));
        }
        return found;
    }

    BLOCKSHOP_INLINE void scatter(const T* values, unsigned lanes, T* const* to, int offset) {
        const int bytes = width_ * sizeof(T), stride = steps_.stride;
        T* const by_lane = by_lane_.data();
        columns_to_rows(values, width_, by_lane, stride);
        for (; lanes; lanes &= lanes - 1) {
            const int lane = std::countr_zero(lanes);
            copy_short(to[lane] + offset, by_lane + lane * stride, bytes);
            __builtin_prefetch(to[lane] + offset + 192 / sizeof(T), 1);
        }
    }

    // `least` becomes the least tails of each lane's class ahead of these suffixes, which begin with `kind`.
    void merge_all(int group, int kind, const Suffixes& after, V lane_class, T* least) {
        for (int k = 0; k < width_; ++k) store(least + k * L, splat(kHuge<T>));
        const T *setups = columns(group, kind), *work = columns(group, count_ + 1);
        int at = 0;
        for (; at + 4 < after.count; at += 6) merge<6>(setups, work, after, at, lane_class, least);
        if (at + 2 < after.count) {
            merge<4>(setups, work, after, at, lane_class, least);
        } else if (at < after.count) {
            merge<2>(setups, work, after, at, lane_class, least);
        }
    }

    template <int N>
    BLOCKSHOP_INLINE void merge(const T* setups, const T* work, const Suffixes& after, int at, V lane_class,
                                T* least) const {
        using Many = Pack<V, N>;
        const int m = m_;
        const auto which = pack<N>([&](int i) { return std::min(at + i, after.count - 1); });
        const auto rows = pack<N>([&](int i) { return after.row[which.part[i]]; });
        // A barred lane starts from the largest value, and so keeps it on every stage.
        const Many barred = pack<N>(
            [&](int i) { return V(lane_class == splat(T(after.barred[which.part[i]]))) & splat(kHuge<T>); });
        auto joined = [&](int k) {
            return pack<N>([&](int i) { return add(splat(rows.part[i][k]), load(setups + k * L)); });
        };
        auto own = [&](int k) { return pack<N>([&](int) { return load(work + k * L); }); };
        Many front;
        auto lower = [&](int k, Many times) {
            V lowest = load(least + k * L);
            for (int i = 0; i < N; ++i) lowest = vmin(lowest, times.part[i]);
            store(least + k * L, lowest);
            front = times;
        };
        tail_step<Many>(m, blocks_, joined, own, lower, barred);
        if (width_ > m) lower(m, vmax(joined(m), add(front, own(m))));
    }

    const TailTable<T>& table_;
    const TableShape& shape_;
    const Steps<T>& steps_;
    const Blocks blocks_;
    const int m_, width_, count_, low_, span_;
    std::vector<int> ahead_, behind_;  // The classes that can precede the block's sets, and those in all.
    int lanes_ = 0, presents_ = 0;
    int digit_[Classes::kMost] = {}, present_[Classes::kMost] = {};
    std::vector<T> least_, overall_, by_lane_, columns_, aside_;
    struct {
        const T *from, *to;
    } moved_[Classes::kMost] = {};  // [class]: where its rows were set aside
};

template <class T, class Blocks>
void fill(const Line& line, Blocks blocks, const TailTable<T>& table, Budget& budget) {
    const Steps<T> steps(line, table, budget);
    std::vector<Filler<T, Blocks>> fillers(budget.threads(), {line, blocks, table, steps});
    table.shape.for_each_block(
        budget, [&](std::size_t set, int worker) { fillers[worker].fill_block(set); }, !table.keeps_rows);
}

}  // namespace

template <class T>
TailTable<T>::TailTable(const Line& line, const TableShape& of, std::vector<Time> penalties, bool with_rows,
                        Budget& budget)
    : shape(of),
      width(components(line)),
      keeps_rows(with_rows),
      penalty(std::move(penalties)),
      layout(shape, with_rows, budget),
      summaries_(budget, std::size_t(of.entries) * width),
      rows_(budget, layout.size() * width) {
    with_blocks<T>(line, [&](auto blocks) { fill(line, blocks, *this, budget); });
    if (!keeps_rows) rows_ = {};
}

template class TailTable<Short>;
template class TailTable<std::int32_t>;
template class TailTable<std::int64_t>;

}  // namespace blockshop
