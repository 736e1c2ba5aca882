// Moves across lanes. Above all, between rows in memory (one per lane) and vectors (one per column), sixteen
// bytes of each row at a time.
#pragma once

#include "core/simd.hpp"

namespace blockshop {

// The columns that one transposition handles.
template <class T>
inline constexpr int kTile = 16 / sizeof(T);

template <class T>
constexpr int tiled(int count) {
    return (count + kTile<T> - 1) / kTile<T> * kTile<T>;
}

namespace detail {

template <class T, int Half>
constexpr int zip_source(int lane) {
    return lane / kTile<T> * kTile<T> + Half * kTile<T> / 2 + lane % kTile<T> / 2 + lane % 2 * kLanes<T>;
}

template <class T, int Half, int... Lane>
BLOCKSHOP_INLINE Vec<T> zip(Vec<T> a, Vec<T> b, std::integer_sequence<int, Lane...>) {
#if defined(__clang__)
    return __builtin_shufflevector(a, b, zip_source<T, Half>(Lane)...);
#else
    using Index = std::conditional_t<std::is_same_v<T, float>, std::int32_t, T>;
    return __builtin_shuffle(a, b, Vec<Index>{Index(zip_source<T, Half>(Lane))...});
#endif
}

// Transposes the square in each sixteen-byte part of the vectors, by repeated perfect shuffles.
template <class T>
BLOCKSHOP_INLINE Pack<Vec<T>, kTile<T>> transposed(Pack<Vec<T>, kTile<T>> tile) {
    constexpr auto lanes = std::make_integer_sequence<int, kLanes<T>>();
#pragma GCC unroll 3
    for (int size = 1; size < kTile<T>; size *= 2) {
        tile = pack<kTile<T>>([&](int i) {
            const Vec<T> a = tile.part[i / 2], b = tile.part[i / 2 + kTile<T> / 2];
            return i % 2 ? zip<T, 1>(a, b, lanes) : zip<T, 0>(a, b, lanes);
        });
    }
    return tile;
}

// Each lane's value, moved `By` lanes up. Zeros come in below.
template <class T, int By, int... Lane>
BLOCKSHOP_INLINE Vec<T> moved_up(Vec<T> v, std::integer_sequence<int, Lane...>) {
#if defined(__clang__)
    return __builtin_shufflevector(Vec<T>{}, v, (Lane + kLanes<T> - By)...);
#else
    return __builtin_shuffle(Vec<T>{}, v, Vec<T>{T(Lane + kLanes<T> - By)...});
#endif
}

}  // namespace detail

// In each lane, the greatest of its value and those of the lanes below. None may be negative.
template <class T, int By = 1>
BLOCKSHOP_INLINE Vec<T> running_max(Vec<T> v) {
    if constexpr (By < kLanes<T>) {
        const auto below = detail::moved_up<T, By>(v, std::make_integer_sequence<int, kLanes<T>>());
        return running_max<T, 2 * By>(vmax(v, below));
    }
    return v;
}

// columns[k][lane] = row(lane)[k], for k below tiled(count).
template <class T, class Row>
BLOCKSHOP_INLINE void rows_to_columns(Row row, int count, T* columns) {
    for (int k = 0; k < count; k += kTile<T>) {
        const auto tile = detail::transposed<T>(pack<kTile<T>>([&](int i) {
#if defined(__AVX2__)
            return Vec<T>(_mm256_loadu2_m128i(reinterpret_cast<const __m128i*>(row(i + kTile<T>) + k),
                                              reinterpret_cast<const __m128i*>(row(i) + k)));
#else
            return load<T>(row(i) + k);
#endif
        }));
#pragma GCC unroll 8
        for (int i = 0; i < kTile<T>; ++i) store(columns + (k + i) * kLanes<T>, tile.part[i]);
    }
}

// rows[lane * stride + k] = columns[k][lane], for k below tiled(count).
template <class T>
BLOCKSHOP_INLINE void columns_to_rows(const T* columns, int count, T* rows, int stride) {
    for (int k = 0; k < count; k += kTile<T>) {
        const auto tile =
            detail::transposed<T>(pack<kTile<T>>([&](int i) { return load(columns + (k + i) * kLanes<T>); }));
#pragma GCC unroll 8
        for (int i = 0; i < kTile<T>; ++i) {
#if defined(__AVX2__)
            _mm256_storeu2_m128i(reinterpret_cast<__m128i*>(rows + (i + kTile<T>)*stride + k),
                                 reinterpret_cast<__m128i*>(rows + i * stride + k), __m256i(tile.part[i]));
#else
            store(rows + i * stride + k, tile.part[i]);
#endif
        }
    }
}

// memcpy for a few bytes (an even number), without the call.
BLOCKSHOP_INLINE void copy_short(void* to, const void* from, int bytes) {
    auto copy_ends = [&](int size) {
        std::memcpy(to, from, size);
        std::memcpy(static_cast<char*>(to) + bytes - size, static_cast<const char*>(from) + bytes - size,
                    size);
    };
    if (bytes > 128) {
        std::memcpy(to, from, bytes);
    } else if (bytes > 64) {
        copy_ends(64);
    } else if (bytes > 32) {
        copy_ends(32);
    } else if (bytes >= 16) {
        copy_ends(16);
    } else if (bytes >= 8) {
        copy_ends(8);
    } else if (bytes >= 4) {
        copy_ends(4);
    } else {
        std::memcpy(to, from, 2);
    }
}

}  // namespace blockshop
