#include "subsets/short_line.hpp"

namespace blockshop::subsets {
namespace {

using plant::Held;
using plant::kNoFamily;

constexpr Short kNone = kHuge<Short>;
// Each place widens the table. A longer queue seldom fills, and counts as unlimited.
constexpr int kMostPlaces = 4;

}  // namespace

ShortLine::ShortLine(const Plant& plant, const JobSets& sets, const std::vector<std::vector<Route>>& routes,
                     const std::vector<Time>& deadlines)
    : plant_(plant), sets_(sets), count_(sets.count()) {
    std::vector<double> loads(plant.m);
    Time latest = 0;
    for (int c = 0; c < count_; ++c) {
        if (routes[c].empty()) continue;
        classes |= Mask(1) << c;
        has_releases |= plant.release[sets.job(c)] > 0;
        latest = std::max(latest, deadlines[c]);
        for (int k : routes[c][0]) loads[k] += double(plant.time(sets.job(c), k)) * sets.size(c);
    }
    clock_ = calendar_of(plant, int(std::max_element(loads.begin(), loads.end()) - loads.begin()));
    for (int k = 0; k < plant.m; ++k) {
        within_clock_.push_back(open_within(calendar_of(plant, k), clock_));
        keeps_clock_.push_back(same_hours(calendar_of(plant, k), clock_));
    }
    latest = working_time(clock_, latest);
    unit_ = latest / (kNone - 1) + 1;
    horizon = down(latest);

    lay_out(routes);
    rows_.resize(std::size_t(kRows + count_ + 1) * (count_ + 1) * stride);
    for_each_class(classes, [&](int c) {
        describe(c, routes[c][0]);
        entry(kAfterDeadline, c)[0] = down(latest - working_time(clock_, deadlines[c]));
    });
    for_each_class(classes, [&](int c) { describe_setups(c); });
}

void ShortLine::lay_out(const std::vector<std::vector<Route>>& routes) {
    m = plant_.m;
    columns_ = order_as_given(m);
    sort_by_stage(plant_, columns_);
    queues.resize(m);
    for (int at = 0; at + 1 < m; ++at) {
        const int k = columns_[at];
        bool all_pass = plant_.queues[k] && plant_.buffers[k] <= kMostPlaces;
        for_each_class(classes, [&](int c) {
            const Route& route = routes[c][0];
            const plant::Link& link = plant_.link(sets_.job(c), k);
            const bool goes_on =
                std::search(route.begin(), route.end(), &columns_[at], &columns_[at] + 2) != route.end();
            all_pass = all_pass && goes_on && !link.together && link.held == Held::no;
        });
        if (!all_pass) continue;
        queues[at] = {int(columns_.size()), plant_.buffers[k]};
        for (int place = 0; place < plant_.buffers[k]; ++place)
            columns_.push_back(plant_.at.places[k] + place);
    }
    width = int(columns_.size()) + has_releases;
    stride = padded<Short>(width);
}

void ShortLine::describe(int c, const Route& route) {
    const int job = sets_.job(c);
    for (int kind : {kMostLag, kLeftTogether, kHeldToEnd, kSetsOff, kSkips})
        std::fill_n(entry(kind, c), m, kNone);
    if (has_releases) entry(kWork, c)[width - 1] = from_wall(plant_.release[job]);

    std::size_t next = 0, step_end = 0;  // In the route.
    Time length = 0;                     // Of the step that the job is at.
    bool exact = false;                  // Whether that step takes just so long on the clock.
    for (int at = 0; at < m; ++at) {
        const bool visits = next < route.size() && route[next] == columns_[at];
        if (visits && next == step_end) {
            if (next > 0) {
                const int from = route[next - 1];
                const plant::Link& link = plant_.link(job, from);
                // A transport may take place while the clock stands still.
                entry(kLeastLag, c)[at] = down(length + (clock_ ? 0 : link.transport));
                if (exact && link.longest_wait != plant::kAnyWait)
                    entry(kMostLag, c)[at] = up(length + link.longest_wait);
                if (link.held == Held::until_departure) {
                    entry(kLeftTogether, c)[at] = 0;
                } else if (link.held == Held::until_end) {
                    entry(kHeldToEnd, c)[at] = 0;
                } else if (plant_.buffers[from] == 0 || queues[at - 1].places) {
                    entry(kSetsOff, c)[at] = up(link.transport);
                }
            }
            length = 0;
            exact = true;
            do {
                const int k = route[step_end++];
                length = std::max(length, on_clock(plant_.time(job, k), k));
                exact = exact && keeps_clock_[k];
            } while (step_end < route.size() && plant_.link(job, route[step_end - 1]).together);
        } else if (next > 0) {
            entry(kMostLag, c)[at] = entry(kLeftTogether, c)[at] = 0;
        }
        entry(kWork, c)[at] = down(length);
        if (visits) entry(kSkips, c)[at] = 0;
        next += visits;
    }
}

// After a job that skips the machine, the family on it is not known, and the setup is the least there is.
void ShortLine::describe_setups(int to) {
    const int family = plant_.family[sets_.job(to)];
    read(plant_.start.data(), entry(kFirstReady, to));
    for (int at = 0; at < m; ++at) {
        if (row(kSkips, to)[at]) continue;
        const int k = columns_[at];
        auto setup = [&](int from) {
            return plant_.forbids(from, family, k) ? kNone : down(on_clock(plant_.setup(from, family, k), k));
        };
        Short least = entry(setups_to(to), count_)[at] = setup(kNoFamily);
        entry(kFirstReady, to)[at] = add(row(kFirstReady, to)[at], least);
        for_each_class(classes, [&](int from) {
            if (row(kSkips, from)[at] || (from == to && sets_.size(to) == 1)) return;
            entry(setups_to(to), from)[at] = setup(plant_.family[sets_.job(from)]);
            least = std::min(least, row(setups_to(to), from)[at]);
        });
        for_each_class(classes, [&](int from) {
            if (row(kSkips, from)[at]) entry(setups_to(to), from)[at] = least;
        });
    }
}

}  // namespace blockshop::subsets
