// Vectors as wide as this path's registers, and the few operations that kernels need on them.
// The same names work on scalars, so that one recurrence serves both.
#pragma once

#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>
#include <utility>

#if defined(__SSE2__)
#include <immintrin.h>
#elif defined(__ARM_NEON)
#include <arm_neon.h>
#endif

#define BLOCKSHOP_INLINE inline __attribute__((always_inline))

namespace blockshop {

#if defined(__AVX2__)
inline constexpr int kVectorBytes = 32;
#else
inline constexpr int kVectorBytes = 16;
#endif

template <class T>
struct VectorOf {
    typedef T type __attribute__((vector_size(kVectorBytes)));
};
template <class T>
using Vec = typename VectorOf<T>::type;
template <class T>
inline constexpr int kLanes = kVectorBytes / sizeof(T);

// 16-bit times saturate: a sum is exact if it is below kHuge, and else no less than kHuge.
using Short = std::uint16_t;
// Above every real time. In the wider types a few of them still add up without overflow.
template <class T>
inline constexpr T kHuge = std::is_same_v<T, Short> ? T(65535) : std::numeric_limits<T>::max() / 8;

template <class T>
constexpr T clipped(std::int64_t time) {
    if constexpr (std::is_floating_point_v<T>) {
        return T(time);
    } else {
        return T(time < std::int64_t(kHuge<T>) ? time : std::int64_t(kHuge<T>));
    }
}

// Calls `use` with a value of the narrowest type in which times up to `largest` are exact.
template <class Use>
auto with_width(std::int64_t largest, Use use) {
    if (largest < kHuge<Short>) return use(Short{});
    if (largest < kHuge<std::int32_t>) return use(std::int32_t{});
    return use(std::int64_t{});
}

template <class T>
constexpr int padded(int count) {
    return (count + kLanes<T> - 1) / kLanes<T> * kLanes<T>;
}

template <class T>
BLOCKSHOP_INLINE Vec<T> load(const T* from) {
    Vec<T> v;
    std::memcpy(&v, from, sizeof v);
    return v;
}

template <class T>
BLOCKSHOP_INLINE void store(T* to, Vec<T> v) {
    typedef T Unaligned __attribute__((vector_size(kVectorBytes), aligned(alignof(T))));
    *reinterpret_cast<Unaligned*>(to) = v;  // Unlike memcpy, this can alias only other T.
}

template <class T>
BLOCKSHOP_INLINE Vec<T> splat(T value) {
    return value - Vec<T>{};
}

template <class T>
BLOCKSHOP_INLINE Vec<T> lane_numbers() {
    Vec<T> numbers{};
    for (int lane = 0; lane < kLanes<T>; ++lane) numbers[lane] = T(lane);
    return numbers;
}

// Several vectors that go through the recurrence side by side: they share its loads and hide its latency.
template <class V, int N>
struct Pack {
    V part[N];
};
template <class V>
inline constexpr int kPackSize = 0;
template <class V, int N>
inline constexpr int kPackSize<Pack<V, N>> = N;

template <int N, class Make>
BLOCKSHOP_INLINE auto pack(Make make) {
    Pack<decltype(make(0)), N> result;
#pragma GCC unroll 8
    for (int i = 0; i < N; ++i) result.part[i] = make(i);
    return result;
}

template <class V>
BLOCKSHOP_INLINE V vmax(V a, V b) {
    if constexpr (kPackSize<V> > 0) {
        return pack<kPackSize<V>>([&](int i) { return vmax(a.part[i], b.part[i]); });
#if defined(__AVX2__)
    } else if constexpr (std::is_same_v<V, Vec<float>>) {
        return _mm256_max_ps(a, b);
#endif
    } else {
        return a > b ? a : b;
    }
}

template <class V>
BLOCKSHOP_INLINE V vmin(V a, V b) {
#if defined(__AVX2__)
    if constexpr (std::is_same_v<V, Vec<float>>) return _mm256_min_ps(a, b);
#endif
    return a < b ? a : b;
}

template <class V>
BLOCKSHOP_INLINE V add(V a, V b) {
    if constexpr (kPackSize<V> > 0) {
        return pack<kPackSize<V>>([&](int i) { return add(a.part[i], b.part[i]); });
    } else if constexpr (std::is_same_v<V, Short>) {
        return Short(vmin(unsigned(a) + b, 65535u));
    } else if constexpr (std::is_same_v<V, Vec<Short>>) {
#if defined(__AVX2__)
        return V(_mm256_adds_epu16(__m256i(a), __m256i(b)));
#elif defined(__SSE2__)
        return V(_mm_adds_epu16(__m128i(a), __m128i(b)));
#elif defined(__ARM_NEON)
        return V(vqaddq_u16(uint16x8_t(a), uint16x8_t(b)));
#else
        return a + vmin(b, V(~a));
#endif
    } else {
        return a + b;
    }
}

// One bit for each byte of a comparison's result.
template <class Mask>
BLOCKSHOP_INLINE std::uint32_t byte_bits(Mask mask) {
#if defined(__AVX2__)
    return std::uint32_t(_mm256_movemask_epi8(__m256i(mask)));
#elif defined(__SSE2__)
    return std::uint32_t(_mm_movemask_epi8(__m128i(mask)));
#else
    std::uint64_t half[2];
    std::memcpy(half, &mask, sizeof half);
    auto bits = [](std::uint64_t x) { return ((x & 0x8080808080808080) * 0x0002040810204081) >> 56; };
    return std::uint32_t(bits(half[0]) | bits(half[1]) << 8);
#endif
}

// One bit for each lane of a comparison between floats.
BLOCKSHOP_INLINE std::uint32_t lane_bits(Vec<std::int32_t> mask) {
#if defined(__AVX2__)
    return std::uint32_t(_mm256_movemask_ps(__m256(mask)));
#elif defined(__SSE2__)
    return std::uint32_t(_mm_movemask_ps(__m128(mask)));
#else
    return (mask[0] & 1) | (mask[1] & 2) | (mask[2] & 4) | (mask[3] & 8);
#endif
}

inline constexpr std::uint32_t kAllBytes = kVectorBytes == 32 ? 0xffffffffu : 0xffffu;

// The bits, one for each byte, of the lanes in which a <= b.
template <class V>
BLOCKSHOP_INLINE std::uint32_t at_most(V a, V b) {
    return byte_bits(a <= b);
}

// Not 0 in the lanes where a > b.
template <class V>
BLOCKSHOP_INLINE V excess(V a, V b) {
#if defined(__AVX2__)
    if constexpr (std::is_same_v<V, Vec<Short>>) return V(_mm256_subs_epu16(__m256i(a), __m256i(b)));
#elif defined(__SSE2__)
    if constexpr (std::is_same_v<V, Vec<Short>>) return V(_mm_subs_epu16(__m128i(a), __m128i(b)));
#endif
    return V(a > b);
}

template <class V>
BLOCKSHOP_INLINE bool all_zero(V v) {
#if defined(__AVX2__)
    return _mm256_testz_si256(__m256i(v), __m256i(v));
#else
    return byte_bits(v == V{}) == kAllBytes;
#endif
}

template <class V>
BLOCKSHOP_INLINE auto least_lane(V v) {
    auto least = v[0];
    for (unsigned lane = 1; lane < sizeof v / sizeof least; ++lane) least = least < v[lane] ? least : v[lane];
    return least;
}

// Asks for these bytes to be brought into the cache.
BLOCKSHOP_INLINE void prefetch(const void* from, int bytes) {
    for (int at = 0; at < bytes + 63; at += 64) __builtin_prefetch(static_cast<const char*>(from) + at);
}

}  // namespace blockshop
