// A small generator (SplitMix64). Unlike the standard distributions it draws the same numbers everywhere.
#pragma once

#include <cmath>
#include <cstdint>

namespace blockshop {

class Random {
  public:
    explicit Random(std::uint64_t seed, std::uint64_t stream = 0) : state_(mix(seed) ^ mix(~stream)) {}

    static std::uint64_t mix(std::uint64_t x) {
        x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
        x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
        return x ^ (x >> 31);
    }

    std::uint64_t next() { return mix(state_ += 0x9e3779b97f4a7c15); }
    int below(int count) { return int(((next() >> 32) * std::uint64_t(count)) >> 32); }
    double uniform() { return double((next() >> 11) + 1) * 0x1p-53; }  // in (0, 1]
    double exponential() { return -std::log(uniform()); }

  private:
    std::uint64_t state_;
};

}  // namespace blockshop
