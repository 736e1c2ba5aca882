#include "search/annealer.hpp"

#include "search/walker.hpp"

namespace blockshop {
namespace {

// The narrowest type that leaves a walk some room to go uphill.
template <class Use>
auto with_walk_width(Time makespan, Use use) {
    return with_width(makespan + makespan / 32, use);
}

template <class T>
class AnnealerOf final : public Annealer {
  public:
    AnnealerOf(const Line& line, Budget& budget) : rows_(line, budget), budget_(budget) {}

    bool suits(Time makespan) const override {
        return with_walk_width(makespan, [](auto time) { return sizeof time == sizeof(T); });
    }

    Walk walk(const Order& order, double temperature, double work, Time enough, std::uint64_t seed,
              Stretch) const override {
        auto run = [&]<bool Setups, class Blocks>(Blocks blocks, Blocks mirrored) {
            Walker<T, Blocks, Setups> walker(rows_, blocks, mirrored, order, temperature, seed, budget_);
            Order best = order;
            Time least = walker.at.makespan;
            for (Stint stint(budget_, work); least > enough && order.size() > 1 && stint.goes_on();) {
                stint.done += walker.move();
                if (walker.at.makespan >= least) continue;
                least = walker.at.makespan;
                best = walker.at.order();
            }
            const double heat = double(walker.uphill) * rows_.n / double(walker.shifts + 1);
            return Walk{{0, 0, 0, walker.at.makespan}, walker.at.order(), {0, 0, 0, least}, best, heat};
        };
        // Lines without setups or without buffers get code of their own only where it gains most, since each
        // copy lengthens the build.
        if constexpr (std::is_same_v<T, Short>) {
            if (rows_.line.all_block() && rows_.has_setups)
                return run.template operator()<true>(AllBlock(), AllBlock());
            if (rows_.line.all_block()) return run.template operator()<false>(AllBlock(), AllBlock());
        }
        if constexpr (!std::is_same_v<T, Time>) {
            if (!rows_.has_setups)
                return run.template operator()<false>(rows_.line.blocks.data(), rows_.mirrored.data());
        }
        return run.template operator()<true>(rows_.line.blocks.data(), rows_.mirrored.data());
    }

  private:
    const JobRows<T> rows_;
    Budget& budget_;
};

}  // namespace

std::unique_ptr<Annealer> Annealer::make(const Line& line, Time makespan, Budget& budget) {
    if (!line.plain()) return make_cost_annealer(line, budget);
    return with_walk_width(makespan, [&]<class T>(T) -> std::unique_ptr<Annealer> {
        return std::make_unique<AnnealerOf<T>>(line, budget);
    });
}

}  // namespace blockshop
