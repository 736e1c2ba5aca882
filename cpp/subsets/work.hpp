// What the steps of the exact searches for plants cost, in about the seconds of one core, and their account.
#pragma once

#include <cmath>
#include <cstdint>

#include "core/work.hpp"

namespace blockshop::subsets {

using work::kMicrosecond, work::kNanosecond;

// To place a job and sign the state: in all, and for each machine of the plant. Calendars double it.
inline constexpr double kStepWork = 60 * kNanosecond, kMachineWork = 10 * kNanosecond;
// To set a layer up, to keep a prefix, and to compare one component of two signatures.
inline constexpr double kLayerWork = 2 * kMicrosecond, kPrefixWork = 40 * kNanosecond,
                        kComparisonWork = 0.4 * kNanosecond;
// The tails: to look at a set, to mirror a vector of jobs on one machine, and to join one component.
inline constexpr double kSetWork = 40 * kNanosecond, kMirrorWork = 4 * kNanosecond,
                        kJoinWork = 8 * kNanosecond;
// The capacity: a job on a machine, a job with a due date in a pool, and that in one slice of time.
inline constexpr double kVisitWork = 12 * kNanosecond, kClaimWork = 20 * kNanosecond,
                        kSliceWork = 2 * kNanosecond;
// The splits: to look a subset up, to shelve it, to pass it on its shelf, and to turn to a shelf.
inline constexpr double kLookUpWork = 20 * kNanosecond, kShelvingWork = 100 * kNanosecond,
                        kPassingWork = 1 * kNanosecond, kShelfWork = 50 * kNanosecond;
// To price one subset of the core.
inline constexpr double kOfferWork = 1.5 * kNanosecond;

// Thrown when the work passes what was allowed.
struct Overrun {};

struct Effort {
    double work = 0, most_work = HUGE_VAL;
    std::uint64_t steps = 0;

    void spend(double more) {
        work += more;
        if (work > most_work) throw Overrun();
    }
};

}  // namespace blockshop::subsets
