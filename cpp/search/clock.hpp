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
class Clock {
  public:
    explicit Clock(const Calendar* calendar) : calendar_(calendar) {}

    explicit operator bool() const { return calendar_; }

    // V is a time or a vector of them, and Number that of one lane.
    template <class Number, class V>
    BLOCKSHOP_INLINE V wall(V time) {
        if (!calendar_) return time;
        while (at_ && !all(time > Number(period(at_ - 1).worked))) --at_;
        while (all(time > Number(period(at_).worked))) ++at_;
        V wall = time + Number(period(at_).closed);
        for (std::size_t at = at_; !all(time <= Number(period(at).worked)); ++at)
            wall = time > Number(periods_[at].worked) ? time + Number(period(at + 1).closed) : wall;
        return wall;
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
    std::vector<Period> periods_;
    std::size_t at_ = 0;
};

}  // namespace blockshop
