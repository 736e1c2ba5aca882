// How work runs on a step: one machine, or several that run together, and then only while all are open.
#pragma once

#include <limits>
#include <span>
#include <tuple>

#include "core/calendar.hpp"

namespace blockshop::plant {

class StepHours {
  public:
    StepHours(const Calendar* const* calendars, std::span<const int> machines)
        : calendars_(calendars), machines_(machines) {}

    // When work that may begin at `time` begins and ends.
    BLOCKSHOP_INLINE std::pair<Time, Time> work(Time time, Time length) const {
        if (machines_.size() > 1) return work_together(time, length);
        const Calendar* calendar = calendars_[machines_[0]];
        return calendar ? calendar->work(time, length, calendar->unbroken) : std::pair{time, time + length};
    }

    // The least moment from which the work ends at `end` or later. Begun at `too_early`, it does not.
    Time put_off(Time too_early, Time length, Time end) const {
        const Time without_pause = end - length;
        if (length == 0 || unbroken()) return without_pause;
        if (work(without_pause - 1, length).second < end) return without_pause;
        Time late_enough = without_pause - 1;
        while (late_enough - too_early > 1) {
            const Time middle = too_early + (late_enough - too_early) / 2;
            (work(middle, length).second < end ? too_early : late_enough) = middle;
        }
        return late_enough;
    }

  private:
    bool unbroken() const {
        return std::any_of(machines_.begin(), machines_.end(),
                           [&](int k) { return calendars_[k] && calendars_[k]->unbroken; });
    }

    // What is left of the first open period that closes after `time`.
    static std::pair<Time, Time> period(const Calendar& calendar, Time time) {
        const Time opens = calendar.work(time, 1, false).first, worked = calendar.working_time(opens);
        Time length = 0;
        for (Time more = Time(1) << 58; more; more /= 2)
            if (calendar.working_time(opens + length + more) - worked == length + more) length += more;
        return {opens, opens + length};
    }

    // The first stretch from `time` on in which all the machines are open.
    std::pair<Time, Time> open_from(Time time) const {
        for (;;) {
            Time until = std::numeric_limits<Time>::max();
            for (int k : machines_) {
                if (!calendars_[k]) continue;
                const auto [opens, closes] = period(*calendars_[k], time);
                time = std::max(time, opens);
                until = std::min(until, closes);
            }
            if (time < until) return {time, until};
        }
    }

    std::pair<Time, Time> work_together(Time time, Time length) const {
        if (length == 0) return {time, time};
        auto [from, until] = open_from(time);
        if (length > until - from && unbroken())
            while (length > until - from) std::tie(from, until) = open_from(until);
        const Time begin = from;
        while (length > until - from) {
            length -= until - from;
            std::tie(from, until) = open_from(until);
        }
        return {begin, from + length};
    }

    const Calendar* const* calendars_;
    std::span<const int> machines_;
};

}  // namespace blockshop::plant
