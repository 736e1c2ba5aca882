// Each part of the private module registers itself through one function.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/vector.h>

namespace blockshop {

namespace nb = nanobind;
using ReleaseGil = nb::call_guard<nb::gil_scoped_release>;

void bind_bottlenecks(nb::module_ module);
void bind_moves(nb::module_ module);
void bind_paper(nb::module_ module);
void bind_plant(nb::module_ module);
void bind_searches(nb::module_ module);
void bind_subsets(nb::module_ module);

}  // namespace blockshop
