// What the exact searches' steps cost, in about the seconds of one core. Kernels count their steps, so that
// no choice depends on the clock. The heuristic search has `search/work.hpp`, and the bounds
// `bounds/work.py`.
#pragma once

namespace blockshop::work {

inline constexpr double kNanosecond = 1e-9, kMicrosecond = 1e-6;

// The layered search: to bound a child, and to keep one. Reading a table's rows doubles both.
inline constexpr double kBound = 4.5 * kNanosecond, kKeep = 45 * kNanosecond;
inline constexpr double kBoundWithCost = 20 * kNanosecond, kKeepWithCost = 300 * kNanosecond;
// Its tables: to merge a vector of tails on one stage, and for the system to hand over a zeroed byte.
inline constexpr double kMerge = 0.6 * kNanosecond, kMergeWithCost = 1.5 * kNanosecond,
                        kByte = 0.8 * kNanosecond;
// Past what the system has lately had in use, a virtual machine must fetch each page from its host.
inline constexpr double kWarmBytes = 100e6, kColdByte = 3 * kNanosecond;
// The two-ended search: a node, each of its stages, and each vector of jobs on a stage; its tables' entries.
inline constexpr double kNode = 100 * kNanosecond, kNodeStage = 25 * kNanosecond,
                        kNodeVector = 9 * kNanosecond;
inline constexpr double kEndTables = 20 * kMicrosecond, kEndEntry = 8 * kNanosecond;

}  // namespace blockshop::work
