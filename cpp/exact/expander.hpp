// Extends prefixes by one job: bounds each child against the tail table, and drops the dominated ones.
//
// Of two prefixes with the same jobs and the same last class, one that leaves no stage later is at least as
// good in every completion. All rivals for (set, last) have their parents in one set, so sets are
// independent. Under calendars, records hold the real departures, and are bounded in the relaxed line's time.
#pragma once

#include <bit>
#include <numeric>

#include "core/transpose.hpp"
#include "exact/children.hpp"
#include "exact/class_rows.hpp"
#include "exact/frontier.hpp"
#include "exact/prover.hpp"
#include "exact/tail_table.hpp"

namespace blockshop {

// One worker's scratch space. Vectors is the number of vectors in a row, or 0 if only known at run time.
template <class T, int Vectors>
class alignas(64) Expander {
  public:
    Expander(const Line& line, Relaxation relaxed, const ClassRows<T>& rows, const TailTable<T>& table,
             Budget& budget)
        : line_(line),
          relaxed_(relaxed),
          rows_(rows),
          table_(table),
          classes_(table.shape.classes),
          record_bytes_(Record::size(line.m * sizeof(T))),
          made_(rows.count, record_bytes_),
          frontier_(line.m, budget),
          real_(rows.stride),
          blocks_(rows.stride),
          room_(rows.stride),
          times_(line.m) {
        std::fill_n(real_.begin(), line.m, T(-1));
        for (int k = 0; k + 1 < line.m; ++k) blocks_[k] = line.blocks[k] ? T(-1) : 0;
    }

    // Extends the parents with keys in [from, to), and returns how many children were bounded.
    std::uint64_t extend(const Layer& parents, Key from, Key to, const Extension& extension, Layer& children,
                         int worker, std::vector<Run>& runs) {
        std::uint64_t bounded = 0;
        for_each_set<Set>(
            parents, rows_.count + 1, record_bytes_, from, to, [&](Set& set) { look_up(set, extension); },
            [&](const char* record, int last) { unpack(record, last); },
            [&](const Set& set) {
                extend_set(set, extension);
                bounded += std::uint64_t(std::exchange(parents_, 0)) * set.children;
            });
        made_.move_to(children, worker, runs);
        return bounded;
    }

  private:
    static constexpr int L = kLanes<T>;

    struct Set {
        Key key;
        Time allowance;  // The penalties of the loose jobs that are left.
        std::size_t index;
        int ones, classes, children;
        int present[Classes::kMost];  // The classes that are left, the first `ones` of them tracked by a bit.
        int child[Classes::kMost];
        const T* tails[Classes::kMost];
    };

    int stride() const { return Vectors ? Vectors * L : rows_.stride; }

    void look_up(Set& set, const Extension& extension) const {
        const TableShape& shape = table_.shape;
        const Key bits = set.key & ((Key(1) << shape.bits) - 1);
        std::size_t index = bits;
        int count = 0;
        set.allowance = 0;
        for (Key rest = bits; rest; rest &= rest - 1) set.present[count++] = std::countr_zero(rest);
        set.ones = count;
        for (int c = shape.bits; c < rows_.count; ++c) {
            const int left = classes_.left(set.key, c);
            index += left * shape.stride[c];
            set.allowance += left * table_.penalty[c];
            set.present[count] = c;
            count += left > 0;
        }
        set.index = index;
        set.classes = count;
        set.children = 0;
        for (int i = 0; i < count; ++i) {
            const int c = set.present[i];
            const Key key = set.key - classes_.unit(c);
            const T* tails = table_.summary(c, index - shape.stride[c]);
            __builtin_prefetch(tails);
            __builtin_prefetch(tails + stride() - 1);
            set.child[set.children] = c;
            set.tails[set.children] = tails;
            set.children += extension.holds(key);
        }
    }

    void unpack(const char* record, int last) {
        if (parents_ == int(last_.size())) {
            const std::size_t size = 2 * last_.size() + 64;
            last_.resize(size);
            records_.resize(size);
            passed_.resize(size * rows_.count + 1);
            left_.resize(size * stride() + 1);
            frontier_.reserve(size);
        }
        for (int k = 0; k < stride(); k += L) {
            const auto times = Record::read<Vec<T>>(record + Record::kHeader + k * sizeof(T));
            store(&left_[std::size_t(parents_) * stride() + k], times & load(&real_[k]));
        }
        T* left = &left_[std::size_t(parents_) * stride()];
        for (int k = 0; relaxed_.clock && k < line_.m; ++k) left[k] = T(relaxed_.working_time(left[k]));
        last_[parents_] = last * stride();
        records_[parents_++] = record;
    }

    // What the limit leaves on each stage after `used`, with no limit in the lanes that are no stages. False
    // if `used` is past it already. The limit is below kHuge, so a sum that saturates is rightly too large.
    template <class Used>
    BLOCKSHOP_INLINE bool leave_room(Used used, T limit, T* room) const {
        Vec<T> over{};
        for (int k = 0; k < stride(); k += L) {
            const Vec<T> real = load(real_.data() + k), times = used(k) & real;
            over |= excess(times, splat(limit));
            store(room + k, (splat(limit) - times) | (~real & std::numeric_limits<T>::max()));
        }
        return all_zero(over);
    }

    template <class Times>
    BLOCKSHOP_INLINE bool within(Times times, const T* room) const {
        Vec<T> over{};
        for (int k = 0; k < stride(); k += L) over |= excess(times(k), load(room + k));
        return all_zero(over);
    }

    // First every child meets its summary. The rows of those that pass arrive while the others are tried.
    void extend_set(const Set& set, const Extension& extension) {
        const T limit = T(relaxed_.working_time(extension.limit) + set.allowance);
        const int n = stride(), parents = parents_, w = table_.width;
        const T* rows[Classes::kMost];
        int child[Classes::kMost], end[Classes::kMost], hopeful = 0, count = 0;
        const int* last = last_.data();
        int* passed = passed_.data();
        T in_registers[std::max(Vectors, 1) * L];
        T* const room = Vectors ? in_registers : room_.data();
        for (int i = 0; i < set.children; ++i) {
            if (w > line_.m && set.tails[i][line_.m] > limit) continue;
            const int c = set.child[i], before = count;
            const T *setups = rows_.setups_to(c), *left = left_.data();
            if (!leave_room([&](int k) { return load(set.tails[i] + k); }, limit, room)) continue;
            for (int p = 0; p < parents; ++p, left += n) {
                passed[count] = p;
                count += within([&](int k) { return add(load(left + k), load(setups + last[p] + k)); }, room);
            }
            child[hopeful] = c;
            end[hopeful] = count;
            hopeful += count > before;
        }
        for (int i = 0; i < hopeful && table_.keeps_rows; ++i) {
            rows[i] = table_.rows(child[i], set.index - table_.shape.stride[child[i]]);
            prefetch(rows[i], (set.ones + rows_.count - table_.shape.bits) * w * sizeof(T));
        }
        for (int i = 0, begin = 0; i < hopeful; begin = end[i++]) {
            count = end[i] - begin;
            if (table_.keeps_rows && set.key != classes_.unit(child[i]))
                count = refine(set, child[i], rows[i], limit, passed + begin, count);
            if (count > 0) extend_by(set, child[i], extension, passed + begin, count);
        }
    }

    // Keeps the parents for which some second job, among those really left, meets the limit too.
    int refine(const Set& set, int c, const T* rows, T limit, int* passed, int count) {
        const int w = table_.width, m = line_.m, bits = table_.shape.bits, ones = set.ones - (c < bits);
        const T* seconds[Classes::kMost + 1];
        int kinds = 0;
        auto consider = [&](const T* row, bool left) {
            seconds[kinds] = row;
            kinds += left && (w == m || row[m] <= limit);
        };
        for (int i = 0; i < ones; ++i) consider(rows + i * w, true);
        const bool again = classes_.left(set.key, c) > 1;
        for (int i = set.ones; i < set.classes; ++i)
            consider(rows + (ones + set.present[i] - bits) * w, again | (set.present[i] != c));
        T in_registers[std::max(Vectors, 1) * L];
        T* const room = Vectors ? in_registers : room_.data();
        int kept = 0;
        for (int at = 0; at < count; ++at) {
            const int p = passed[at];
            const T *left = &left_[std::size_t(p) * stride()], *setup = rows_.setups_to(c) + last_[p];
            leave_room([&](int k) { return add(load(left + k), load(setup + k)); }, limit, room);
            bool any = false;
            for (int i = 0; i < kinds; ++i) any |= within([&](int k) { return load(seconds[i] + k); }, room);
            passed[kept] = p;
            kept += any;
        }
        return kept;
    }

    void extend_by(const Set& set, int c, const Extension& extension, int* passed, int count) {
        const int n = stride();
        if (line_.calendars.empty()) {
            advance(c, passed, count);
        } else {
            count = advance_in_calendars(c, line_.objective.time_limit(extension.limit), passed, count);
        }
        using Sum = std::conditional_t<std::is_same_v<T, Short>, int, Time>;
        for (int child = 0; child < count && frontier_.needs_ranks(count); ++child)
            frontier_.rank(child, std::accumulate(frontier_.row(child), frontier_.row(child) + n, Sum(0)));
        char* out = made_.room(c, std::size_t(count) * record_bytes_ + n * sizeof(T));
        const Key key = set.key - classes_.unit(c);
        const std::uint32_t mark = extension.mark(c);
        auto emit = [&, bytes = record_bytes_](int child, bool keep) {
            Record::label(out, key, Record::trail(records_[passed[child]]) | mark);
            std::memcpy(out + Record::kHeader, frontier_.row(child), n * sizeof(T));
            out += keep * bytes;
        };
        frontier_.filter(count, emit);
        made_.filled(c, out);
    }

    // `step`, with the stages in the lanes. Each stage forces a finish: its ready time, plus the job's work
    // from there on. The job leaves a stage at the latest finish forced so far, less its later work. Where it
    // blocks, the next stage counts too. A child that passed its bound ends in the limit, so no sum
    // overflows.
    void advance(int c, const int* passed, int count) {
        const int n = stride();
        const T *work = &rows_.work[c * n], *later = &rows_.later[c * n];
        const T released = T(rows_.release[c] + work[0] + later[0]);
        for (int child = 0; child < count; ++child) {
            const T* left = &left_[std::size_t(passed[child]) * n];
            const T* setup = rows_.setups_to(c) + last_[passed[child]];
            T* out = frontier_.row(child);
            T so_far = released;
            for (int k = 0; k < n; k += L) {
                const Vec<T> rest = load(later + k);
                const Vec<T> own = load(left + k) + load(setup + k) + load(work + k) + rest;
                const Vec<T> next = (load(left + k + 1) + load(setup + k + 1) + rest) & load(&blocks_[k]);
                const Vec<T> finish = vmax(running_max<T>(vmax(own, next)), splat(so_far));
                store(out + k, finish - rest);
                so_far = finish[L - 1];
            }
        }
    }

    // Keeps the parents whose child finishes within the limit, and returns their number.
    int advance_in_calendars(int c, Time limit, int* passed, int count) {
        int kept = 0;
        for (int at = 0; at < count; ++at) {
            const int p = passed[kept] = passed[at];
            for (int k = 0; k < line_.m; ++k) times_[k] = Record::entry<T>(records_[p], k);
            line_.advance(classes_.before(last_[p] / stride()), times_.data(), classes_.after(c),
                          times_.data());
            std::copy(times_.begin(), times_.end(), frontier_.row(kept));
            kept += times_.back() <= limit;
        }
        return kept;
    }

    const Line& line_;
    const Relaxation relaxed_;
    const ClassRows<T>& rows_;
    const TailTable<T>& table_;
    const Classes& classes_;
    const int record_bytes_;
    Children made_;
    Frontier<T, Vectors> frontier_;
    std::vector<T> real_, blocks_;  // All bits set in the lanes that are stages, and in those that block.

    std::vector<T> room_;
    std::vector<Time> times_;
    int parents_ = 0;
    std::vector<T> left_;
    std::vector<int> last_, passed_;
    std::vector<const char*> records_;
};

}  // namespace blockshop
