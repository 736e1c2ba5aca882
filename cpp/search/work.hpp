// What the steps of the heuristic searches cost. See `core/work.hpp`.
#pragma once

#include "core/work.hpp"

namespace blockshop::work {

// Drawing a move; and one job through one stage: alone, in a vector, and under calendars.
inline constexpr double kMove = 55 * kNanosecond, kCell = 1.5 * kNanosecond, kVectorCell = 1.1 * kNanosecond;
inline constexpr double kCalendarCell = 4.5 * kNanosecond;
// A move on a plant, and one job through one of its machines.
inline constexpr double kPlantMove = 300 * kNanosecond;
inline constexpr double kPlantCell = 10 * kNanosecond, kPlantCalendarCell = 20 * kNanosecond;

// A beam's prefix: by itself, for each stage, and for each stage and vector of children.
inline constexpr double kPrefix = 250 * kNanosecond, kPrefixStage = 6 * kNanosecond;
inline constexpr double kChildren = 0.9 * kNanosecond, kChildrenWithSetups = 1.3 * kNanosecond;
// A beam's guide: by itself, for each estimate of a job's waste, and for each stage of that.
inline constexpr double kGuide = 30 * kMicrosecond, kWaste = 20 * kNanosecond,
                        kWasteStage = 2.5 * kNanosecond;

}  // namespace blockshop::work
