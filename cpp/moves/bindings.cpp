#include "bindings/bindings.hpp"

#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>

#include "moves/moves.hpp"

namespace blockshop {

void bind_moves(nb::module_ module) {
    using namespace moves;
    nb::class_<Draft>(module, "Draft")
        .def_prop_ro("order", [](const Draft& draft) { return draft.plan.order; })
        .def_prop_ro("routes", [](const Draft& draft) { return draft.plan.routes; })
        .def_prop_ro("moves", &Draft::moves)
        .def_ro("moved", &Draft::moved)
        .def_ro("rank", &Draft::rank);
    nb::class_<Rules>(module, "Rules")
        .def(nb::init<const Plant&, std::vector<int>, std::vector<Route>, bool, Time>(),
             nb::keep_alive<1, 2>())
        .def("draft",
             [](const Rules& rules, Order order, std::vector<Route> routes, std::vector<std::uint8_t> moved) {
                 return ranked(rules, {std::move(order), std::move(routes)}, std::move(moved));
             })
        .def("best_shift", best_shift, ReleaseGil())
        .def("best_of_all", best_of_all, ReleaseGil());
}

}  // namespace blockshop
