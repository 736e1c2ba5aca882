// Extends prefixes that carry a cost: bounds each child against the table, and drops the dominated ones.
#pragma once

#include <set>

#include "core/transpose.hpp"
#include "costs/joins.hpp"
#include "exact/children.hpp"
#include "exact/class_rows.hpp"
#include "exact/frontier.hpp"

namespace blockshop {

// Turns a state into a vector. A prefix whose vector is nowhere higher is as good in every completion.
//
// It always does to leave no stage later and to cost no more. But if a tick's delay costs the jobs that are
// left at most their weight, a cheaper prefix may also be that much later. Not so if a tick can make a job
// count as late, cost a weekend, or pass a limit on the makespan.
class Dominance {
  public:
    Dominance(const Line& line, const Classes& classes, Key left)
        : m_(line.m), objective_(line.objective), classes_(classes) {
        const Objective& objective = line.objective;
        trades_ = line.calendars.empty() && !objective.counts_jobs && !objective.greatest &&
                  !objective.by_makespan && objective.deadline == kHuge<Time>;
        for (int c = 0; c < classes.count() && trades_ && !objective.due.empty(); ++c) {
            const int job = classes.after(c), count = classes.left(left, c);
            weight_ += count * objective.weight[job];
            // If every job is late and none waits for its release, a tick gained saves their weight too.
            gains_ &= !count || (objective.due[job] <= 0 && line.release[job] == 0);
        }
    }

    // For the prefixes that have placed one more job, of class c.
    void place(int c) {
        if (weight_) weight_ -= objective_.weight[classes_.after(c)];
    }

    // Returns the vector's sum.
    template <class T>
    BLOCKSHOP_INLINE Time write(const T* state, T* out) const {
        const T cost = state[m_], factor = trades_ ? T(weight_) : 1, offset = trades_ ? cost : 0;
        std::uint64_t sum = out[m_] = trades_ && gains_ ? 0 : cost;
        for (int k = 0; k < m_; ++k) sum += out[k] = state[k] * factor + offset;
        return Time(sum);
    }

  private:
    const int m_;
    const Objective& objective_;
    const Classes& classes_;
    bool trades_, gains_ = true;
    Time weight_ = 0;
};

// One worker's scratch space.
template <class T>
class alignas(64) CostExpander {
  public:
    CostExpander(const ClassRows<T>& rows, const Joins& joins, Budget& budget)
        : line_(joins.line),
          classes_(joins.classes),
          rows_(rows),
          joins_(joins),
          width_(line_.m + 1),
          record_bytes_(Record::size(width_ * sizeof(T))),
          made_(classes_.count(), record_bytes_),
          frontier_(width_, budget),
          scratch_(joins.stride) {
        for (const auto& jobs : classes_.members)
            family_.push_back(line_.families ? line_.family[jobs.front()] : 0);
        shares_families_ = std::set(family_.begin(), family_.end()).size() < family_.size();
    }

    // Extends the parents with keys in [from, to), and returns how many children were bounded.
    std::uint64_t extend(const Layer& parents, Key from, Key to, const Extension& extension, Layer& children,
                         int worker, std::vector<Run>& runs) {
        std::uint64_t bounded = 0;
        for_each_set<Joins::Set>(
            parents, classes_.count() + 1, record_bytes_, from, to,
            [&](Joins::Set& set) { joins_.look_up(set); },
            [&](const char* record, int last) { parents_.push_back({record, last}); },
            [&](const Joins::Set& set) {
                const Dominance rule(line_, classes_, set.key);
                unpack(set, rule, extension.limit);
                for (int i = 0; i < set.classes; ++i) {
                    if (extension.holds(set.key - classes_.unit(set.present[i])))
                        extend_by(set, set.present[i], rule, extension);
                }
                bounded += parents_.size() * set.classes;
                parents_.clear();
            });
        made_.move_to(children, worker, runs);
        return bounded;
    }

  private:
    struct Parent {
        const char* record;
        int last;
    };

    // Among fewer parents than this, looking for dominated ones costs more than extending them.
    static constexpr std::size_t kManyParents = 32;

    T* state(std::size_t parent) { return &states_[parent * width_]; }
    T* child(std::size_t at) { return &children_[at * width_]; }
    Coarse* coarse(std::size_t parent) { return &coarse_[parent * joins_.stride]; }

    void unpack(const Joins::Set& set, const Dominance& rule, Time limit) {
        if (parents_.size() > passed_.size()) {
            const std::size_t size = 2 * parents_.size() + 64;
            passed_.resize(size);
            states_.resize(size * width_);
            children_.resize(size * width_);
            coarse_.resize(size * joins_.stride);
            frontier_.reserve(size);
        }
        if (shares_families_ && parents_.size() >= kManyParents) drop_dominated_in_family(rule);
        heads_.clear();
        const CostPlan& plan = joins_.plan;
        for (std::size_t p = 0; p < parents_.size(); ++p) {
            T* times = state(p);
            copy_short(times, parents_[p].record + Record::kHeader, width_ * sizeof(T));
            for (int k = 0; k < line_.m; ++k) coarse(p)[k] = plan.coarse(plan.working_time(times[k]));
            heads_.push_back({parents_[p].last, joins_.room(set, times[line_.m], limit)});
        }
    }

    // Prefixes that end in different jobs of one family are rivals too, and meet only here.
    void drop_dominated_in_family(const Dominance& rule) {
        auto by_family = [&](const Parent& a, const Parent& b) { return family_[a.last] < family_[b.last]; };
        if (!std::is_sorted(parents_.begin(), parents_.end(), by_family))
            std::stable_sort(parents_.begin(), parents_.end(), by_family);
        kept_.clear();
        for (auto begin = parents_.begin(), end = begin; begin < parents_.end(); begin = end) {
            end = std::upper_bound(begin, parents_.end(), *begin, by_family);
            for (int at = 0; at < end - begin; ++at) {
                copy_short(state(0), begin[at].record + Record::kHeader, width_ * sizeof(T));
                frontier_.rank(at, rule.write(state(0), frontier_.row(at)));
            }
            frontier_.filter(int(end - begin), [&](int at, bool keep) {
                if (keep) kept_.push_back(begin[at]);
            });
        }
        parents_.swap(kept_);
    }

    void extend_by(const Joins::Set& set, int c, Dominance rule, const Extension& extension) {
        const int hopeful = joins_.passing(set, c, heads_, coarse_.data(), passed_.data(), scratch_.data());
        if (hopeful == 0) return;
        const Key key = set.key - classes_.unit(c);
        const int count =
            line_.with_hours([&](auto hours) { return advance(c, hopeful, extension.limit, hours); });
        char* out = made_.room(c, std::size_t(count + 1) * record_bytes_);
        auto emit = [&](int at, bool keep) {
            Record::label(out, key, Record::trail(parents_[passed_[at]].record) | extension.mark(c));
            copy_short(out + Record::kHeader, child(at), width_ * sizeof(T));
            out += keep * record_bytes_;
        };
        rule.place(c);
        for (int at = 0; at < count && count > 1; ++at)
            frontier_.rank(at, rule.write(child(at), frontier_.row(at)));
        frontier_.filter(count, emit);
        made_.filled(c, out);
    }

    // Makes the children of the parents that passed, and returns how many are still within the limit.
    template <class Hours>
    int advance(int c, int hopeful, Time limit, Hours hours) {
        const int m = line_.m, job = classes_.after(c);
        const Time most_cost = line_.objective.cost_limit(limit);
        const Time latest = std::min(line_.objective.time_limit(limit), line_.objective.latest);
        const T* work = &rows_.work[c * rows_.stride];
        int count = 0;
        for (int at = 0; at < hopeful; ++at) {
            const int p = passed_[at], last = parents_[p].last, before = classes_.before(last);
            const T *left = state(p), *setup = rows_.setups_to(c) + last * rows_.stride;
            T* out = child(count);
            Time finish = 0;
            step<Time>(
                m, line_.blocks.data(), line_.release[job],
                [&](int k) {
                    return before == kNoJob ? setup[k] : hours.set_up(k, Time(left[k]), Time(setup[k]));
                },
                [&](int k) { return Time(work[k]); }, [&](int k, Time t) { out[k] = T(finish = t); }, hours);
            const Time cost = line_.cost_after(left[m], before, job, finish);
            out[m] = T(cost);
            passed_[count] = p;
            count += cost <= most_cost && finish <= latest;
        }
        return count;
    }

    const Line& line_;
    const Classes& classes_;
    const ClassRows<T>& rows_;
    const Joins& joins_;
    const int width_, record_bytes_;
    Children made_;
    Frontier<T> frontier_;
    std::vector<Parent> parents_, kept_;
    std::vector<int> passed_, family_;  // The family is by class.
    bool shares_families_;
    std::vector<T> states_, children_;
    std::vector<Joins::Head> heads_;
    std::vector<Coarse> coarse_, scratch_;
};

}  // namespace blockshop
