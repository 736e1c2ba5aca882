// Times in the unit of a bound's tables: made finer or coarser, so that they fill the range of a narrow type.
#pragma once

#include "core/line.hpp"

namespace blockshop {

class Scale {
  public:
    // Times up to `range` come to at most `top`.
    Scale(Time range, Time top)
        : up_(std::max<Time>(1, top / std::max<Time>(1, range))),
          down_(std::max<Time>(1, (range + top - 1) / top)) {}

    // Rounded down, and no more than `most`, so that a bound on scaled times holds for the real ones.
    Time operator()(Time time, Time most) const {
        return std::min(most, down_ > 1 ? time / down_ : std::min(time, most) * up_);
    }
    double factor() const { return double(up_) / double(down_); }
    // The least whole number of ticks that a scaled bound allows.
    Time bound_in_ticks(Time scaled) const { return (std::max<Time>(0, scaled) * down_ + up_ - 1) / up_; }

  private:
    Time up_, down_;  // One of them is 1.
};

}  // namespace blockshop
