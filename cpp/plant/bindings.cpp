#include "bindings/bindings.hpp"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/unique_ptr.h>

#include "bindings/arrays.hpp"
#include "plant/annealer.hpp"
#include "plant/placer.hpp"

namespace blockshop {
namespace plant {
namespace {

using Routes = std::vector<Route>;

std::vector<Link> links_of(const Ints& table) {
    std::vector<Link> links;
    for (const Time* row = table.data(); row < table.data() + table.size(); row += 4)
        links.push_back({row[0], row[1], Held(row[2]), row[3] != 0});
    return links;
}

void make_plant(Plant* self, Ints processing, Ints family, Ints release, Ints stage, Ints lines, Ints buffers,
                Ints setups, Ints forbidden, Ints links, Ints free, Ints first, Ints not_first,
                const std::vector<std::vector<Time>>& gone, Time least_makespan, bool counts_setups,
                const nb::tuple& calendars, const Objective& objective, int pinned, Time grain) {
    std::vector<const Calendar*> by_machine;
    for (nb::handle calendar : calendars) by_machine.push_back(nb::cast<const Calendar*>(calendar));
    new (self) Plant(Description{.n = int(processing.shape(0)),
                                 .m = int(processing.shape(1)),
                                 .families = int(first.shape(0)),
                                 .processing = copy<Time>(processing),
                                 .family = copy<int>(family),
                                 .release = copy<Time>(release),
                                 .stage = copy<int>(stage),
                                 .lines = copy<std::uint8_t>(lines),
                                 .buffers = copy<int>(buffers),
                                 .setups = setups.size() ? setups.data() : nullptr,
                                 .forbidden = copy<std::uint8_t>(forbidden),
                                 .links = links_of(links),
                                 .free = copy<Time>(free),
                                 .first = copy<Time>(first),
                                 .not_first = copy<std::uint8_t>(not_first),
                                 .gone = gone,
                                 .least_makespan = least_makespan,
                                 .counts_setups = counts_setups,
                                 .calendars = by_machine,
                                 .objective = objective,
                                 .pinned = pinned,
                                 .grain = grain});
}

// The plan of some of the jobs. Without routes, each takes its quickest.
Plan plan_of(const Plant& plant, const Order& order, const std::optional<Routes>& routes) {
    for (int job : order) {
        if (job < 0 || job >= plant.n) throw std::logic_error("an order names a job that does not exist");
        if (routes && (job >= int(routes->size()) || !plant.allows(job, (*routes)[job])))
            throw std::logic_error("a job is on a route that it cannot take");
    }
    return routes ? Plan{order, *routes} : plant.quickest_plan(order);
}

// For tests: the makespan by way of the tails of the jobs from `cut` on.
Time joined_at(const Plant& plant, const Order& order, const Routes& routes, int cut) {
    const Plan plan = plan_of(plant, order, routes);
    Placer placer(plant);
    State state = plant.start, tails = plant.no_tails;
    for (int at = 0; at < cut; ++at) placer.place(state.data(), order.at(at), plan.routes[order.at(at)]);
    for (int at = int(order.size()) - 1; at >= cut; --at)
        placer.put_before(tails.data(), order.at(at), plan.routes[order.at(at)]);
    return placer.join(state.data(), tails.data());
}

Walk walk(const Annealer& annealer, const Order& order, const Routes& routes, double temperature, double work,
          Time enough, std::uint64_t seed, int fixed, double pressure, Time ramp) {
    const Stretch stretch{std::clamp(fixed, 0, int(order.size())), pressure, ramp};
    return annealer.walk(plan_of(annealer.plant, order, routes), temperature, work, enough, seed, stretch);
}

std::pair<Order, Routes> as_pair(const Plan& plan) { return {plan.order, plan.routes}; }

void bind(nb::module_ module) {
    using namespace nb::literals;
    // The plant borrows `setups` and the calendars, so they must not be converted copies, and must outlive
    // it.
    nb::class_<Plant>(module, "Plant")
        .def("__init__", make_plant, "processing"_a, "family"_a, "release"_a, "stage"_a, "lines"_a,
             "buffers"_a, "setups"_a.noconvert(), "forbidden"_a, "links"_a, "free"_a, "first"_a,
             "not_first"_a, "gone"_a, "least_makespan"_a, "counts_setups"_a, "calendars"_a, "objective"_a,
             "pinned"_a = 0, "grain"_a = 1, nb::keep_alive<1, 8>(), nb::keep_alive<1, 17>())
        .def_ro("n", &Plant::n)
        .def_ro("m", &Plant::m)
        .def_ro("pinned", &Plant::pinned)
        .def_ro("mirrors", &Plant::mirrors)
        .def("value", [](const Plant& plant, const Score& score) { return plant.objective.value(score); })
        .def("score", [](const Plant& plant, const Order& order,
                         const Routes& routes) { return plant.score(plan_of(plant, order, routes)); })
        .def("finishes", [](const Plant& plant, const Order& order,
                            const Routes& routes) { return plant.finishes(plan_of(plant, order, routes)); })
        .def("quickest_routes",
             [](const Plant& plant, const Order& order) { return plan_of(plant, order, {}).routes; })
        .def("joined_at", joined_at);

    nb::class_<Incumbent>(module, "Incumbent")
        .def(nb::init<const Plant&>(), nb::keep_alive<1, 2>())
        .def(
            "offer",
            [](Incumbent& best, const Order& order, const std::optional<Routes>& routes, bool also_equal) {
                return best.offer(plan_of(best.plant(), order, routes), also_equal);
            },
            "order"_a, "routes"_a = nb::none(), "also_equal"_a = false)
        .def("expect", [](Incumbent& best, const Order& order,
                          const Routes& routes) { best.expect(plan_of(best.plant(), order, routes)); })
        .def("raise_bound", &Incumbent::raise_bound)
        .def("count", &Incumbent::count)
        .def("replace", [](Incumbent& best, const Order& order,
                           const Routes& routes) { best.replace(plan_of(best.plant(), order, routes)); })
        .def_prop_ro("plan", [](const Incumbent& best) { return as_pair(best.plan()); })
        .def_prop_ro("order", [](const Incumbent& best) { return best.plan().order; })
        .def_prop_ro("score", &Incumbent::score)
        .def_prop_ro("value", &Incumbent::value)
        .def_prop_ro("bound", &Incumbent::bound)
        .def_prop_ro("proved", &Incumbent::proved)
        .def_prop_ro("nodes", &Incumbent::nodes);

    nb::class_<Walk>(module, "Walk")
        .def_prop_ro("last", [](const Walk& walk) { return as_pair(walk.last); })
        .def_prop_ro("best", [](const Walk& walk) { return as_pair(walk.best); })
        .def_ro("last_score", &Walk::last_score)
        .def_ro("best_score", &Walk::best_score)
        .def_ro("heat", &Walk::heat)
        .def_ro("energy", &Walk::energy);

    module.def("has_plain_lines", has_plain_lines);
    nb::class_<Annealer>(module, "Annealer")
        .def("suits", &Annealer::suits)
        .def_static("make", &Annealer::make, Keeps<0, 1>(), Keeps<0, 3>(), ReleaseGil())
        .def("walk", walk, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), "fixed"_a = 0,
             "pressure"_a = 0.0, "ramp"_a = 1, ReleaseGil());
}

}  // namespace
}  // namespace plant

void bind_plant(nb::module_ module) { plant::bind(module); }

}  // namespace blockshop
