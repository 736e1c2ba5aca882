#pragma once
#include <cstdlib>
inline double tuned(const char* name, double otherwise) {
    const char* v = std::getenv(name);
    return v ? std::atof(v) : otherwise;
}
#define TUNE(name, value) static inline const double name = tuned(#name, value)
