// Beam search: builds orders from one end, keeping at each length the prefixes that have wasted least time.
#pragma once

#include "core/budget.hpp"
#include "core/line.hpp"

namespace blockshop {

// Some neighbouring places of an order, to be filled anew between the jobs before and after them. Times are
// floats: a beam only proposes orders, and each is then evaluated exactly.
class Beam {
  public:
    // The places [low, high) of `order`. With `backwards` it builds from the last of them to the first.
    Beam(const Line& line, const Order& order, int low, int high, bool backwards, Budget& budget);

    // From now on it seeks the least flow time, with these weights for the line's jobs. Only forwards.
    void seek_flow_time(const std::vector<double>& weights);

    // Estimates its guide along an order that differs from the first only within the window. The guide is the
    // mean over all such orders.
    void study(const Order& order);

    // The whole order, with the best filling found at this width. Throws Stopped.
    Order search(std::size_t width) const;

    // The waste that each of the line's jobs brings wherever it goes, by the guide.
    std::vector<double> prices() const;

    // Forecasts: for a search, for making the beam and its prices, and the memory of both.
    static double work(const Line& line, int jobs, double width);
    static double setup_work(const Line& line, int jobs);
    static double bytes(const Line& line, int jobs, double width);

  private:
    friend class BeamRun;
    friend class PriceEstimate;

    // What the jobs that a prefix has left are likely to waste. These are sums over the orders studied.
    struct Guide {
        int orders = 0;
        float softness = 0;  // The waste that makes a neighbour less likely by a factor of e.
        // [job]: its price, for the waste just before it and just after it. A prefix is credited with those
        // of its jobs, so that awkward ones are not all left to the end.
        std::vector<float> before, after;
        // [job][job], or empty: the chance that the two are neighbours in a good order.
        Buffer<float> affinity;

        float share() const { return 1 / float(std::max(1, orders)); }
    };

    // Prices come from this many places of the order, and a job's second price from its best few among them.
    static int samples(int jobs, int stages) {
        return std::min(jobs, std::max(16, 6'000'000 / jobs / stages));
    }
    static constexpr int kContexts = 4;
    // Among more jobs than this, affinities gain less than the width that they cost.
    static bool has_affinities(int jobs, int stages) { return jobs <= 160 && samples(jobs, stages) == jobs; }

    // The flow so far already prices the jobs, so for flow time their prices count only this much.
    static constexpr float kPricesInFlow = 0.15f;

    // The setups from a kind of job (or from `kinds_`, the start) to job `to`.
    float setup(int kind, int stage, int to) const {
        return setups_[(std::size_t(kind) * m_ + stage) * size_ + to];
    }
    // The place in the order that is filled after so many others.
    int place(int filled) const { return low_ + (backwards_ ? size_ - 1 - filled : filled); }
    void weigh(int placed, std::vector<float>& weights) const;

    const Line& line_;
    Budget& budget_;
    Order order_, jobs_;
    const int low_, size_, m_;
    const bool backwards_;
    std::vector<std::uint8_t> blocks_;
    std::vector<int> kind_;  // [job]: its row of setups
    std::vector<int> twin_;  // [job]: an identical job that must go before it, or -1
    int kinds_ = 1;
    Buffer<float> work_, ending_, setups_;  // [job][stage] twice, and [kind][stage][job]
    std::vector<float> release_;
    std::vector<float> flow_weights_;  // [job], with a mean of 1; empty if the makespan is sought
    float pace_ = 0;                   // The mean time from one job to the next.
    float flow_emphasis_ = 1;
    bool ends_line_;
    Guide guide_;
};

}  // namespace blockshop
