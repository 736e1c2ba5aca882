#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/unique_ptr.h>

#include <cmath>

#include "bindings/bindings.hpp"
#include "costs/cost_plan.hpp"
#include "ends/two_ended.hpp"
#include "exact/prover.hpp"

namespace blockshop {

void bind_proofs(nb::module_ module) {
    nb::class_<Classes>(module, "Classes")
        .def_static("find", &Classes::find, ReleaseGil())
        .def("renumbered", &Classes::renumbered, nb::arg(), nb::arg("turns") = std::vector<int>())
        .def_prop_ro("count", &Classes::count)
        .def_ro("members", &Classes::members)
        .def_ro("turns", &Classes::turns);

    nb::class_<Relaxation>(module, "Relaxation")
        .def(nb::init<const Line&, const Calendar*>(), nb::arg(), nb::arg().none(), Keeps<1, 2>(),
             Keeps<1, 3>());

    nb::class_<Prover>(module, "Prover")
        .def_static("make", &Prover::make, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
                    nb::arg("with_rows") = true, nb::arg("relaxed") = nb::none(), Keeps<0, 1>(),
                    Keeps<0, 2>(), Keeps<0, 5>(), Keeps<0, 6>(), Keeps<0, 8>(), ReleaseGil())
        .def_static("table_bytes", &Prover::table_bytes)
        .def_static("table_work", &Prover::table_work)
        .def_prop_ro("root_bound", &Prover::root_bound)
        .def("search", &Prover::search, nb::arg(), nb::arg(), nb::arg(), nb::arg("most_work") = HUGE_VAL,
             ReleaseGil())
        .def("dive", &Prover::dive, ReleaseGil())
        .def("open_pieces", &Prover::open_pieces)
        .def("split", &Prover::split, ReleaseGil());

    nb::class_<CostPlan>(module, "CostPlan")
        .def(nb::init<const Line&, Relaxation, std::vector<Time>, const Incumbent&>(), Keeps<1, 2>(),
             Keeps<1, 3>())
        .def("table_bytes", &CostPlan::table_bytes)
        .def("table_work", &CostPlan::table_work)
        .def("make", &CostPlan::make, Keeps<0, 1>(), Keeps<0, 2>(), Keeps<0, 5>(), Keeps<0, 6>(),
             ReleaseGil());

    nb::class_<TwoEnded>(module, "TwoEnded")
        .def_static("make", &TwoEnded::make, Keeps<0, 1>(), Keeps<0, 3>(), Keeps<0, 4>(), ReleaseGil())
        .def_static("bytes", &TwoEnded::bytes)
        .def_static("setup_work", &TwoEnded::setup_work)
        .def("begin", &TwoEnded::begin, ReleaseGil())
        .def("search", &TwoEnded::search, ReleaseGil())
        .def_prop_ro("finished", &TwoEnded::finished)
        .def("open_stacks", &TwoEnded::open_stacks);
}

}  // namespace blockshop
