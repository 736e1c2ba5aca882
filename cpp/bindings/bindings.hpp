// Each part of the private module registers itself through one function.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/vector.h>

namespace blockshop {

namespace nb = nanobind;
using ReleaseGil = nb::call_guard<nb::gil_scoped_release>;

// A kernel refers to its line, incumbent and budget for as long as it lives; `Keeps` says so to Python.
template <std::size_t Kernel, std::size_t Argument>
using Keeps = nb::keep_alive<Kernel, Argument>;

void bind_bounds(nb::module_ module);
void bind_moves(nb::module_ module);
void bind_paper(nb::module_ module);
void bind_plant(nb::module_ module);
void bind_proofs(nb::module_ module);
void bind_search(nb::module_ module);
void bind_subsets(nb::module_ module);

}  // namespace blockshop
