// Interchangeable jobs form a class, and the exact search orders classes, so that twins do not multiply it.
#pragma once

#include <optional>

#include "core/line.hpp"

namespace blockshop {

// How many jobs of each class are still to place, as bit fields. Classes of one job take the lowest bits.
using Key = std::uint64_t;

struct Classes {
    static constexpr int kMost = 62;

    std::vector<std::vector<int>> members;  // Classes of one job come first.
    std::vector<int> of;                    // [job]
    std::vector<int> shift;                 // [class], and one past the last
    // A table tracks the classes of one job from the first on, and the larger ones from the last back. For
    // each of those in turn, this many of one job go before it; none, if the list has ended.
    std::vector<int> turns = {};
    int singles = 0;
    Key all = 0;

    // Nothing if there are too many classes for a key.
    static std::optional<Classes> find(const Line& line);

    // The same classes, numbered as given. Throws if a class of one job comes after a larger one.
    Classes renumbered(std::vector<std::vector<int>> order, std::vector<int> new_turns = {}) const;

    // How many of the first `tracked` classes to be tracked are of one job.
    int singles_among(int tracked) const;

    int count() const { return int(members.size()); }
    int size(int c) const { return int(members[c].size()); }
    Key unit(int c) const { return Key(1) << shift[c]; }
    int left(Key key, int c) const { return int((key & (unit(c + 1) - 1)) >> shift[c]); }

    // Two jobs that stand for a changeover between classes. `from` may be count(), for the start.
    int before(int from) const { return from == count() ? kNoJob : members[from].front(); }
    int after(int to) const { return members[to].back(); }

    Time setup(const Line& line, int from, int to, int stage) const {
        return line.setup(before(from), after(to), stage);
    }
};

}  // namespace blockshop
