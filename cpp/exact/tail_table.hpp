// Merged tails: for two jobs and the set of jobs after them, a vector below the tails of every such suffix.
//
// A row is the componentwise minimum, over the third job, of the tail step applied to the row that begins
// with the second and third. The step is monotone, so by induction a row is below every real suffix, and
// joins a prefix to a valid bound. Suffixes that begin with the same two jobs have like tails, so the minimum
// loses little. A summary, the minimum over the second job too, settles most children with one comparison.
//
// A relaxed suffix may use a loose job twice and another not at all. Against that, each use of a loose job
// costs its penalty, and the search allows for the penalties of the jobs that are really left.
// With release times a vector has one more component: the makespan that the suffix's releases force.
#pragma once

#include "core/budget.hpp"
#include "exact/row_layout.hpp"

namespace blockshop {

inline int components(const Line& line) { return line.m + line.has_release(); }

template <class T>
class TailTable {
  public:
    const TableShape shape;
    const int width;
    const bool keeps_rows;            // Once it is filled.
    const std::vector<Time> penalty;  // [class]; 0 unless it is loose
    const RowLayout layout;

    // Defined in tail_table.cpp, for each width.
    TailTable(const Line& line, const TableShape& of, std::vector<Time> penalties, bool with_rows,
              Budget& budget);

    // The summary for a job of class c ahead of the set `rest`.
    T* summary(int c, std::size_t rest) const {
        return &summaries_[(shape.offset[c] + shape.rank(c, rest)) * width];
    }

    // Its rows: one for each class in `rest` that has a bit, and then one for every class that has none,
    // which is valid only if `rest` has such a job.
    T* rows(int c, std::size_t rest) const { return &rows_[layout.first(c, rest) * width]; }

  private:
    Buffer<T> summaries_, rows_;
};

}  // namespace blockshop
