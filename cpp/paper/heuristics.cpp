// PF, wPF, PW and PF-NEH follow Pan and Wang (2012), Omega 40(2); MM is Ronconi's (2004).
#include "paper/heuristics.hpp"

#include <cstdlib>
#include <functional>
#include <numeric>

namespace blockshop::paper {
namespace {

constexpr int kPfNehStarts = 5, kPfNehReinserted = 25;

template <class Before>
Order by_total_time(const Line& line, Before before) {
    std::vector<Time> total(line.n);
    for (int job = 0; job < line.n; ++job) total[job] = std::reduce(line.work(job), line.work(job) + line.m);
    Order jobs(line.n);
    std::iota(jobs.begin(), jobs.end(), 0);
    std::stable_sort(jobs.begin(), jobs.end(), [&](int a, int b) { return before(total[a], total[b]); });
    return jobs;
}

// An order that grows at its end.
struct Growing {
    const Line& line;
    Order order, unplaced;
    std::vector<Time> left;

    explicit Growing(const Line& line) : line(line), unplaced(line.n), left(line.m, 0) {
        std::iota(unplaced.begin(), unplaced.end(), 0);
    }

    int last() const { return order.empty() ? kNoJob : order.back(); }
    bool has_choice(const Budget& budget) const { return unplaced.size() > 1 && !budget.expired(); }

    void append(int job) {
        line.advance(last(), left.data(), job, left.data());
        order.push_back(job);
        std::erase(unplaced, job);
    }

    // The unplaced job of least score; ties go to the lowest index.
    template <class Score>
    int least(Score score) const {
        std::pair best{score(unplaced[0]), unplaced[0]};
        for (int job : std::span(unplaced).subspan(1)) best = std::min(best, {score(job), job});
        return best.second;
    }

    Order finish() {
        order.insert(order.end(), unplaced.begin(), unplaced.end());
        return std::move(order);
    }
};

// The weight of each stage once `placed` jobs stand. Early in the order, the early machines count most.
std::vector<double> stage_weights(const Line& line, std::size_t placed, bool weighted) {
    const std::vector<int> stages = machine_stages(line);
    const double m = double(stages.size());
    std::vector<double> weights(line.m, 0);
    for (int k = 1; k <= m; ++k)
        weights[stages[k - 1]] = weighted ? m / (k + double(placed) * (m - k) / std::max(line.n - 2, 1)) : 1;
    return weights;
}

// The weighted setup, idle and blocked time that appending `job` causes. Its departures go to `out`.
double lost_time(const Growing& prefix, int job, const std::vector<double>& weights, std::vector<Time>& out) {
    prefix.line.advance(prefix.last(), prefix.left.data(), job, out.data());
    const Time* work = prefix.line.work(job);
    double lost = 0;
    for (int k = 0; k < prefix.line.m; ++k) lost += weights[k] * double(out[k] - prefix.left[k] - work[k]);
    return lost;
}

Order profile_fitting(const Line& line, int first, bool weighted, const Budget& budget) {
    Growing prefix(line);
    std::vector<Time> left(line.m);
    prefix.append(first);
    while (prefix.has_choice(budget)) {
        const std::vector<double> weights = stage_weights(line, prefix.order.size(), weighted);
        prefix.append(prefix.least([&](int job) { return lost_time(prefix, job, weights, left); }));
    }
    return prefix.finish();
}

Order pan_wang(const Line& line, const Budget& budget) {
    const int m = line.m;
    Growing prefix(line);
    // Sums over the unplaced jobs: of their work, and of the changeovers to them from each family.
    std::vector<Time> work(m, 0), changeovers(std::size_t(line.families) * m, 0), left(m);
    const auto count = [&](int job, int times) {
        for (int k = 0; k < m; ++k) work[k] += times * line.work(job)[k];
        for (int from = 0; from < line.families; ++from)
            for (int k = 0; k < m; ++k)
                changeovers[std::size_t(from) * m + k] += times * line.changeover(from, line.family[job], k);
    };
    for (int job = 0; job < line.n && !budget.expired(); ++job) count(job, 1);

    while (prefix.has_choice(budget)) {
        const std::vector<double> weights = stage_weights(line, prefix.order.size(), true);
        const double others = double(prefix.unplaced.size() - 1);
        const int chosen = prefix.least([&](int job) {
            const double delta = lost_time(prefix, job, weights, left);
            // The artificial job is the mean of the others. Its times are kept as sums, to stay whole.
            const auto sum_work = [&](int k) { return double(work[k] - line.work(job)[k]); };
            const auto sum_setup = [&](int k) {
                if (!line.setups) return 0.0;
                return double(changeovers[std::size_t(line.family[job]) * m + k] - line.setup(job, job, k));
            };
            const auto freed = [&](int k) { return others * double(left[k]); };
            double chi = 0;
            step<double>(
                m, line.blocks, 0.0, [&](int k) { return freed(k) + sum_setup(k); }, sum_work,
                [&](int k, double time) { chi += weights[k] * (time - freed(k) - sum_work(k)); });
            chi /= others;
            return std::pair((others - 1) * delta + chi, chi);
        });
        prefix.append(chosen);
        count(chosen, -1);
    }
    return prefix.finish();
}

Order min_max(const Line& line, const Budget& budget) {
    const std::vector<int> stages = machine_stages(line);
    Growing prefix(line);
    prefix.append(prefix.least([&](int job) {
        return std::max(line.release[job], line.setup(kNoJob, job, 0)) + line.work(job)[0];
    }));
    if (prefix.unplaced.empty()) return prefix.finish();
    const int closing = prefix.least([&](int job) { return line.work(job)[line.m - 1]; });
    std::erase(prefix.unplaced, closing);

    while (prefix.has_choice(budget)) {
        const int before = prefix.last();
        prefix.append(prefix.least([&](int job) {
            Time mismatch = 0, total = 0, upstream = 0;
            for (int k : stages) {
                const Time setup = line.setup(before, job, k);
                if (k > 0) mismatch += std::abs(upstream - line.work(before)[k] - setup);
                total += upstream = setup + line.work(job)[k];
            }
            return 3 * mismatch + 2 * total;  // Ronconi's 0.6 and 0.4, in whole numbers.
        }));
    }
    prefix.unplaced.push_back(closing);
    return prefix.finish();
}

Order pf_neh(const Line& line, const Budget& budget) {
    const Order firsts = by_total_time(line, std::less());
    const int kept = line.n - std::min(kPfNehReinserted, line.n - 1);
    Order best;
    for (int start = 0; start < std::min(kPfNehStarts, line.n); ++start) {
        const Order fitted = profile_fitting(line, firsts[start], false, budget);
        const Order front(fitted.begin(), fitted.begin() + kept);
        Order order = insert_each(line, front, std::span(fitted).subspan(kept), budget);
        if (best.empty() || line.makespan(order) < line.makespan(best)) best = std::move(order);
        if (budget.expired()) break;
    }
    return best;
}

}  // namespace

Order construct(const Line& line, Heuristic heuristic, const Budget& budget) {
    switch (heuristic) {
        case Heuristic::neh:
            return insert_each(line, {}, by_total_time(line, std::greater()), budget);
        case Heuristic::mm:
            return min_max(line, budget);
        case Heuristic::pw:
            return pan_wang(line, budget);
        case Heuristic::pf_neh:
            return pf_neh(line, budget);
        default:
            return profile_fitting(line, by_total_time(line, std::less())[0], heuristic == Heuristic::wpf,
                                   budget);
    }
}

}  // namespace blockshop::paper
