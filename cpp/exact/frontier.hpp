// Of some vectors, keeps those that no other is at or below in every component.
#pragma once

#include <bit>

#include "core/budget.hpp"
#include "core/simd.hpp"

namespace blockshop {

// Vectors is the number of SIMD vectors in a row, or 0 if only known at run time.
template <class T, int Vectors = 0>
class Frontier {
  public:
    Frontier(int width, Budget& budget) : width_(width), stride_(padded<T>(width)), budget_(budget) {}

    void reserve(std::size_t rows) {
        rows_.resize(rows * stride());
        kept_.resize((rows + 2 * L) * width_);
        ranked_.resize(rows);
    }

    // The caller fills a row's first `width` entries, and gives their sum.
    T* row(int at) { return &rows_[std::size_t(at) * stride()]; }
    static bool needs_ranks(int count) { return count > kFew; }
    // The sums only set the order of the comparisons, so rounding them at worst keeps a row too many.
    void rank(int at, std::int64_t sum) {
        ranked_[at] = std::uint64_t(std::bit_cast<std::uint32_t>(float(sum))) << 32 | at;
    }

    // Calls `emit(row, true)` for each row that stays, and perhaps `emit(row, false)` for others.
    template <class Emit>
    BLOCKSHOP_INLINE void filter(int count, Emit emit) {
        if (count <= kFew) return filter_few(count, emit);
        filter_many(count, emit);
    }

  private:
    static constexpr int L = kLanes<T>;
    // Up to this many rows are compared all with all, which has no branches to miss.
    static constexpr int kFew = 6;

    int stride() const { return Vectors ? Vectors * L : stride_; }

    bool no_higher(int a, int b) {
        Vec<T> over{};
        for (int k = 0; k < stride(); k += L) over |= excess(load(row(a) + k), load(row(b) + k));
        return all_zero(over);
    }

    // Of equal rows, the first stays.
    template <class Emit>
    void filter_few(int count, Emit emit) {
        unsigned dropped = 0;
        for (int b = 1; b < count; ++b) {
            for (int a = 0; a < b; ++a) {
                const bool first_wins = no_higher(a, b);
                dropped |= unsigned(first_wins) << b | unsigned(!first_wins & no_higher(b, a)) << a;
            }
        }
        for (int at = 0; at < count; ++at) emit(at, !(dropped >> at & 1));
    }

    // By rising sum, a row can be dominated only by one that is already kept. Those lie one to a lane.
    template <class Emit>
    void filter_many(int count, Emit emit) {
        std::sort(ranked_.begin(), ranked_.begin() + count);
        const int m = width_;

        int kept = 0;
        for (int rank = 0; rank < count; ++rank) {
            if (rank % 256 == 255) budget_.check();
            const int at = int(std::uint32_t(ranked_[rank]));
            const T* values = row(at);
            bool dominated = false;
            for (int first = 0; first < kept && !dominated; first += 2 * L) {
                const T* rivals = &kept_[std::size_t(first) * m];
                Vec<T> higher{}, higher_too{};
#pragma GCC unroll 2
                for (int k = 0; k < m; ++k, rivals += 2 * L) {
                    const Vec<T> value = splat(values[k]);
                    higher |= excess(load(rivals), value);
                    higher_too |= excess(load(rivals + L), value);
                }
                dominated = byte_bits((higher == Vec<T>{}) | (higher_too == Vec<T>{})) != 0;
            }
            if (dominated) continue;
            const int lane = kept++ % (2 * L);
            T* column = &kept_[std::size_t(kept - 1 - lane) * m + lane];
            if (lane == 0) std::fill_n(column, 2 * L, std::numeric_limits<T>::max());
            for (int k = 0; k < m; ++k) column[k * 2 * L] = values[k];
            emit(at, true);
        }
    }

    const int width_, stride_;
    Budget& budget_;
    std::vector<T> rows_, kept_;
    std::vector<std::uint64_t> ranked_;
};

}  // namespace blockshop
