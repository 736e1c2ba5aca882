#include "bounds/end_delays.hpp"

namespace blockshop {

EndDelays::EndDelays(const Line& line, const std::vector<int>& stages, int depth, Scale scale,
                     std::int32_t top, Budget& budget)
    : line_(line),
      stages_(stages),
      depth_(depth),
      scale_(scale),
      top_(top),
      closing_(budget, index(Order(depth, line.n - 1)) + 1),
      opening_(budget, closing_.size()) {
    budget.parallel(line.n, [&](std::size_t job, int) {
        budget.check();
        Order jobs(depth);
        std::vector<Time> times(std::size_t(depth + 1) * line.m);
        append(int(job), 0, jobs, times);
        prepend(int(job), 0, jobs, times);
    });
}

// The jobs are digits from 1 to n, so that lists of all lengths differ, and the empty one is 0.
std::size_t EndDelays::index(std::span<const int> jobs) const {
    std::size_t number = 0;
    for (int job : jobs) number = number * line_.n + job + 1;
    return number;
}

std::int32_t EndDelays::total(const Time* times) const {
    Time sum = 0;
    for (int k : stages_) sum += scale_(times[k], top_);
    return std::int32_t(sum);
}

void EndDelays::append(int job, int count, Order& jobs, std::vector<Time>& times) {
    Time* left = &times[std::size_t(count + 1) * line_.m];
    jobs[count] = job;
    line_.advance(count ? jobs[count - 1] : kNoJob, left - line_.m, job, left);
    opening_[index(std::span(jobs).first(count + 1))] = total(left);
    for (int next = 0; next < line_.n && count + 1 < depth_; ++next) append(next, count + 1, jobs, times);
}

void EndDelays::prepend(int job, int count, Order& jobs, std::vector<Time>& times) {
    const int m = line_.m, next = count ? jobs[depth_ - count] : kNoJob;
    const Time* rest = &times[std::size_t(count) * m];
    Time* own = &times[std::size_t(count + 1) * m];
    jobs[depth_ - count - 1] = job;
    for (int k = m - 1; k >= 0; --k) {
        const Time by_next = count ? line_.setup(job, next, k) + rest[k] : 0;
        own[k] = std::max(by_next, k + 1 < m ? line_.work(job)[k + 1] + own[k + 1] : 0);
    }
    closing_[index(std::span(jobs).last(count + 1))] = total(own);
    if (count + 1 == depth_) return;
    line_.retreat(job, next, rest, own);
    for (int before = 0; before < line_.n; ++before) prepend(before, count + 1, jobs, times);
}

}  // namespace blockshop
