// Where a table of tails keeps its entries.
//
// A table tracks some classes exactly. Of the others, the loose ones, it knows only how many jobs are left in
// all, which is what lets it fit any memory. Its index for a set of jobs has one bit for each tracked class
// of one job; above them a digit for the loose jobs; and above that a digit for each larger tracked class.
#pragma once

#include <cmath>
#include <map>

#include "core/budget.hpp"
#include "exact/classes.hpp"

namespace blockshop {

struct TableShape {
    const Classes& classes;
    int bits;       // Classes below this are tracked by a bit.
    int loose_end;  // Classes from `bits` up to here are loose.
    int loose_jobs = 0;
    double sets = 0, entries = 0;     // Floating, since a shape that is only being costed may be vast.
    std::vector<std::size_t> stride;  // [class]: what one of its jobs adds to the index
    std::vector<std::size_t> offset;  // [class]: where the entries that begin with it start

    TableShape(const Classes& of, int tracked)
        : classes(of), bits(of.singles_among(tracked)), loose_end(bits + of.count() - tracked) {
        for (int c = bits; c < loose_end; ++c) loose_jobs += of.size(c);
        const double low = std::ldexp(1.0, bits);
        sets = low * (loose_jobs + 1);
        for (int c = 0; c < of.count(); ++c) {
            stride.push_back(c < bits ? std::size_t(1) << c : std::size_t(c < loose_end ? low : sets));
            if (c >= loose_end) sets *= of.size(c) + 1;
        }
        for (int c = 0; c < of.count(); ++c) {
            offset.push_back(std::size_t(std::min(entries, 1e18)));
            entries += entries_of(c) + kMargin;
        }
    }

    // An odd number of spare entries keeps those of two classes from sharing their cache sets.
    static constexpr int kMargin = 37;
    double entries_of(int c) const { return c < bits ? sets / 2 : sets - double(stride[c]); }

    bool loose(int c) const { return c >= bits && c < loose_end; }

    // How many jobs the digit of class c counts in this set, and how many it can count.
    int most(int c) const { return loose(c) ? loose_jobs : classes.size(c); }
    int digit(std::size_t set, int c) const {
        return int(c < bits ? set >> c & 1 : set / stride[c] % (most(c) + 1));
    }

    // Where the set `rest` stands among those that can follow a job of class c.
    std::size_t rank(int c, std::size_t rest) const {
        return c < bits ? (rest >> (c + 1) << c) | (rest & (stride[c] - 1)) : rest;
    }

    // What each use of a loose class costs. A dear job gets a low penalty, and all together fit in `room`.
    std::vector<Time> penalties(const std::vector<double>& prices, Time room) const {
        std::vector<double> price(classes.count());
        double dearest = -HUGE_VAL, total = 0;
        for (int c = bits; c < loose_end; ++c) {
            for (int job : classes.members[c]) price[c] += prices.at(job) / classes.size(c);
            dearest = std::max(dearest, price[c]);
        }
        for (int c = bits; c < loose_end; ++c) total += (dearest - price[c]) * classes.size(c);
        std::vector<Time> penalty(classes.count());
        if (!(total > 0) || !std::isfinite(total)) return penalty;
        const double factor = std::min(1.0, 0.99 * double(room) / total);
        for (int c = bits; c < loose_end; ++c) penalty[c] = Time((dearest - price[c]) * factor);
        return penalty;
    }

    // Calls `fill(first set, worker)` for each block of sets that differ only in their lowest kBlockBits. A
    // block comes after all that have a job fewer; and with `by_loose`, after all with fewer loose jobs.
    static constexpr int kBlockBits = 5;
    template <class Fill>
    void for_each_block(Budget& budget, Fill fill, bool by_loose = false) const {
        // A slab is a run of sets that one thread fills in order. It needs only slabs with one job fewer.
        const int slab_bits = std::min(bits, std::clamp(bits - 6, kBlockBits, 10));
        const std::size_t slab = std::size_t(1) << slab_bits;
        std::map<std::pair<int, int>, std::vector<std::size_t>> waves;
        for (std::size_t set = 0; set < std::size_t(sets); set += slab) {
            if (set / slab % 4096 == 0) budget.check();
            int jobs = 0;
            for (int c = slab_bits; c < classes.count(); ++c)
                jobs += loose(c) && c > bits ? 0 : digit(set, c);
            waves[{by_loose && loose_jobs ? digit(set, bits) : 0, jobs}].push_back(set);
        }
        for (const auto& wave : waves) {
            const auto& slabs = wave.second;
            // Neighbouring turns take slabs far apart, so that two threads seldom wait for the same new page.
            const std::size_t half = (slabs.size() + 1) / 2;
            budget.parallel(slabs.size(), [&](std::size_t turn, int worker) {
                const std::size_t first = slabs[turn / 2 + turn % 2 * half];
                for (std::size_t set = first; set < first + slab; set += 1 << kBlockBits) {
                    budget.check();
                    fill(set, worker);
                }
            });
        }
    }
};

}  // namespace blockshop
