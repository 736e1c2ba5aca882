// The two exact methods as Python drives them, a round at a time. Each round returns its work.
#pragma once

#include <memory>

#include "core/budget.hpp"
#include "subsets/job_sets.hpp"

namespace blockshop::subsets {

class Prefixes;
class Splits;

// The search over prefixes, for any plant.
class Proof {
  public:
    // With timeless sets it ignores the deadline and the end of the calendars. Its bound on the setup time
    // then holds, but its plan may break those.
    Proof(const JobSets& sets, plant::Incumbent& best, Budget& budget);
    ~Proof();

    // Forecasts for `build_tails`. Both are 0 if the plant or its objective has no use for tails.
    double tails_work() const;
    double tails_bytes() const;
    double build_tails();

    double work_per_prefix() const;
    double bytes_per_prefix() const;
    // Offers the best plan that it finds with so many prefixes of each length, and raises the bound. It
    // gives up, with neither, once it passes `most_work`.
    double search(std::size_t width, double most_work);
    // Whether the last search dropped nothing that could beat its own plan.
    bool complete = false;

    // For tests: the bound on the value after these jobs. Nothing if they cannot lead to a better plan.
    std::optional<Time> bound_after(const Order& order, const std::vector<Route>& routes) const;

    // For tests: of prefixes with the same jobs, the pairs of which the first dominates the second.
    using Steps = std::pair<Order, std::vector<Route>>;
    std::vector<std::pair<int, int>> dominating(const std::vector<Steps>& prefixes) const;

  private:
    struct Reached {
        State state;
        Key rest;
        int last;
    };
    Reached reach(const Order& order, const std::vector<Route>& routes) const;
    Goal goal() const;

    const JobSets& sets_;
    plant::Incumbent& best_;
    std::unique_ptr<Prefixes> prefixes_;
};

// The search over splits, for separate lines.
class LinesProof {
  public:
    static int count_lines(const Plant& plant, const JobSets& sets);

    LinesProof(const JobSets& sets, plant::Incumbent& best, Budget& budget);
    ~LinesProof();

    // Goes on until the best plan is proved, or for about so much work.
    double search(double most_work);
    // Whether it has ended. Only with timeless sets can that be without a proof.
    bool complete = false;

  private:
    plant::Incumbent& best_;
    std::unique_ptr<Splits> splits_;
};

}  // namespace blockshop::subsets
