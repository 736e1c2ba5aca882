// Where a table of tails keeps its rows.
//
// The rows are some twenty times the size of the summaries, and a search that has none takes less than twice
// as long. So a large table holds them only while it is filled. That goes by rising numbers of loose jobs,
// and each number writes over the rows of the one before.
#pragma once

#include <bit>

#include "exact/table_shape.hpp"

namespace blockshop {

class RowLayout {
  public:
    RowLayout(const TableShape& shape, bool kept, Budget& budget)
        : shape_(shape),
          ones_below_(budget, (std::size_t(1) << shape.bits) + 1),
          page_(budget, std::size_t(shape.sets) >> shape.bits) {
        for (std::size_t x = 1; x < ones_below_.size(); ++x)
            ones_below_[x] = ones_below_[x - 1] + std::popcount(x - 1);
        for (std::size_t digits = 0; digits < page_.size(); ++digits)
            page_[digits] = kept ? digits : digits / (shape.loose_jobs + 1);
        for (int c = 0; c < shape.classes.count(); ++c)
            offset_.push_back(offset_.back() + std::size_t(rows_of(shape, kept, c)));
    }

    // Forecasts of `size()`, and of the layout's own bytes.
    static double rows(const TableShape& shape, bool kept) {
        double rows = 0;
        for (int c = 0; c < shape.classes.count(); ++c) rows += rows_of(shape, kept, c);
        return rows;
    }
    static double bytes(const TableShape& shape) {
        return (std::ldexp(1.0, shape.bits) + std::ldexp(shape.sets, -shape.bits)) * sizeof(std::size_t);
    }

    std::size_t size() const { return offset_.back(); }

    // The rows of a loose class for `count` sets from `rest` on, which differ only in their bits.
    std::size_t span(std::size_t rest, std::size_t count) const {
        const std::size_t within = rest & ((std::size_t(1) << shape_.bits) - 1);
        return ones_below_[within + count] - ones_below_[within] +
               count * (shape_.classes.count() - shape_.bits);
    }

    // The first row for a job of class c ahead of the set `rest`.
    std::size_t first(int c, std::size_t rest) const {
        const int bits = shape_.bits - (c < shape_.bits), others = shape_.classes.count() - shape_.bits;
        const std::size_t rank = shape_.rank(c, rest), low = std::size_t(1) << bits;
        const std::size_t page = page_[rank >> bits], within = rank & (low - 1);
        return offset_[c] + page * ones_below_[low] + ones_below_[within] + (page * low + within) * others;
    }

  private:
    static double rows_of(const TableShape& shape, bool kept, int c) {
        const int bits = shape.bits - (c < shape.bits);
        const double one_count = std::ldexp(shape.sets / (shape.loose_jobs + 1), bits - shape.bits);
        const double entries = kept ? shape.entries_of(c) : one_count;
        return entries * (bits / 2.0 + shape.classes.count() - shape.bits) + TableShape::kMargin;
    }

    const TableShape& shape_;
    Buffer<std::size_t> ones_below_;  // [x]: the set bits in all numbers below x
    // [a set's digits]: a page holds the rows of the sets that differ only in their bits.
    Buffer<std::size_t> page_;
    std::vector<std::size_t> offset_{0};  // [class]
};

}  // namespace blockshop
