// The least time between the departures of the first and the last of three or four jobs in a row.
#pragma once

#include "bounds/scale.hpp"
#include "bounds/sinkhorn.hpp"

namespace blockshop {

class LongDelays {
  public:
    // Job number n is the dummy, whose arcs are left at 0. No time is above `top`.
    LongDelays(const Line& line, const std::vector<int>& stages, Scale scale, std::int32_t top,
               Budget& budget);

    static std::size_t count_links(const Line& line) {
        return std::size_t(line.n + 1) * (line.m + kMoves) * kMoves * sinkhorn::row_width(line.n);
    }

    // Writes the costs of `MeanDelays` at depth 2 or 3: the mean over the stages, for each step of the arc.
    void fill(int depth, float* costs) const;

  private:
    // A path that returns to its stage within three steps moves, in each, from one stage up to two down.
    static constexpr int kUp = 1, kDown = 2, kMoves = kUp + 1 + kDown;

    // [stage][move][last job]: from the second job's leaving stage + move to the last one's leaving the
    // stage.
    std::vector<std::int32_t> onward(std::span<const int> middle) const;
    void fill_rows(std::span<const int> middle, float* costs, std::size_t stride) const;
    void fill_links(int job, Scale scale);
    // For each next job, the least time from `job` leaving the stage to the next one leaving stage + move.
    std::int32_t* links(int job, int stage, int move) const {
        return &links_[((std::size_t(job) * (line_.m + kMoves) + stage + kDown) * kMoves + move + kUp) *
                       width_];
    }

    const Line& line_;
    const std::vector<int>& stages_;
    Budget& budget_;
    const int dummy_, width_;
    const std::int32_t top_;
    Buffer<std::int32_t> links_;  // With stages past both ends of the line, which have no links.
};

}  // namespace blockshop
