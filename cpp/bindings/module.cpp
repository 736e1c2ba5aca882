#include <nanobind/stl/tuple.h>
#include <nanobind/stl/unique_ptr.h>

#include "bindings/arrays.hpp"
#include "bindings/bindings.hpp"
#include "core/budget.hpp"
#include "core/incumbent.hpp"

namespace blockshop {
namespace {

void make_line(Line* self, Ints processing, Ints first, Ints release, Ints family, Ints machine, Ints blocks,
               Ints setups, const nb::tuple& calendars, const Objective& objective) {
    std::vector<const Calendar*> by_stage;
    for (nb::handle calendar : calendars) by_stage.push_back(nb::cast<const Calendar*>(calendar));
    new (self) Line{.n = int(processing.shape(0)),
                    .m = int(processing.shape(1)),
                    .families = int(setups.shape(0)),
                    .machines = int(setups.shape(2)),
                    .processing = copy<Time>(processing),
                    .first = copy<Time>(first),
                    .release = copy<Time>(release),
                    .family = copy<int>(family),
                    .machine = copy<int>(machine),
                    .blocks = copy<std::uint8_t>(blocks),
                    .setups = setups.size() ? setups.data() : nullptr,
                    .calendars = by_stage,
                    .objective = objective};
}

void make_objective(Objective* self, Ints due, Ints weight, bool counts_jobs, bool greatest, Time base,
                    Ints first_tolls, Ints tolls, Ints not_first, Ints forbidden, bool by_makespan,
                    Time most_cost, Time deadline, Time ceiling, Time latest, Time tolerated) {
    new (self) Objective{.due = copy<Time>(due),
                         .weight = copy<Time>(weight),
                         .counts_jobs = counts_jobs,
                         .greatest = greatest,
                         .base = base,
                         .tolls = {copy<Time>(first_tolls), copy<Time>(tolls)},
                         .forbidden = {copy<std::uint8_t>(not_first), copy<std::uint8_t>(forbidden)},
                         .by_makespan = by_makespan,
                         .most_cost = most_cost,
                         .deadline = deadline,
                         .ceiling = ceiling,
                         .latest = latest,
                         .tolerated = tolerated};
}

void bind_core(nb::module_ module) {
    using namespace nb::literals;
    nb::set_leak_warnings(false);
    nb::exception<Stopped>(module, "Stopped");
    nb::exception<Contradiction>(module, "Contradiction", PyExc_RuntimeError);

    nb::class_<Calendar>(module, "Calendar")
        .def("__init__", [](Calendar* self, Ints opens, Ints closes, bool unbroken) {
            new (self) Calendar(copy<Time>(opens), copy<Time>(closes), unbroken);
        });

    nb::class_<Objective>(module, "Objective")
        .def(
            "__init__", [](Objective* self, Time ceiling) { (new (self) Objective)->ceiling = ceiling; },
            "ceiling"_a = kHuge<Time>)
        .def("__init__", make_objective, "due"_a, "weight"_a, "counts_jobs"_a, "greatest"_a, "base"_a,
             "first_tolls"_a, "tolls"_a, "not_first"_a, "forbidden"_a, "by_makespan"_a, "most_cost"_a,
             "deadline"_a, "ceiling"_a, "latest"_a, "tolerated"_a = 0);

    // The line borrows `setups` and the calendars, so they must not be converted copies, and must outlive it.
    nb::class_<Line>(module, "Line")
        .def("__init__", make_line, "processing"_a, "first"_a, "release"_a, "family"_a, "machine"_a,
             "blocks"_a, "setups"_a.noconvert(), "calendars"_a, "objective"_a, nb::keep_alive<1, 8>(),
             nb::keep_alive<1, 9>())
        .def_ro("n", &Line::n)
        .def_ro("m", &Line::m)
        .def_prop_ro("plain", &Line::plain)
        .def_prop_ro("in_families", &Line::in_families)
        .def_prop_ro("families_in_use", &Line::families_in_use)
        .def_prop_ro("only_makespan", [](const Line& line) { return line.objective.only_makespan(); })
        .def("score", [](const Line& line, const Order& order) { return line.score(order); })
        .def("value", [](const Line& line, const Score& score) { return line.objective.value(score); })
        .def("finishes", &Line::finishes)
        .def("departures", [](const Line& line, const Order& jobs) { return line.departures(jobs); });

    nb::class_<Budget>(module, "Budget")
        .def(nb::init<double, std::size_t, int>(), "seconds"_a, "memory"_a, "threads"_a)
        .def("part", &Budget::part, nb::keep_alive<0, 1>())
        .def("cancel", &Budget::cancel)
        .def("check", &Budget::check)
        .def_prop_ro("cancelled", &Budget::cancelled)
        .def_prop_ro("expired", &Budget::expired)
        .def_prop_ro("elapsed", &Budget::elapsed)
        .def_prop_ro("remaining", &Budget::remaining)
        .def_prop_ro("threads", &Budget::threads)
        .def_prop_ro("memory", &Budget::memory)
        .def_prop_ro("free_memory", &Budget::free_memory)
        .def_prop_ro("peak_memory", &Budget::peak_memory);

    nb::class_<Incumbent>(module, "Incumbent")
        .def(nb::init<const Line&>(), nb::keep_alive<1, 2>())
        .def("offer", &Incumbent::offer, "order"_a, "also_equal"_a = false)
        .def("replace", &Incumbent::replace)
        .def("raise_bound", &Incumbent::raise_bound)
        .def("count", &Incumbent::count)
        .def("expect", &Incumbent::expect)
        .def_prop_ro("order", &Incumbent::order)
        .def_prop_ro("score", &Incumbent::score)
        .def_prop_ro("value", &Incumbent::value)
        .def_prop_ro("bound", &Incumbent::bound)
        .def_prop_ro("proved", &Incumbent::proved)
        .def_prop_ro("nodes", &Incumbent::nodes);
}

}  // namespace
}  // namespace blockshop

// One more level, so that the path's name is expanded before nanobind pastes it.
#define BLOCKSHOP_MODULE(name) NB_MODULE(name, module)

BLOCKSHOP_MODULE(BLOCKSHOP_PATH) {
    blockshop::bind_core(module);
    blockshop::bind_bounds(module);
    blockshop::bind_proofs(module);
    blockshop::bind_search(module);
    blockshop::bind_paper(module.def_submodule("paper"));
    blockshop::bind_plant(module.def_submodule("plant"));
    blockshop::bind_subsets(module.def_submodule("subsets"));
    blockshop::bind_moves(module.def_submodule("moves"));
}
