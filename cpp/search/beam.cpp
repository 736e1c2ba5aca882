#include "search/beam.hpp"

#include <cmath>
#include <map>
#include <numeric>

#include "search/beam_run.hpp"
#include "search/work.hpp"

namespace blockshop {
namespace {

// Measured on Taillard's instances of 100 and 200 jobs.
constexpr float kFlowWithBuffers = 1.3f, kFlowBlocking = 3.2f;

}  // namespace

Beam::Beam(const Line& line, const Order& order, int low, int high, bool backwards, Budget& budget)
    : line_(line),
      budget_(budget),
      order_(order),
      jobs_(order.begin() + low, order.begin() + high),
      low_(low),
      size_(high - low),
      m_(line.m),
      backwards_(backwards),
      blocks_(line.blocks),
      kind_(size_),
      twin_(size_, -1),
      work_(budget, std::size_t(size_) * m_),
      ending_(budget, std::size_t(size_) * m_),
      release_(size_),
      ends_line_(backwards ? low == 0 : high == line.n) {
    guide_.before.resize(size_);
    guide_.after.resize(size_);
    if (backwards) std::reverse(blocks_.begin(), blocks_.end() - 1);
    std::vector<int> example;  // [kind]: one of its jobs
    std::map<int, int> kind_of_family;
    for (int at = 0; at < size_; ++at) {
        const auto [entry, added] =
            kind_of_family.emplace(line.setups ? line.family[jobs_[at]] : 0, int(example.size()));
        if (added) example.push_back(jobs_[at]);
        kind_[at] = entry->second;
    }
    kinds_ = int(example.size());
    setups_ = Buffer<float>(budget, std::size_t(kinds_ + 1) * m_ * size_);

    // Both ends are taken from their earliest stage, to keep the floats small.
    auto head = line.departures(std::span(order).first(low));
    std::vector<Time> tail(m_);
    for (int place = line.n - 1; place >= high; --place)
        line.retreat(order[place], place + 1 < line.n ? order[place + 1] : kNoJob, tail.data(), tail.data());
    const Time start = head[0], rest = tail[m_ - 1];
    const int before = low ? order[low - 1] : kNoJob;
    // A forbidden changeover takes longer than any order. That would drown the prices, so here it is only
    // dear.
    auto setup = [&, ceiling = line.objective.ceiling](int from, int to, int k) {
        const Time time = line.setup(from, to, k);
        return time < ceiling ? time : time - ceiling + 2 * ceiling / line.n;
    };
    auto stage = [&](int k) { return backwards ? m_ - 1 - k : k; };
    std::map<std::vector<Time>, int> last_alike;
    for (int at = 0; at < size_; ++at) {
        if (at % 64 == 0) budget.check();
        const int job = jobs_[at];
        if (!backwards) release_[at] = float(line.release[job] - start);
        std::vector<Time> traits{kind_[at], line.release[job]};
        for (int k = 0; k < m_; ++k) {
            const int s = stage(k);
            const Time opening = head[s] - start + setup(before, job, s);
            const Time closing = high < line.n ? setup(job, order[high], s) + tail[s] - rest : 0;
            work_[std::size_t(at) * m_ + k] = float(line.work(job)[s]);
            setups_[(std::size_t(kinds_) * m_ + k) * size_ + at] = float(backwards ? closing : opening);
            ending_[std::size_t(at) * m_ + k] = float(backwards ? opening : closing);
            traits.insert(traits.end(), {line.work(job)[s], opening});
        }
        const auto [entry, added] = last_alike.emplace(std::move(traits), at);
        if (!added) twin_[at] = std::exchange(entry->second, at);
    }
    for (int kind = 0; kind < kinds_ && line.setups; ++kind) {
        budget.check();
        for (int at = 0; at < size_; ++at) {
            const int from = backwards ? jobs_[at] : example[kind],
                      to = backwards ? example[kind] : jobs_[at];
            for (int k = 0; k < m_; ++k)
                setups_[(std::size_t(kind) * m_ + k) * size_ + at] = float(setup(from, to, stage(k)));
        }
    }
}

void Beam::seek_flow_time(const std::vector<double>& weights) {
    double total = 0;
    for (int job : jobs_) total += weights.at(job);
    for (int job : jobs_) flow_weights_.push_back(total > 0 ? float(weights[job] * size_ / total) : 1);
    pace_ = float(line_.makespan(order_)) / float(line_.n + m_);
    ends_line_ = false;
    // Blocking forgets a prefix's waste sooner, so there its flow so far counts for more.
    const auto idle = std::count(line_.machine.begin(), line_.machine.end(), -1) +
                      std::count(blocks_.begin(), blocks_.end(), 0);
    flow_emphasis_ = kFlowWithBuffers + (kFlowBlocking - kFlowWithBuffers) * float(m_ - idle) / float(m_);
}

// How likely each stage is to decide the makespan. Towards the end of the line's work, early stages cannot.
void Beam::weigh(int placed, std::vector<float>& weights) const {
    const double late = ends_line_ ? std::max(0.0, 1 - double(size_ - placed) / m_) : 0;
    double total = 0;
    for (int k = 0; k < m_; ++k) total += weights[k] = float(std::exp((3 * late - 0.25) * (k + 0.5) / m_));
    for (float& weight : weights) weight = float(weight / total);
}

Order Beam::search(std::size_t width) const {
    const Order filling = BeamRun(*this, width).run();
    Order order = order_;
    for (int at = 0; at < size_; ++at) order[place(at)] = jobs_[filling[at]];
    return order;
}

double Beam::work(const Line& line, int jobs, double width) {
    const double lanes =
        (jobs / 14.0 + 1) * (line.m + 4) * (line.setups ? work::kChildrenWithSetups : work::kChildren);
    return width * jobs * (work::kPrefix + line.m * work::kPrefixStage + lanes);
}

double Beam::setup_work(const Line& line, int jobs) {
    const double rows = std::min(jobs, line.families) + 2,
                 estimates = samples(jobs, line.m) * (1 + kContexts);
    return (jobs * (rows + estimates) + line.n) * (line.m * work::kWasteStage + work::kWaste) + work::kGuide;
}

double Beam::bytes(const Line& line, int jobs, double width) {
    const double rows = 2 * std::min(jobs, line.families) + 8;
    const double partners = has_affinities(jobs, line.m) * 8.0 * (jobs + 32);
    return width * (jobs * 6.3 + line.m * 16 + 250) + (width + 2 * jobs) * partners +
           4.0 * (jobs + 32) * (rows * line.m + samples(jobs, line.m));
}

}  // namespace blockshop
