#include "exact/classes.hpp"

#include <bit>
#include <stdexcept>

namespace blockshop {
namespace {

// Whether the changeover from a to b is the same as that from c to d. A job `from` may be kNoJob.
bool same_changeover(const Line& line, int a, int b, int c, int d) {
    for (int k = 0; k < line.m; ++k) {
        if (line.setup(a, b, k) != line.setup(c, d, k)) return false;
    }
    return line.toll(a, b) == line.toll(c, d) && line.forbids(a, b) == line.forbids(c, d);
}

// Whether exchanging the two jobs in any order leaves its score as it is. That is an equivalence.
bool interchangeable(const Line& line, int a, int b) {
    const Objective& objective = line.objective;
    if (!objective.due.empty() &&
        (objective.due[a] != objective.due[b] || objective.weight[a] != objective.weight[b]))
        return false;
    if (line.release[a] != line.release[b] ||
        !std::equal(line.work(a), line.work(a) + line.m, line.work(b)) ||
        !same_changeover(line, kNoJob, a, kNoJob, b))
        return false;
    if (!line.families || line.family[a] == line.family[b]) return true;
    for (int other = 0; other < line.n; ++other) {
        const int swapped = other == a ? b : other == b ? a : other;
        if (other != a &&
            !(same_changeover(line, a, other, b, swapped) && same_changeover(line, other, a, swapped, b)))
            return false;
    }
    return true;
}

}  // namespace

std::optional<Classes> Classes::find(const Line& line) {
    Classes classes;
    auto& members = classes.members;
    for (int job = 0; job < line.n; ++job) {
        auto twin = std::find_if(members.begin(), members.end(),
                                 [&](const auto& jobs) { return interchangeable(line, jobs.front(), job); });
        if (twin != members.end()) {
            twin->push_back(job);
        } else if (classes.count() == kMost) {
            return std::nullopt;
        } else {
            members.push_back({job});
        }
    }
    std::stable_sort(members.begin(), members.end(), [](auto& a, auto& b) { return a.size() < b.size(); });
    int bits = 0;
    for (const auto& jobs : members) bits += int(std::bit_width(jobs.size()));
    classes.of.resize(line.n);
    return bits > kMost ? std::nullopt : std::optional(classes.renumbered(members));
}

Classes Classes::renumbered(std::vector<std::vector<int>> order, std::vector<int> new_turns) const {
    const auto single = [](const auto& jobs) { return jobs.size() == 1; };
    if (!std::is_permutation(order.begin(), order.end(), members.begin(), members.end()) ||
        !std::is_partitioned(order.begin(), order.end(), single))
        throw std::invalid_argument("these are not the line's classes");
    Classes classes{.members = std::move(order), .of = of, .shift = {0}, .turns = std::move(new_turns)};
    for (int c = 0; c < count(); ++c) {
        classes.shift.push_back(classes.shift[c] + int(std::bit_width(classes.members[c].size())));
        classes.all += classes.unit(c) * classes.size(c);
        classes.singles += classes.size(c) == 1;
        for (int job : classes.members[c]) classes.of[job] = c;
    }
    return classes;
}

int Classes::singles_among(int tracked) const {
    int taken = 0;
    for (int larger = 0; taken + larger < tracked;) {
        const bool due = larger >= int(turns.size()) || turns[larger] <= taken || taken == singles;
        const bool takes_larger = due && singles + larger < count();
        larger += takes_larger;
        taken += !takes_larger;
    }
    return taken;
}

}  // namespace blockshop
