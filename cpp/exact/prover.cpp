#include "exact/prover.hpp"

#include "exact/layered_search.hpp"
#include "exact/makespan_rules.hpp"

namespace blockshop {
namespace {

// The narrowest type that leaves room above the makespan for penalties.
template <class Use>
auto with_table_width(Time makespan, Use use) {
    return with_width(makespan + makespan / 4, use);
}

}  // namespace

std::unique_ptr<Prover> Prover::make(const Line& line, const Classes& classes, int tracked,
                                     const std::vector<double>& prices, Incumbent& best, Budget& budget,
                                     bool with_rows, const Relaxation* relaxed) {
    const Relaxation seen = relaxed ? *relaxed : Relaxation{line, nullptr};
    const Time makespan = best.value();
    if (tracked < 0 || tracked > classes.count()) throw std::invalid_argument("no such table");
    if (table_bytes(seen.line, classes, tracked, makespan, with_rows) > double(budget.free_memory()))
        throw std::bad_alloc();
    const TableShape shape(classes, tracked);
    return with_table_width(makespan, [&]<class T>(T) -> std::unique_ptr<Prover> {
        auto make = [&]<int Vectors>() {
            return std::make_unique<LayeredSearch<MakespanRules<T, Vectors>>>(
                line, classes, best, budget, seen, shape, shape.penalties(prices, kHuge<T> - 1 - makespan),
                with_rows);
        };
        if constexpr (std::is_same_v<T, Short>) {
            if (line.m <= kLanes<T>) return make.template operator()<1>();
            if (line.m <= 2 * kLanes<T>) return make.template operator()<2>();
        }
        return make.template operator()<0>();
    });
}

double Prover::table_bytes(const Line& line, const Classes& classes, int tracked, Time makespan,
                           bool with_rows) {
    const double steps = 2.0 * (classes.count() + 2) * (classes.count() + 2) * (line.m + 16);
    const TableShape shape(classes, tracked);
    const double values = (shape.entries + RowLayout::rows(shape, with_rows)) * components(line) + steps;
    return values * with_table_width(makespan, [](auto time) { return int(sizeof time); }) +
           RowLayout::bytes(shape);
}

double Prover::table_work(const Line& line, const Classes& classes, int tracked, Time makespan,
                          bool with_rows) {
    const TableShape shape(classes, tracked);
    const double live = classes.count() - shape.bits / 2.0;
    const double lanes = with_table_width(makespan, [](auto time) { return 32.0 / sizeof time; });

    const double merges = shape.sets * live * live * (live / lanes + 0.5) * (components(line) + 3);

    const double bytes = table_bytes(line, classes, tracked, makespan, with_rows);
    return merges * work::kMerge + bytes * work::kByte +
           std::max(0.0, bytes - work::kWarmBytes) * work::kColdByte;
}

}  // namespace blockshop
