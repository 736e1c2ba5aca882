#include "bindings/bindings.hpp"

#include <nanobind/stl/tuple.h>
#include <nanobind/stl/unique_ptr.h>

#include "search/annealer.hpp"
#include "search/beam.hpp"

namespace blockshop {

void bind_search(nb::module_ module) {
    nb::class_<Walk>(module, "Walk")
        .def_ro("last", &Walk::last)
        .def_ro("best", &Walk::best)
        .def_ro("last_score", &Walk::last_score)
        .def_ro("best_score", &Walk::best_score)
        .def_ro("heat", &Walk::heat)
        .def_ro("energy", &Walk::energy);

    nb::class_<Annealer>(module, "Annealer")
        .def_static("make", &Annealer::make, Keeps<0, 1>(), Keeps<0, 3>(), ReleaseGil())
        .def("suits", &Annealer::suits)
        .def(
            "walk",
            [](const Annealer& annealer, const Order& order, double temperature, double work, Time enough,
               std::uint64_t seed, int fixed, double pressure, Time ramp) {
                return annealer.walk(order, temperature, work, enough, seed, {fixed, pressure, ramp});
            },
            nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg("fixed") = 0,
            nb::arg("pressure") = 0.0, nb::arg("ramp") = 1, ReleaseGil());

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
