// A calendar as a clock that runs only in its open time. Null is the clock on the wall.
#pragma once

#include "plant/plant.hpp"

namespace blockshop::subsets {

inline const Calendar* calendar_of(const plant::Plant& plant, int machine) {
    return plant.calendars.empty() ? nullptr : plant.calendars[machine];
}

inline Time working_time(const Calendar* clock, Time time) {
    return clock && time > 0 ? clock->working_time(time) : time;
}

inline Time wall_time(const Calendar* clock, Time worked) {
    return clock ? clock->wall_time(worked) : worked;
}

// Whether the first runs only while the second does.
inline bool open_within(const Calendar* inner, const Calendar* outer) {
    if (inner == outer || !outer) return true;
    if (!inner) return false;
    for (Time time = 0; time < kHuge<Time>;) {
        const auto [opens, closes] = inner->period(time);
        const auto [from, until] = outer->period(opens);
        if (from > opens || until < closes) return false;
        time = closes;
    }
    return true;
}

inline bool same_hours(const Calendar* one, const Calendar* other) {
    return open_within(one, other) && open_within(other, one);
}

}  // namespace blockshop::subsets
