// How work runs on a step: one machine, or several that run together, and then only while all are open.
#pragma once

#include <limits>
#include <span>
#include <tuple>

#include "core/calendar.hpp"

namespace blockshop::plant {

// A machine's calendar, and the open period that was looked up last. Most work falls within that again.
struct MachineHours {
    const Calendar* calendar = nullptr;  // Null if it never closes.
    Time opens = 0, closes = std::numeric_limits<Time>::max();

    explicit MachineHours(const Calendar* of) : calendar(of) {
        if (calendar) look_up(0);
    }

    BLOCKSHOP_INLINE bool is_open(Time time, Time length) const {
        return time >= opens && time + length <= closes;
    }
    // Turns to the first period that closes after `time`.
    BLOCKSHOP_INLINE void look_up(Time time) { std::tie(opens, closes) = calendar->period(time); }

    // When a setup that may begin at `time` ends. It always may pause.
    BLOCKSHOP_INLINE Time set_up(Time time, Time length) const {
        return is_open(time, length) ? time + length : calendar->work(time, length, false).second;
    }
};

class StepHours {
  public:
    StepHours(MachineHours* hours, std::span<const int> machines) : hours_(hours), machines_(machines) {}

    // When work that may begin at `time` begins and ends.
    BLOCKSHOP_INLINE std::pair<Time, Time> work(Time time, Time length) const {
        bool open = true;
        for (int k : machines_) open &= hours_[k].is_open(time, length);
        return open || length == 0 ? std::pair{time, time + length} : work_around_closures(time, length);
    }

    // The least moment from which the work ends at `end` or later. Begun at `too_early`, it does not.
    Time put_off(Time too_early, Time length, Time end) const {
        const Time without_pause = end - length;
        if (length == 0 || unbroken()) return without_pause;
        if (work(without_pause - 1, length).second < end) return without_pause;
        Time late_enough = without_pause - 1;
        while (late_enough - too_early > 1) {
            const Time middle = too_early + (late_enough - too_early) / 2;
            if (work(middle, length).second < end) {
                too_early = middle;
            } else {
                late_enough = middle;
            }
        }
        return late_enough;
    }

  private:
    bool unbroken() const {
        return std::any_of(machines_.begin(), machines_.end(),
                           [&](int k) { return hours_[k].calendar && hours_[k].calendar->unbroken; });
    }

    // The first stretch from `time` on in which all the machines are open.
    std::pair<Time, Time> open_from(Time time) const {
        for (;;) {
            Time until = std::numeric_limits<Time>::max();
            for (int k : machines_) {
                MachineHours& hours = hours_[k];
                if (!hours.is_open(time, 1)) hours.look_up(time);
                time = std::max(time, hours.opens);
                until = std::min(until, hours.closes);
            }
            if (time < until) return {time, until};
        }
    }

    std::pair<Time, Time> work_around_closures(Time time, Time length) const {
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

    MachineHours* hours_;
    std::span<const int> machines_;
};

}  // namespace blockshop::plant
