// All the prefixes of one length that a search keeps.
#pragma once

#include "subsets/job_sets.hpp"
#include "subsets/memory.hpp"

namespace blockshop::subsets {

// The last step of a prefix.
struct Origin {
    std::uint32_t parent;  // Its place in the layer before.
    std::uint16_t job_class, route;
};

// A beam keeps the prefixes with the lowest bounds, and of those the ones whose machines are free soonest.
using Promise = std::pair<Time, std::uint64_t>;

struct Prefix {
    Key rest;   // The jobs that are left.
    Mask next;  // The classes that may come next.
    Promise promise;
    Origin origin;
    const Time* state;
};

struct Layer {
    explicit Layer(Budget& budget) : prefixes(budget), states(arenas<Time>(budget)) {}

    PaidVector<Prefix> prefixes;      // By `rest`.
    std::vector<Arena<Time>> states;  // [thread]
};

}  // namespace blockshop::subsets
