#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/unique_ptr.h>

#include <cmath>

#include "bindings/bindings.hpp"
#include "bounds/load_bound.hpp"
#include "bounds/mean_delays.hpp"
#include "bounds/priced_tails.hpp"
#include "costs/cost_prover.hpp"
#include "exact/prover.hpp"
#include "search/annealer.hpp"
#include "search/beam.hpp"

namespace blockshop {

// A kernel refers to its line, incumbent and budget for as long as it lives; `Keeps` says so to Python.
template <std::size_t Kernel, std::size_t Argument>
using Keeps = nb::keep_alive<Kernel, Argument>;

void bind_searches(nb::module_ module) {
    module.def("load_bound", load_bound, ReleaseGil());

    nb::class_<MeanDelays>(module, "MeanDelays")
        .def(nb::init<const Line&, int, Time, Budget&>(), Keeps<1, 2>(), Keeps<1, 5>(), ReleaseGil())
        .def_static("bytes", &MeanDelays::bytes)
        .def_static("setup_work", &MeanDelays::setup_work)
        .def_static("pass_work", &MeanDelays::pass_work)
        .def("deepen", &MeanDelays::deepen, ReleaseGil())
        .def("run_pass", &MeanDelays::pass, ReleaseGil());

    nb::class_<PricedTails>(module, "PricedTails")
        .def(nb::init<const Line&, int, std::vector<double>, Time, Budget&>(), Keeps<1, 2>(), Keeps<1, 6>(),
             ReleaseGil())
        .def_static("bytes", &PricedTails::bytes)
        .def_static("pass_work", &PricedTails::pass_work)
        .def("run_pass", &PricedTails::pass, ReleaseGil())
        .def_prop_ro("prices", &PricedTails::prices)
        .def_prop_ro("pace", &PricedTails::pace);

    nb::class_<Classes>(module, "Classes")
        .def_static("find", &Classes::find, ReleaseGil())
        .def("renumbered", &Classes::renumbered, nb::arg(), nb::arg("turns") = std::vector<int>())
        .def_prop_ro("count", &Classes::count)
        .def_ro("members", &Classes::members)
        .def_ro("turns", &Classes::turns);

    nb::class_<Prover>(module, "Prover")
        .def_static("make", &Prover::make, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
                    nb::arg("with_rows") = true, Keeps<0, 1>(), Keeps<0, 2>(), Keeps<0, 5>(), Keeps<0, 6>(),
                    ReleaseGil())
        .def_static("table_bytes", &Prover::table_bytes)
        .def_static("table_work", &Prover::table_work)
        .def_prop_ro("root_bound", &Prover::root_bound)
        .def("search", &Prover::search, nb::arg(), nb::arg(), nb::arg(), nb::arg("most_work") = HUGE_VAL,
             ReleaseGil())
        .def("dive", &Prover::dive, ReleaseGil())
        .def("open_pieces", &Prover::open_pieces)
        .def("split", &Prover::split, ReleaseGil());

    nb::class_<CostPlan>(module, "CostPlan")
        .def(nb::init<const Line&, const Line&, const Calendar*, std::vector<Time>, const Incumbent&>(),
             nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), Keeps<1, 2>(), Keeps<1, 3>(),
             Keeps<1, 4>())
        .def("table_bytes", &CostPlan::table_bytes)
        .def("table_work", &CostPlan::table_work)
        .def("make", &make_cost_prover, Keeps<0, 1>(), Keeps<0, 2>(), Keeps<0, 5>(), Keeps<0, 6>(),
             ReleaseGil());

    nb::class_<Walk>(module, "Walk")
        .def_ro("last", &Walk::last)
        .def_ro("best", &Walk::best)
        .def_ro("last_score", &Walk::last_score)
        .def_ro("best_score", &Walk::best_score)
        .def_ro("heat", &Walk::heat);

    nb::class_<Annealer>(module, "Annealer")
        .def_static("make", &Annealer::make, Keeps<0, 1>(), Keeps<0, 3>(), ReleaseGil())
        .def("suits", &Annealer::suits)
        .def("walk", &Annealer::walk, ReleaseGil());

    nb::class_<Beam>(module, "Beam")
        .def(nb::init<const Line&, const Order&, int, int, bool, Budget&>(), Keeps<1, 2>(), Keeps<1, 7>(),
             ReleaseGil())
        .def("search", &Beam::search, ReleaseGil())
        .def("seek_flow_time", &Beam::seek_flow_time)
        .def("study", &Beam::study, ReleaseGil())
        .def_prop_ro("prices", &Beam::prices)
        .def_static("work", &Beam::work)
        .def_static("setup_work", &Beam::setup_work)
        .def_static("bytes", &Beam::bytes);
}

}  // namespace blockshop
