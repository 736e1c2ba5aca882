// What the bounds share whose potentials come from Sinkhorn's method.
#pragma once

#include "core/simd.hpp"

namespace blockshop::sinkhorn {

// Sums are taken in groups of this many, so that all vector paths agree.
inline constexpr int kGroup = 8;
// Costs and potentials are whole numbers within this, so that a few of them add up exactly as floats.
inline constexpr std::int32_t kLargest = 1 << 22;
inline constexpr float kBarred = 1e12f;

// The lanes of a row: the jobs, the gate, and padding.
constexpr int row_width(int jobs) { return (jobs + kGroup) / kGroup * kGroup; }

// About 2^x, for x up to 0.
BLOCKSHOP_INLINE Vec<float> power_of_two(Vec<float> x) {
    const Vec<float> bits = (vmax(x, splat(-60.f)) + 127.f) * float(1 << 23);
    return Vec<float>(__builtin_convertvector(bits, Vec<std::int32_t>));
}

// The nearest whole numbers within the range of the potentials. Floats this large have no fractions.
BLOCKSHOP_INLINE Vec<float> whole(Vec<float> values) {
    constexpr float kLimit = kLargest, kNoFractions = 3 * kLimit;
    return vmin(vmax(values, splat(-kLimit)), splat(kLimit)) + kNoFractions - kNoFractions;
}

// About the natural logarithm of a / b, from their bits.
BLOCKSHOP_INLINE Vec<float> log_ratio(Vec<float> a, Vec<float> b) {
    using Bits = Vec<std::int32_t>;
    return __builtin_convertvector(Bits(a) - Bits(b), Vec<float>) * (0.6931f / (1 << 23));
}

}  // namespace blockshop::sinkhorn
