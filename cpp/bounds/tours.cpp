#include "bounds/tours.hpp"

#include <bit>
#include <numeric>

namespace blockshop {
namespace {

using Matrix = std::vector<std::vector<Time>>;

// The cheapest choice of a successor for each, by the Hungarian method. It leaves the reduced costs.
Time assign(Matrix& costs, const Budget& budget) {
    const int count = int(costs.size());
    std::vector<Time> row_price(count), column_price(count + 1);
    std::vector<int> owner(count + 1, -1), way(count + 1);
    for (int row = 0; row < count; ++row) {
        budget.check();
        std::vector<Time> slack(count, 4 * kHuge<Time>);
        std::vector<bool> reached(count + 1);
        int column = count;
        for (owner[count] = row; owner[column] >= 0;) {
            reached[column] = true;
            const int from = owner[column];
            int next = -1;
            for (int to = 0; to < count; ++to) {
                if (reached[to]) continue;
                const Time reduced = costs[from][to] - row_price[from] - column_price[to];
                if (reduced < slack[to]) way[to] = column;
                slack[to] = std::min(slack[to], reduced);
                if (next < 0 || slack[to] < slack[next]) next = to;
            }
            const Time step = slack[next];
            for (int to = 0; to <= count; ++to) {
                if (reached[to]) {
                    row_price[owner[to]] += step;
                    column_price[to] -= step;
                } else {
                    slack[to] -= step;
                }
            }
            column = next;
        }
        for (; column != count; column = way[column]) owner[column] = owner[way[column]];
    }
    for (int from = 0; from < count; ++from) {
        for (int to = 0; to < count; ++to) costs[from][to] -= row_price[from] + column_price[to];
    }
    return std::accumulate(row_price.begin(), row_price.end(), Time(0)) +
           std::accumulate(column_price.begin(), column_price.end() - 1, Time(0));
}

// A ring enters every set of nodes. So while some node is not reached from node 0 for free, all arcs into the
// set that does reach it for free give up the least of their costs (Wong 1984). Returns the sum of those.
Time connect(Matrix& costs, const Budget& budget) {
    const int count = int(costs.size());
    Time sum = 0;
    for (int node = 1; node < count; ++node) {
        budget.check();
        // For each node inside, the sum when it joined; for each outside, the sum at which it will.
        std::vector<Time> joins(count, 4 * kHuge<Time>);
        std::vector<bool> inside(count);
        joins[node] = 0;
        for (int next = node; next != 0;) {
            const int added = std::exchange(next, 0);
            inside[added] = true;
            for (int from = 0; from < count; ++from) {
                if (inside[from]) continue;
                joins[from] = std::min(joins[from], joins[added] + costs[from][added]);
                if (joins[from] < joins[next]) next = from;
            }
        }
        sum += joins[0];
        for (int from = 0; from < count; ++from) {
            for (int to = 0; to < count; ++to) {
                if (inside[to])
                    costs[from][to] -= std::max<Time>(0, std::min(joins[from], joins[0]) - joins[to]);
            }
        }
    }
    return sum;
}

}  // namespace

void Distances::take_shortest_ways(const Budget& budget) {
    for (int via = 0; via < count; ++via) {
        budget.check();
        for (int from = 0; from < count; ++from) {
            Time* row = &between[std::size_t(from) * count];
            for (int to = 0; to < count; ++to) row[to] = std::min(row[to], row[via] + (*this)(via, to));
        }
    }
    for (int from = 0; from < count; ++from) {
        for (int to = 0; to < count; ++to) end[from] = std::min(end[from], (*this)(from, to) + end[to]);
    }
}

Tours::Tours(const Distances& distances, Budget& budget)
    : count_(distances.count), table_(budget, std::size_t(count_) << count_) {
    std::copy(distances.end.begin(), distances.end.end(), table_.begin());
    for (unsigned set = 1; set < 1u << count_; ++set) {
        if (set % 4096 == 0) budget.check();
        Time* least = &table_[std::size_t(set) * count_];
        std::fill_n(least, count_, kHuge<Time>);
        for (unsigned rest = set; rest; rest &= rest - 1) {
            const int next = std::countr_zero(rest);
            const Time after = onward(next, set ^ 1u << next);
            for (int from = 0; from < count_; ++from)
                least[from] = std::min(least[from], distances(from, next) + after);
        }
    }
}

Time tour_lower_bound(const Distances& distances, const Budget& budget) {
    // Node 0 closes the path into a ring.
    const int count = distances.count;
    Matrix costs(count + 1, std::vector<Time>(count + 1, kHuge<Time>));
    for (int from = 0; from < count; ++from) {
        costs[0][from + 1] = distances.begin[from];
        costs[from + 1][0] = distances.end[from];
        for (int to = 0; to < count; ++to) {
            if (to != from) costs[from + 1][to + 1] = distances(from, to);
        }
    }
    const Time assigned = assign(costs, budget);
    // The ring leaves node 0 only once. A toll on that keeps each set from being entered from there.
    const Time toll = *std::max_element(distances.between.begin(), distances.between.end());
    for (Time& cost : costs[0]) cost += toll;
    return assigned + connect(costs, budget) - toll;
}

}  // namespace blockshop
