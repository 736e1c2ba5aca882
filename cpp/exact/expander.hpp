// Extends prefixes by one job: bounds each child against the tail table, and drops the dominated ones.
//
// Of two prefixes with the same jobs and the same last class, one that leaves no stage later is at least as
// good in every completion. All rivals for (set, last) have their parents in one set, so sets are
// independent.
#pragma once

#include <bit>

#include "exact/layer.hpp"
#include "exact/tail_table.hpp"

namespace blockshop {

// The line by class, each row padded with zeros to whole vectors.
template <class T>
struct ClassRows {
    const int count, stride;
    Buffer<T> setups;  // [to][from, or count for the start][stage]
    Buffer<T> work;    // [class][stage]
    std::vector<T> release;

    ClassRows(const Line& line, const Classes& classes, Budget& budget)
        : count(classes.count()),
          stride(padded<T>(line.m)),
          setups(budget, std::size_t(count) * (count + 1) * stride),
          work(budget, std::size_t(count) * stride) {
        for (int c = 0; c < count; ++c) {
            const int job = classes.members[c].front();
            release.push_back(clipped<T>(line.release[job]));
            for (int k = 0; k < line.m; ++k) {
                work[c * stride + k] = clipped<T>(line.work(job)[k]);
                for (int from = 0; from <= count; ++from)
                    setups[(std::size_t(c) * (count + 1) + from) * stride + k] =
                        clipped<T>(classes.setup(line, from, c, k));
            }
        }
    }
};

// What holds for all children in one layer.
struct Extension {
    Time limit;       // The largest makespan that is still sought.
    Key low, high;    // Only children with keys in [low, high) belong to the piece.
    int trail_shift;  // Where the child's class goes in the trail; negative once that is full.
};

// One worker's scratch space. Vectors is the number of vectors in a row, or 0 if only known at run time.
template <class T, int Vectors>
class alignas(64) Expander {
  public:
    Expander(const Line& line, const ClassRows<T>& rows, const TailTable<T>& table, Budget& budget)
        : line_(line),
          rows_(rows),
          table_(table),
          classes_(table.shape.classes),
          budget_(budget),
          record_bytes_(Record::size(line.m * sizeof(T))),
          all_block_(line.all_block()),
          out_(rows.count),
          used_(rows.count),
          real_(rows.stride),
          room_(rows.stride) {
        std::fill_n(real_.begin(), line.m, T(-1));
    }

    // Extends the parents with keys in [from, to), and returns how many children were bounded.
    std::uint64_t extend(const Layer& parents, Key from, Key to, const Extension& extension, Layer& children,
                         int worker, std::vector<Run>& runs) {
        const int streams = rows_.count + 1;
        Layer::Cursor cursor[Classes::kMost + 1];
        Key head[Classes::kMost + 1];
        Set sets[2];
        Set *set = sets, *next = sets + 1;
        set->key = Layer::kEnd;
        for (int s = 0; s < streams; ++s)
            set->key = std::min(set->key, head[s] = parents.seek(s, from, cursor[s]));
        if (set->key < to) look_up(*set, extension);
        std::uint64_t bounded = 0;
        for (; set->key < to; std::swap(set, next)) {
            std::uint64_t here = 0;
            for (int s = 0; s < streams; ++s) here |= std::uint64_t(head[s] == set->key) << s;
            parents_ = 0;
            for (; here; here &= here - 1) {
                const int s = std::countr_zero(here);
                do {
                    unpack(cursor[s].record, s);
                } while ((head[s] = cursor[s].next(record_bytes_)) == set->key);
            }
            // The next set's tails are fetched from memory while this one is worked on.
            next->key = *std::min_element(head, head + streams);
            if (next->key < to) look_up(*next, extension);
            extend_set(*set, extension);
            bounded += std::uint64_t(parents_) * set->children;
        }
        for (int c = 0; c < rows_.count; ++c)
            children.write(worker, c, out_[c].data(), std::exchange(used_[c], 0) / record_bytes_, runs);
        return bounded;
    }

  private:
    static constexpr int L = kLanes<T>;
    // Up to this many rivals are compared all with all, which has no branches to miss.
    static constexpr int kFew = 6;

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
        set.index = index, set.classes = count, set.children = 0;
        for (int i = 0; i < count; ++i) {
            const int c = set.present[i];
            const Key key = set.key - classes_.unit(c);
            const T* tails = table_.summary(c, index - shape.stride[c]);
            __builtin_prefetch(tails);
            __builtin_prefetch(tails + stride() - 1);
            set.child[set.children] = c;
            set.tails[set.children] = tails;
            set.children += key >= extension.low && key < extension.high;
        }
    }

    void unpack(const char* record, int last) {
        if (parents_ == int(last_.size())) {
            const std::size_t size = 2 * last_.size() + 64;
            last_.resize(size), trail_.resize(size), passed_.resize(size * rows_.count + 1),
                ranked_.resize(size);
            left_.resize(size * stride()), leaves_.resize(size * stride()),
                kept_.resize((size + 2 * L) * line_.m);
        }
        for (int k = 0; k < stride(); k += L) {
            const auto times = Record::read<Vec<T>>(record + Record::kHeader + k * sizeof(T));
            store(&left_[std::size_t(parents_) * stride() + k], times & load(&real_[k]));
        }
        last_[parents_] = last * stride();
        trail_[parents_++] = Record::trail(record);
    }

    const T* setups_to(int c) const { return &rows_.setups[std::size_t(c) * (rows_.count + 1) * stride()]; }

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
        const T limit = T(extension.limit + set.allowance);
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
            const T *setups = setups_to(c), *left = left_.data();
            if (!leave_room([&](int k) { return load(set.tails[i] + k); }, limit, room)) continue;
            for (int p = 0; p < parents; ++p, left += n) {
                passed[count] = p;
                count += within([&](int k) { return add(load(left + k), load(setups + last[p] + k)); }, room);
            }
            child[hopeful] = c, end[hopeful] = count;
            hopeful += count > before;
        }
        for (int i = 0; i < hopeful; ++i) {
            rows[i] = table_.rows(child[i], set.index - table_.shape.stride[child[i]]);
            prefetch(rows[i], (set.ones + rows_.count - table_.shape.bits) * w * sizeof(T));
        }
        for (int i = 0, begin = 0; i < hopeful; begin = end[i++]) {
            const bool ends = set.key == classes_.unit(child[i]);
            count =
                ends ? end[i] - begin : refine(set, child[i], rows[i], limit, passed + begin, end[i] - begin);
            if (count > 0) extend_by(set, child[i], extension, passed + begin, count);
        }
    }

    // Keeps the parents for which some second job, among those really left, meets the limit too.
    int refine(const Set& set, int c, const T* rows, T limit, int* passed, int count) {
        const int w = table_.width, m = line_.m, bits = table_.shape.bits, ones = set.ones - (c < bits);
        const T* seconds[Classes::kMost + 1];
        int kinds = 0;
        auto consider = [&](const T* row, bool left) {
            seconds[kinds] = row, kinds += left && (w == m || row[m] <= limit);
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
            const T *left = &left_[std::size_t(p) * stride()], *setup = setups_to(c) + last_[p];
            leave_room([&](int k) { return add(load(left + k), load(setup + k)); }, limit, room);
            bool any = false;
            for (int i = 0; i < kinds; ++i) any |= within([&](int k) { return load(seconds[i] + k); }, room);
            passed[kept] = p;
            kept += any;
        }
        return kept;
    }

    void extend_by(const Set& set, int c, const Extension& extension, const int* passed, int count) {
        const int n = stride();
        all_block_ ? advance(c, passed, count, AllBlock()) : advance(c, passed, count, line_.blocks.data());
        const std::size_t need = used_[c] + std::size_t(count) * record_bytes_ + n * sizeof(T);
        if (out_[c].size() < need) out_[c].resize(need * 3 / 2);
        char* out = &out_[c][used_[c]];
        const Key key = set.key - classes_.unit(c);
        const std::uint32_t mark = extension.trail_shift < 0 ? 0 : std::uint32_t(c) << extension.trail_shift;
        auto emit = [&, bytes = record_bytes_](int child, bool keep) {
            Record::label(out, key, trail_[passed[child]] | mark);
            std::memcpy(out + Record::kHeader, leaves(child), n * sizeof(T));
            out += keep * bytes;
        };
        count <= kFew ? filter_few(count, emit) : filter_many(count, emit);
        used_[c] = out - out_[c].data();
    }

    T* leaves(int child) { return &leaves_[std::size_t(child) * stride()]; }

    // A child that passed its bound has all its times below the limit, so plain sums cannot overflow.
    template <class Blocks>
    void advance(int c, const int* passed, int count, Blocks blocks) {
        const T* work = &rows_.work[c * stride()];
        const int m = line_.m;
        for (int child = 0; child < count; ++child) {
            const T* left = &left_[std::size_t(passed[child]) * stride()];
            const T* setup = setups_to(c) + last_[passed[child]];
            T* out = leaves(child);
            std::uint64_t sum = 0;
            step<Time>(
                m, blocks, rows_.release[c], [&](int k) { return Time(left[k]) + setup[k]; },
                [&](int k) { return work[k]; }, [&](int k, Time t) { out[k] = T(t), sum += t; });
            ranked_[child] = {sum, child};
        }
    }

    bool no_later(int a, int b) {
        return within([&](int k) { return load(leaves(a) + k); }, leaves(b));
    }

    // Of equal children, the first stays.
    template <class Emit>
    void filter_few(int count, Emit emit) {
        unsigned dropped = 0;
        for (int b = 1; b < count; ++b) {
            for (int a = 0; a < b; ++a) {
                const bool first_wins = no_later(a, b);
                dropped |= unsigned(first_wins) << b | unsigned(!first_wins & no_later(b, a)) << a;
            }
        }
        for (int child = 0; child < count; ++child) emit(child, !(dropped >> child & 1));
    }

    // By rising sum, a child can be dominated only by one that is already kept. Those lie one to a lane.
    template <class Emit>
    void filter_many(int count, Emit emit) {
        std::sort(ranked_.begin(), ranked_.begin() + count);
        const int m = line_.m;
        int kept = 0;
        for (int rank = 0; rank < count; ++rank) {
            if (rank % 256 == 255) budget_.check();
            const int child = ranked_[rank].second;
            const T* times = leaves(child);
            bool dominated = false;
            for (int first = 0; first < kept && !dominated; first += 2 * L) {
                const T* rivals = &kept_[std::size_t(first) * m];
                Vec<T> later{}, later_too{};
#pragma GCC unroll 2
                for (int k = 0; k < m; ++k, rivals += 2 * L) {
                    const Vec<T> time = splat(times[k]);
                    later |= excess(load(rivals), time), later_too |= excess(load(rivals + L), time);
                }
                dominated = byte_bits((later == Vec<T>{}) | (later_too == Vec<T>{})) != 0;
            }
            if (dominated) continue;
            const int lane = kept++ % (2 * L);
            T* column = &kept_[std::size_t(kept - 1 - lane) * m + lane];
            if (lane == 0) store(column, splat(kHuge<T>)), store(column + L, splat(kHuge<T>));
            for (int k = 0; k < m; ++k) column[k * 2 * L] = times[k];
            emit(child, true);
        }
    }

    const Line& line_;
    const ClassRows<T>& rows_;
    const TailTable<T>& table_;
    const Classes& classes_;
    Budget& budget_;
    const int record_bytes_;
    const bool all_block_;
    std::vector<std::vector<char>> out_;  // [class]: the children made so far
    std::vector<std::size_t> used_;
    std::vector<T> real_;  // All bits set in the lanes that are stages.

    std::vector<T> room_;
    int parents_ = 0;
    std::vector<T> left_, leaves_, kept_;
    std::vector<int> last_, passed_;
    std::vector<std::uint32_t> trail_;
    std::vector<std::pair<std::uint64_t, int>> ranked_;
};

}  // namespace blockshop
