// The constructive heuristics that Takano and Nagano (2017) name, adapted to setups and to any line.
#pragma once

#include "core/budget.hpp"
#include "core/line.hpp"

namespace blockshop::paper {

enum class Heuristic { neh, mm, pf, wpf, pw, pf_neh };

// Always a whole order: once the budget has run out, the jobs that are left are appended as they stand.
Order construct(const Line& line, Heuristic heuristic, const Budget& budget);

// Puts each of `jobs` in turn where the makespan of `order` grows least; ties go to the earliest place.
Order insert_each(const Line& line, Order order, std::span<const int> jobs, const Budget& budget);

// The stages that are machines rather than buffer places.
inline std::vector<int> machine_stages(const Line& line) {
    std::vector<int> stages;
    for (int stage = 0; stage < line.m; ++stage)
        if (line.machine[stage] >= 0) stages.push_back(stage);
    return stages;
}

}  // namespace blockshop::paper
