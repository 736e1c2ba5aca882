// NEH's insertion. Heads and tails are kept between insertions, so all places for one job cost O(nm).
#include "paper/heuristics.hpp"

namespace blockshop::paper {

Order insert_each(const Line& line, Order order, std::span<const int> jobs, const Budget& budget) {
    const int m = line.m;
    // Indexed by how many jobs they cover, from the front and from the back, so an insertion moves no entry.
    std::vector<Time> heads(m, 0), tails(m, 0), left(m);
    // The longest path that begins at the release of one of the last jobs; no earlier job can shorten it.
    std::vector<Time> released(line.n + 1, 0);
    const auto head = [&](int count) { return &heads[std::size_t(count) * m]; };
    const auto tail = [&](int count) { return &tails[std::size_t(count) * m]; };
    int good_heads = 0, good_tails = 0;

    for (; !jobs.empty() && !budget.expired(); jobs = jobs.subspan(1)) {
        const int job = jobs.front(), size = int(order.size());
        const auto at = [&](int place) { return place < 0 || place >= size ? kNoJob : order[place]; };
        heads.resize(std::size_t(size + 1) * m);
        tails.resize(heads.size());
        for (int count = good_heads; count < size; ++count)
            line.advance(at(count - 1), head(count), order[count], head(count + 1));
        for (int count = good_tails; count < size; ++count) {
            const int front = order[size - count - 1];
            line.retreat(front, at(size - count), tail(count), tail(count + 1));
            released[count + 1] = std::max(released[count], line.release[front] + tail(count + 1)[0]);
        }

        int best_place = 0;
        Time least = kHuge<Time>;
        for (int place = 0; place <= size; ++place) {
            line.advance(at(place - 1), head(place), job, left.data());
            Time makespan = std::max(left.back(), released[size - place]);
            const Time* rest = tail(size - place);
            for (int k = 0; place < size && k < m && makespan < least; ++k)
                makespan = std::max(makespan, left[k] + line.setup(job, order[place], k) + rest[k]);
            if (makespan < least) best_place = place;
            least = std::min(least, makespan);
        }
        order.insert(order.begin() + best_place, job);
        good_heads = best_place;
        good_tails = size - best_place;
    }
    order.insert(order.end(), jobs.begin(), jobs.end());
    return order;
}

}  // namespace blockshop::paper
