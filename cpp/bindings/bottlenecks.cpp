#include <nanobind/stl/unique_ptr.h>

#include "bindings/bindings.hpp"
#include "ends/two_ended.hpp"

namespace blockshop {

void bind_bottlenecks(nb::module_ module) {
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
