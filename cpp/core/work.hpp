// The unit of work. Kernels count their steps and price them here, in about the seconds of one core, so that
// no choice depends on the clock. The prices are in `exact/work.hpp` and `search/work.hpp`.
#pragma once

namespace blockshop::work {

inline constexpr double kNanosecond = 1e-9, kMicrosecond = 1e-6;

}  // namespace blockshop::work
