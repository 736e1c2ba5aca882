#include "bindings/bindings.hpp"
#include "bounds/entries.hpp"
#include "bounds/family_tour.hpp"
#include "bounds/mean_delays.hpp"
#include "bounds/priced_tails.hpp"
#include "bounds/ring_tails.hpp"

namespace blockshop {

void bind_bounds(nb::module_ module) {
    module.def("load_bound", load_bound, ReleaseGil());

    nb::class_<MeanDelays>(module, "MeanDelays")
        .def(nb::init<const Line&, int, Time, Budget&>(), Keeps<1, 2>(), Keeps<1, 5>(), ReleaseGil())
        .def_static("bytes", &MeanDelays::bytes)
        .def("deepen", &MeanDelays::deepen, ReleaseGil())
        .def("run_pass", &MeanDelays::pass, ReleaseGil());

    nb::class_<PricedTails>(module, "PricedTails")
        .def(nb::init<const Line&, int, std::vector<double>, Time, Budget&>(), Keeps<1, 2>(), Keeps<1, 6>(),
             ReleaseGil())
        .def_static("bytes", &PricedTails::bytes)
        .def("run_pass", &PricedTails::pass, ReleaseGil())
        .def_prop_ro("prices", &PricedTails::prices)
        .def_prop_ro("pace", &PricedTails::pace);

    module.def("family_tour_bound", family_tour_bound, ReleaseGil());

    nb::class_<RingTails>(module, "RingTails")
        .def(nb::init<const Line&, Time, Budget&>(), Keeps<1, 2>(), Keeps<1, 4>(), ReleaseGil())
        .def_static("count_kinds", &RingTails::count_kinds, ReleaseGil())
        .def_static("bytes", &RingTails::bytes)
        .def("run_pass", &RingTails::pass, ReleaseGil())
        .def("deepen", &RingTails::deepen, ReleaseGil());
}

}  // namespace blockshop
