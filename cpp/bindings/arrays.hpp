// NumPy arrays of ticks, as Python hands them over.
#pragma once

#include <nanobind/ndarray.h>

#include <vector>

#include "core/calendar.hpp"

namespace blockshop {

using Ints = nanobind::ndarray<const Time, nanobind::c_contig, nanobind::device::cpu>;

template <class T>
std::vector<T> copy(const Ints& array) {
    return std::vector<T>(array.data(), array.data() + array.size());
}

}  // namespace blockshop
