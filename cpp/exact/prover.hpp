// The exact search: all prefixes that a table of tails cannot rule out, layer by layer.
#pragma once

#include <memory>
#include <tuple>

#include "core/budget.hpp"
#include "core/incumbent.hpp"
#include "core/work.hpp"
#include "exact/classes.hpp"

namespace blockshop {

// The orders whose jobs left after `depth` places have a key in [low, high).
using Restriction = std::tuple<int, Key, Key>;
// The orders that meet all these restrictions. A piece means the same whatever table or memory searches it.
using Piece = std::vector<Restriction>;

// What a table sees of a line with calendars: a plain line, in whose time no order takes longer.
struct Relaxation {
    const Line& line;
    const Calendar* clock;  // Its times are this calendar's open time. Null if they are the real ones.

    Time working_time(Time time) const { return clock ? clock->working_time(time) : time; }
    Time wall_time(Time worked) const { return clock ? clock->wall_time(worked) : worked; }
};

class Prover {
  public:
    // Builds the table for `tracked` classes. `prices` (one a job) only steer how tight the bounds are.
    // Without rows, it keeps only its summaries. A line with calendars needs `relaxed`.
    static std::unique_ptr<Prover> make(const Line& line, const Classes& classes, int tracked,
                                        const std::vector<double>& prices, Incumbent& best, Budget& budget,
                                        bool with_rows, const Relaxation* relaxed = nullptr);
    // The most that the table takes at one time.
    static double table_bytes(const Line& line, const Classes& classes, int tracked, Time makespan,
                              bool with_rows);
    static double table_work(const Line& line, const Classes& classes, int tracked, Time makespan,
                             bool with_rows);

    virtual ~Prover() = default;

    // The bound that the table gives by itself.
    virtual Time root_bound() const = 0;

    // Afterwards no order in the piece is below `target` or the incumbent's value, whichever is lower.
    // Prefixes use at most `memory` bytes. Returns the work done. Throws Stopped, leaving `open_pieces`.
    // Gives up, and returns nothing, once the work passes `most_work`.
    virtual std::optional<double> search(const Piece& piece, Time target, std::size_t memory,
                                         double most_work) = 0;

    // Looks for a better order among about `width` prefixes of each length, those with the lowest bounds.
    virtual double dive(std::size_t width, std::size_t memory) = 0;

    // What is left of the piece that is being searched. Another thread may ask. Empty between searches.
    virtual std::vector<Piece> open_pieces() const = 0;

    // Cuts all orders into about `count` pieces of like size, at the first layer with `prefixes` prefixes.
    virtual std::vector<Piece> split(Time target, std::size_t memory, std::size_t prefixes, int count) = 0;
};

}  // namespace blockshop
