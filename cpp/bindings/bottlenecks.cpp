#include <nanobind/stl/unique_ptr.h>

#include "bindings/bindings.hpp"
#include "bounds/family_tour.hpp"
#include "bounds/ring_tails.hpp"
#include "ends/two_ended.hpp"

namespace blockshop {

void bind_bottlenecks(nb::module_ module) {
    module.def("family_tour_bound", family_tour_bound, ReleaseGil());
    module.def("family_tour_work", family_tour_work);

    nb::class_<RingTails>(module, "RingTails")
        .def(nb::init<const Line&, Time, Budget&>(), nb::keep_alive<1, 2>(), nb::keep_alive<1, 4>(),
             ReleaseGil())
        .def_static("count_kinds", &RingTails::count_kinds, ReleaseGil())
        .def_static("bytes", &RingTails::bytes)
        .def_static("pass_work", &RingTails::pass_work)
        .def("run_pass", &RingTails::pass, ReleaseGil())
        .def("deepen", &RingTails::deepen, ReleaseGil());

    nb::class_<TwoEnded>(module, "TwoEnded")
        .def_static("make", &TwoEnded::make, nb::keep_alive<0, 1>(), nb::keep_alive<0, 3>(),
                    nb::keep_alive<0, 4>(), ReleaseGil())
        .def_static("bytes", &TwoEnded::bytes)
        .def_static("setup_work", &TwoEnded::setup_work)
        .def("begin", &TwoEnded::begin, ReleaseGil())
        .def("search", &TwoEnded::search, ReleaseGil())
        .def_prop_ro("finished", &TwoEnded::finished)
        .def("open_stacks", &TwoEnded::open_stacks);
}

}  // namespace blockshop
