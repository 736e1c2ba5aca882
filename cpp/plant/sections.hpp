// The parts of a plant that no route connects, such as separate lines. Each has an order of its own.
#pragma once

#include "plant/plant.hpp"

namespace blockshop::plant {

struct Section {
    std::vector<int> machines;  // In the order of their stages.
    std::vector<int> entries;   // Of a state: their departures, then their last families, then their buffers.
    std::vector<int> exits;     // The machines on which a route may end.
};

class Sections : public std::vector<Section> {
  public:
    explicit Sections(const Plant& plant);

    int of_machine(int machine) const { return of_machine_[machine]; }
    int of(const Choices& line) const { return of_machine(line[0][0]); }

    // The order within each section.
    std::vector<Order> split(const Plan& plan) const;

  private:
    std::vector<int> of_machine_;
};

// One order of all these jobs that keeps each section's, and otherwise goes by the jobs' starts.
Order merged(const Plant& plant, const std::vector<Order>& orders, const std::vector<Route>& routes);

}  // namespace blockshop::plant
