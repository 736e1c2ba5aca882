#include "bindings/bindings.hpp"

#include "paper/heuristics.hpp"
#include "paper/search.hpp"

namespace blockshop {

void bind_paper(nb::module_ module) {
    using paper::Bound, paper::Heuristic;
    nb::enum_<Heuristic>(module, "Heuristic")
        .value("neh", Heuristic::neh)
        .value("mm", Heuristic::mm)
        .value("pf", Heuristic::pf)
        .value("wpf", Heuristic::wpf)
        .value("pw", Heuristic::pw)
        .value("pf_neh", Heuristic::pf_neh);
    nb::enum_<Bound>(module, "Bound")
        .value("tn1", Bound::tn1)
        .value("tn2", Bound::tn2)
        .value("tn3", Bound::tn3)
        .value("tn4", Bound::tn4);
    module.def("construct", paper::construct, ReleaseGil());
    module.def("search", paper::search, ReleaseGil());
    module.def("machine_bounds", paper::machine_bounds, ReleaseGil());
}

}  // namespace blockshop
