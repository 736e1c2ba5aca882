#include "bindings/bindings.hpp"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>

#include "subsets/capacity.hpp"
#include "subsets/proof.hpp"

namespace blockshop {

void bind_subsets(nb::module_ module) {
    using namespace nb::literals;
    using namespace subsets;
    module.def("capacity_bound", capacity_bound, ReleaseGil());

    nb::class_<JobSets>(module, "JobSets")
        .def_static("find", JobSets::find, "plant"_a, "timeless"_a = false)
        .def_prop_ro("sets", &JobSets::sets);

    nb::class_<Proof>(module, "Proof")
        .def(nb::init<const JobSets&, plant::Incumbent&, Budget&>(), nb::keep_alive<1, 2>(),
             nb::keep_alive<1, 3>(), nb::keep_alive<1, 4>())
        .def_prop_ro("tails_work", &Proof::tails_work)
        .def_prop_ro("tails_bytes", &Proof::tails_bytes)
        .def_prop_ro("work_per_prefix", &Proof::work_per_prefix)
        .def_prop_ro("bytes_per_prefix", &Proof::bytes_per_prefix)
        .def_ro("complete", &Proof::complete)
        .def("build_tails", &Proof::build_tails, ReleaseGil())
        .def("search", &Proof::search, "width"_a, "most_work"_a = HUGE_VAL, ReleaseGil())
        .def("dominating", &Proof::dominating)
        .def("bound_after", &Proof::bound_after);

    nb::class_<LinesProof>(module, "LinesProof")
        .def(nb::init<const JobSets&, plant::Incumbent&, Budget&>(), nb::keep_alive<1, 2>(),
             nb::keep_alive<1, 3>(), nb::keep_alive<1, 4>())
        .def_static("count_lines", LinesProof::count_lines)
        .def_ro("complete", &LinesProof::complete)
        .def("search", &LinesProof::search, ReleaseGil());
}

}  // namespace blockshop
