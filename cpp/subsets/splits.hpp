// The exact method for separate lines: split the jobs into a subset for each line.
//
// Each line lists the subsets that could be part of a better plan. A depth-first search then takes the
// dearest job that is left, and tries each subset that has it. A subset is solved only when a whole split
// needs it. Makespans and greatest charges must each keep their limit, and other costs add up.
#pragma once

#include "subsets/prices.hpp"

namespace blockshop::subsets {

class Splits {
  public:
    Splits(const Plant& plant, const JobSets& sets, plant::Incumbent& best, Budget& budget);

    // Goes on until the best plan is proved. Throws Overrun, and keeps what it has ruled out by then.
    void prove(Effort& effort);

  private:
    // The subsets of one kind of line whose dearest job is of one class, by how far they lie above the floor.
    // On two lines they go by their bound with their partner.
    struct Shelf {
        explicit Shelf(Budget& budget) : jobs(budget), excess(budget) {}
        PaidVector<Key> jobs;
        PaidVector<double> excess;
    };
    // What is left of a split.
    struct Rest {
        Key jobs;
        std::uint64_t lines;  // How many of each kind, in mixed radix.
        int count;            // Of those lines.
        Time allowed;         // For their costs.
        double needed;        // The bound that the prices give on those costs.
    };
    struct Failure {
        Key jobs;
        std::uint64_t lines;
        Goal goal;  // Within which they have no split.
    };

    Goal line_goal(Time value) const;
    Bounds with_partner(std::size_t kind, const Subset& subset) const;
    void narrow_lists(const Goal& goal, Effort& effort);
    // Leaves a split of a value below the target in `split_`, if there is one.
    bool find_split(Time target, Effort& effort);
    Rest whole(const Goal& goal);
    bool ruled_out(const Rest& rest) const { return rest.needed > double(rest.allowed) + tolerance_; }
    void raise_bound();
    void shelve(const Rest& all, Effort& effort);
    int dearest(Key jobs) const;
    bool complete(const Rest& rest, Effort& effort);
    bool take(const Rest& rest, int kind, Key jobs, Effort& effort);
    void offer_split();
    int lines_left(const Rest& rest, int kind) const {
        return int(rest.lines / strides_[kind] % (kinds_[kind]->copies.size() + 1));
    }

    const Plant& plant_;
    const JobSets& sets_;
    plant::Incumbent& best_;
    Budget& budget_;
    const bool additive_;
    const Kinds kinds_;
    std::vector<Time> least_costs_;       // [class]: of one job, if costs add up
    std::vector<std::uint64_t> strides_;  // [kind]
    int lines_ = 0;
    std::size_t listed_ = 0;  // The kinds that have their subsets.
    Prices prices_;
    Time leap_ = 0;  // How far the next target lies below the best value.

    Goal goal_{};                 // For one line.
    std::vector<double> floors_;  // [kind]
    double tolerance_ = 0;
    std::vector<int> by_price_;                   // The classes, the dearest first.
    std::vector<Shelf> shelves_;                  // [kind][class]
    Buffer<Failure> failures_;                    // A cache, by a hash of the jobs and lines.
    std::vector<std::pair<int, Subset*>> split_;  // The kinds and their subsets.
    unsigned visits_ = 0;
};

}  // namespace blockshop::subsets
