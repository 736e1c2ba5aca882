// One calendar for all machines, none of them unbroken, is only a change of clock: a walk runs in open time.
#pragma once

#include "core/calendar.hpp"

namespace blockshop {

// That calendar, or null.
inline const Calendar* shared_calendar(const std::vector<const Calendar*>& calendars) {
    for (const Calendar* calendar : calendars) {
        if (!calendar || calendar->unbroken) return nullptr;
        for (Time time = 0; time < kHuge<Time>; time = calendar->period(time).second)
            if (calendar->period(time) != calendars[0]->period(time)) return nullptr;
    }
    return calendars.empty() ? nullptr : calendars[0];
}

// Turns open time back into that of the wall clock. It goes on from the period that it read last.
//
// Work that misses a closing by one tick ends a whole night later, and a walk cannot cross such walls. So a
// closure may count only in part, until `ramp` ticks of open time after it. A ramp of 1 is exact.
class Clock {
  public:
    Clock(const Calendar* calendar, Time ramp)
        : calendar_(calendar), ramp_(ramp), per_tick_(1 / float(ramp)) {}

    // V is a time or a vector of them, and Number that of one lane.
    template <class Number, class V>
    BLOCKSHOP_INLINE V wall(V time) {
        if (!calendar_) return time;
        while (at_ && !all(time >= Number(period(at_ - 1).worked + ramp_))) --at_;
        while (all(time >= Number(period(at_).worked + ramp_))) ++at_;
        V wall = time + Number(period(at_).closed);
        for (std::size_t at = at_; !all(time <= Number(period(at).worked)); ++at) {
            const V past = vmin<V>(vmax<V>(time - Number(periods_[at].worked), V{}), V{} + Number(ramp_));
            const Time closed = period(at + 1).closed;
            wall += V(past * (float(closed - periods_[at].closed) * per_tick_));
        }
        return wall;
    }

    // The same for a time that is on the wall clock already.
    Time softened(Time time) {
        return calendar_ && ramp_ > 1 ? std::min(time, wall<Time>(calendar_->working_time(time))) : time;
    }

  private:
    struct Period {
        Time worked, closed;  // The open and the closed time up to its end.
    };

    static bool all(bool holds) { return holds; }
    static bool all(Vec<std::int32_t> holds) { return byte_bits(holds) == kAllBytes; }

    BLOCKSHOP_INLINE Period period(std::size_t at) {
        if (at == periods_.size()) [[unlikely]] {
            const Period last = at ? periods_.back() : Period{0, 0};
            const auto [opens, closes] = calendar_->period(last.worked + last.closed);
            periods_.push_back({last.worked + closes - opens, opens - last.worked});
        }
        return periods_[at];
    }

    const Calendar* calendar_;
    Time ramp_;
    float per_tick_;
    std::vector<Period> periods_;
    std::size_t at_ = 0;
};

}  // namespace blockshop
