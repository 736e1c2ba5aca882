// The least time between the departures of the first and the last of four jobs in a row, for `MeanDelays`.
#pragma once

#include "bounds/scale.hpp"
#include "core/budget.hpp"

namespace blockshop {

class LongDelays {
  public:
    // Job number n is the gate, whose arcs are left at 0. No time is above `top`.
    LongDelays(const Line& line, const std::vector<int>& stages, Scale scale, std::int32_t top,
               Budget& budget);

    // Writes the mean over the stages, for each of the three steps, to `costs[first][second][last]`.
    void fill(int third, float* costs) const;

  private:
    // A path that returns to its stage within three steps moves, in each, from one stage up to two down.
    static constexpr int kUp = 1, kDown = 2, kMoves = kUp + 1 + kDown;

    void fill_links(int job, Scale scale);
    // For each next job, the least time from `job` leaving the stage to its leaving the stage `move` further
    // on.
    std::int32_t* links(int job, int stage, int move) const {
        return &links_[((std::size_t(job) * (line_.m + kMoves) + stage + kDown) * kMoves + move + kUp) *
                       width_];
    }

    const Line& line_;
    const std::vector<int>& stages_;
    Budget& budget_;
    const int gate_, width_;
    const std::int32_t top_;
    Buffer<std::int32_t> links_;  // With stages past both ends of the line, which have no links.
};

}  // namespace blockshop
