// How a table of tails is filled: a block of sets at a time, with a vector of jobs in front of each.
#pragma once

#include "core/transpose.hpp"
#include "subsets/tails.hpp"

namespace blockshop::subsets {

// One thread's part in filling the table. Each lane is a class that may go ahead of the set at hand.
class alignas(64) Filler {
  public:
    Filler(Tails& table, int low, Arena<Short>& arena, Budget& budget)
        : table_(table),
          line_(table.line),
          sets_(table.sets_),
          arena_(arena),
          low_(low),
          span_(tiled<Short>(line_.width + 1) * L),
          columns_(budget, std::size_t(padded<Short>(sets_.count()) / L) * kinds() * span_),
          starts_(budget, span_),
          least_(budget, span_),
          by_lane_(budget, span_),
          zeros_(budget, line_.width) {}

    double work = 0;

    // Returns the classes that have an entry in any row of the block.
    Mask fill_block(std::size_t base) {
        const Key high = sets_.key(base);
        pack_lanes(high);
        Mask used = 0;
        const std::size_t end = base + table_.strides_[low_];
        for (std::size_t index = base; index < end; ++index) {
            if (index + kRowsAhead < end)
                for_each_class(sets_.present(high), [&](int c) {
                    const Short* tails = table_.entry(c, index + kRowsAhead - table_.strides_[c]);
                    if (tails) prefetch(tails, line_.width * sizeof(Short));
                });
            used |= fill_row(index);
        }
        work += kSetWork * double(table_.strides_[low_]);
        return used;
    }

  private:
    using V = Vec<Short>;
    static constexpr int L = kLanes<Short>;
    // The entries that a row reads are asked for so many rows before.
    static constexpr std::size_t kRowsAhead = 3;

    static BLOCKSHOP_INLINE V less(V time, V allowance) {
#if defined(__SSE2__)
        return excess(time, allowance);
#else
        return vmax(time, allowance) - allowance;
#endif
    }

    struct Suffix {
        int first;
        const Short* tails;
    };

    int kinds() const { return ShortLine::setups_to(sets_.count()) + 1; }
    Short* column(int group, int kind) { return &columns_[(std::size_t(group) * kinds() + kind) * span_]; }

    void pack_lanes(Key high) {
        const Mask low = (Mask(1) << low_) - 1;
        lanes_.clear();
        for_each_class(sets_.present(sets_.all - high) & line_.classes, [&](int c) { lanes_.push_back(c); });
        lanes_.resize(padded<Short>(int(lanes_.size())), sets_.count());
        for (std::size_t first = 0; first < lanes_.size(); first += L) {
            auto gather = [&](int kind) {
                rows_to_columns<Short>([&](int lane) { return line_.row(kind, lanes_[first + lane]); },
                                       line_.width, column(int(first / L), kind));
            };
            for (int kind = 0; kind < ShortLine::kRows; ++kind) gather(kind);
            for_each_class(sets_.present(high) | low, [&](int c) { gather(ShortLine::setups_to(c)); });
        }
    }

    Mask fill_row(std::size_t index) {
        const Key set = sets_.key(index);
        const Mask present = sets_.present(set);
        const int size = line_.width + 1;
        Suffix suffixes[Tails::kMostClasses];
        int count = 0;
        Short alone = kHuge<Short>;
        for_each_class(present, [&](int c) {
            const Short* tails = table_.entry(c, index - table_.strides_[c]);
            if (!tails) return;
            suffixes[count++] = {c, tails};
            alone = std::min(alone, tails[line_.width]);
        });
        if (set == 0) suffixes[count++] = {sets_.count(), zeros_.data()};
        if (count == 0) return 0;

        const Mask wanted = sets_.present(sets_.all - set) & line_.classes & sets_.may_precede(present);
        Short* const entries = arena_.reserve(lanes_.size() * size + line_.stride);
        Short* next = entries;
        Mask kept = 0;
        for (std::size_t first = 0; first < lanes_.size() && wanted >> lanes_[first]; first += L) {
            std::uint32_t fitting = merge(int(first / L), {suffixes, std::size_t(count)});
            if (fitting) columns_to_rows(least_.data(), size, by_lane_.data(), span_ / L);
            for (; fitting; fitting &= fitting - 1) {
                const int lane = std::countr_zero(fitting) / 2, c = lanes_[first + lane];
                if (!(wanted >> c & 1)) continue;
                copy_short(next, &by_lane_[lane * (span_ / L)], size * sizeof(Short));
                next += size;
                kept |= Mask(1) << c;
            }
        }
        arena_.keep(next - entries);
        table_.rows_[index] = {entries, std::uint32_t(kept), alone, alone <= line_.horizon};
        return kept;
    }

    // Leaves the entries of a group of lanes in `least_`. Returns bit 2 * lane for those within the horizon.
    std::uint32_t merge(int group, std::span<const Suffix> suffixes) {
        Short* const least = least_.data();
        for (int k = 0; k < line_.width; ++k) store(least + k * L, splat(kHuge<Short>));
        for (const Suffix& suffix : suffixes) put_before(group, suffix);
        work += kMirrorWork * double(line_.width * (suffixes.size() + 2));

        const Short* ready = column(group, ShortLine::kFirstReady);
        V longest{}, alone{};
        for (int k = 0; k < line_.width; ++k) {
            longest = vmax(longest, load(least + k * L));
            alone = vmax(alone, joined(load(ready + k * L), load(least + k * L)));
        }
        store(least + line_.width * L, alone);
        return at_most(longest, splat(line_.horizon)) & 0x55555555u;
    }

    // The mirror image of the step, as `Placer::put_before` has it, but for a vector of jobs. Each value is
    // the longest time from some moment of the job to the end of all.
    BLOCKSHOP_INLINE void put_before(int group, const Suffix& suffix) {
        const int m = line_.m, span = span_;
        const Short *const columns = column(group, 0), *const after = suffix.tails;
        Short *const least = least_.data(), *const starts = starts_.data();
        const ShortLine::Queue* const queues = line_.queues.data();
        auto of = [&](int kind, int k) { return load(columns + kind * span + k * L); };
        auto lower = [&](int k, V tail) { store(least + k * L, vmin(load(least + k * L), tail)); };
        auto next_job = [&](int k) {
            return add(of(ShortLine::setups_to(suffix.first), k), splat(after[k]));
        };

        V departure{}, set_off{}, start{};  // At the machine before.
        for (int k = 0; k < m; ++k) {
            V leaves = vmax(less(next_job(k), of(ShortLine::kSkips, k)),
                            less(departure, of(ShortLine::kLeftTogether, k)));
            if (k == m - 1) leaves = vmax(leaves, of(ShortLine::kAfterDeadline, 0));
            const V end = vmax(leaves, less(departure, of(ShortLine::kHeldToEnd, k)));
            start = vmax(vmax(add(end, of(ShortLine::kWork, k)), less(set_off, of(ShortLine::kSetsOff, k))),
                         less(start, of(ShortLine::kMostLag, k)));
            store(starts + k * L, start);
            departure = set_off = leaves;
            if (const auto [front, places] = queues[k]; places) {
                for (int place = front; place < front + places; ++place) {
                    lower(place, set_off);
                    set_off = splat(after[place]);
                }
            }
        }
        V onward{};
        for (int k = m - 1; k >= 0; --k) {
            start = vmax(load(starts + k * L), onward);
            lower(k, vmax(less(start, of(ShortLine::kSkips, k)), next_job(k)));
            onward = add(start, of(ShortLine::kLeastLag, k));
        }
        if (const int k = line_.width - 1; line_.has_releases)
            lower(k, vmax(splat(after[k]), add(start, of(ShortLine::kWork, k))));
    }

    Tails& table_;
    const ShortLine& line_;
    const JobSets& sets_;
    Arena<Short>& arena_;
    const int low_;   // The classes that vary within a block.
    const int span_;  // A vector for each component.
    std::vector<int> lanes_;
    Buffer<Short> columns_, starts_, least_, by_lane_, zeros_;
};

}  // namespace blockshop::subsets
