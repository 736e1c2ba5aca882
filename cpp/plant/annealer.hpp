// Simulated annealing over the plans of a plant: the order and the routes together.
#pragma once

#include <memory>

#include "plant/sections.hpp"
#include "walks/walk.hpp"

namespace blockshop::plant {

using Walk = WalkOf<Plan>;

class Annealer {
  public:
    const Plant& plant;

    // For plans no longer than `makespan`. Threads may share one annealer.
    static std::unique_ptr<Annealer> make(const Plant& plant, Time makespan, Budget& budget);
    virtual ~Annealer() = default;

    // These are as for a line: see `search/annealer.hpp`.
    virtual bool suits(Time) const { return true; }
    virtual Walk walk(const Plan& plan, double temperature, double work, Time enough, std::uint64_t seed,
                      Stretch stretch) const = 0;

  protected:
    explicit Annealer(const Plant& of) : plant(of) {}
};

// Whether only the makespan counts, on separate lines without links. Those have a far faster annealer, which
// is null only if their times are too long for it.
bool has_plain_lines(const Plant& plant);
std::unique_ptr<Annealer> make_lines_annealer(const Plant& plant, Time makespan, Budget& budget);

}  // namespace blockshop::plant
