// When a machine is open, and how work runs in that time.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <tuple>
#include <utility>
#include <vector>

#include "core/simd.hpp"

namespace blockshop {

using Time = std::int64_t;

// The open periods [opens, closes), in order and apart. The last one never ends.
class Calendar {
  public:
    const bool unbroken;  // Whether processing must fit in one period. Setups always may pause.

    Calendar(const std::vector<Time>& opens, const std::vector<Time>& closes, bool whole) : unbroken(whole) {
        Time worked = 0;
        for (std::size_t at = 0; at < opens.size(); worked += closes[at] - opens[at], ++at)
            periods_.push_back({opens[at], closes[at], worked});
        // A few buckets to a period, so that a look-up seldom has to step on.
        shift_ = std::bit_width(std::uint64_t(opens.back()) / (4 * opens.size()));
        for (Time time = 0, at = 0; time <= opens.back(); time += Time(1) << shift_) {
            while (closes[at] <= time) ++at;
            buckets_.push_back(int(at));
        }
    }

    // When work that may begin at `time` begins and ends.
    BLOCKSHOP_INLINE std::pair<Time, Time> work(Time time, Time length, bool whole) const {
        if (length == 0) return {time, time};
        const Period* period = find(time);
        while (whole && std::max(time, period->opens) + length > period->closes) ++period;
        const Time begin = std::max(time, period->opens);
        Time end = begin + length;
        for (; end > period->closes; ++period) end += period[1].opens - period->closes;
        return {begin, end};
    }

    // The first open period that closes after `time`.
    BLOCKSHOP_INLINE std::pair<Time, Time> period(Time time) const {
        const Period* found = find(time);
        return {found->opens, found->closes};
    }

    // The open time from 0 up to `time`.
    BLOCKSHOP_INLINE Time working_time(Time time) const {
        const Period* period = find(time);
        return period->worked + std::max<Time>(0, time - period->opens);
    }

    // The earliest time by which this much open time has passed.
    Time wall_time(Time worked) const {
        if (worked <= 0) return 0;
        const auto after = std::partition_point(periods_.begin(), periods_.end(),
                                                [&](const Period& period) { return period.worked < worked; });
        return after[-1].opens + worked - after[-1].worked;
    }

  private:
    struct Period {
        Time opens, closes;
        Time worked;  // The open time before it.
    };

    // The first period that closes after `time`.
    BLOCKSHOP_INLINE const Period* find(Time time) const {
        const Period* period = &periods_[buckets_[std::min<Time>(time >> shift_, buckets_.size() - 1)]];
        while (period->closes <= time) ++period;
        return period;
    }

    std::vector<Period> periods_;
    std::vector<int> buckets_;
    int shift_;
};

// The hours of `step` on a line with calendars. A stage without one is always open.
class OpenHours {
  public:
    explicit OpenHours(const Calendar* const* calendars) : calendars_(calendars) {}

    BLOCKSHOP_INLINE Time set_up(int stage, Time time, Time length) const {
        return calendars_[stage] ? calendars_[stage]->work(time, length, false).second : time + length;
    }

    template <class Work>
    BLOCKSHOP_INLINE Time begin(int stage, Time time, Work work) {
        const Calendar* calendar = calendars_[stage];
        end_ = time + work(stage);
        if (calendar) std::tie(time, end_) = calendar->work(time, work(stage), calendar->unbroken);
        return time;
    }

    // Of the work that began last.
    BLOCKSHOP_INLINE Time end(Time, Time) const { return end_; }

  private:
    const Calendar* const* calendars_;
    Time end_ = 0;
};

}  // namespace blockshop
