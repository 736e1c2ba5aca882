// The part of `Capacity` that charges the jobs which a pool cannot take in time.
#include <cmath>

#include "subsets/capacity.hpp"

namespace blockshop::subsets {
namespace {

Time whole_weight(double weight) { return Time(std::ceil(weight * kShrunk)); }

}  // namespace

// `cost` is that of the state and of each job at its earliest finish.
Time Capacity::cost_with(const Share& share, Time cost) {
    const Objective& objective = plant_.objective;
    const Pool& pool = *share.pool;
    claims_.clear();
    for (int job : share.jobs) {
        const Time due = objective.due[job], weight = objective.weight[job];
        if (weight == 0 || (objective.counts_jobs && finish_[job] > due)) continue;
        const Time free_until = objective.greatest ? due + cost / weight : std::max(due, finish_[job]);
        claims_.push_back({free_until - pool.tail[job], pool.load[job], weight, job});
    }
    work += kClaimWork * double(claims_.size());
    std::sort(claims_.begin(), claims_.end(), [](const Claim& a, const Claim& b) {
        return std::pair(a.latest, a.job) < std::pair(b.latest, b.job);
    });
    bool overloaded = false;
    const Time last = last_of_the_first(pool, overloaded);
    if (objective.greatest || !overloaded) return objective.combine(cost, last);
    return cost + std::max(last, objective.counts_jobs ? weight_given_up(pool) : tardiness_by_slices(pool));
}

// Of the jobs that are due first, one is the last to be done in the pool. This is the most that it adds.
Time Capacity::last_of_the_first(const Pool& pool, bool& overloaded) {
    const Objective& objective = plant_.objective;
    Time most = 0;
    double load = 0;
    ++pass_;
    for (std::size_t count = 0; count < claims_.size(); ++count) {
        const Claim& claim = claims_[count];
        load += claim.load + (first_of_family(claim.job) ? pool.family_load[plant_.family[claim.job]] : 0);
        if (load <= load_by(pool, family_opening_, claim.latest)) continue;
        overloaded = true;
        const Time done = time_for(pool, family_opening_, load);
        Time least = kHuge<Time>;
        for (int at = int(count); at >= 0 && least > most; --at) {
            const int job = claims_[at].job;
            const Time finish = std::clamp(done + pool.tail[job], finish_[job], objective.latest);
            const Time counted = objective.greatest ? 0 : objective.charge(job, finish_[job]);
            least = std::min(least, objective.charge(job, finish) - counted);
        }
        most = std::max(most, least);
    }
    return most;
}

// Moore's rule, where a part of a job may be given up for that part of its weight.
Time Capacity::weight_given_up(const Pool& pool) {
    std::vector<std::pair<double, double>>
        kept;  // A heap of minus the weight for a unit of load, and the load.
    double load = 0, given_up = 0;
    for (const Claim& claim : claims_) {
        if (claim.load == 0) continue;
        kept.emplace_back(-double(claim.weight) / claim.load, claim.load);
        std::push_heap(kept.begin(), kept.end());
        load += claim.load;
        double over = load * kShrunk - load_by(pool, opening_, claim.latest);
        while (over > 0 && !kept.empty()) {
            auto& [price, part] = kept.front();
            const double cut = std::min(over, part);
            given_up -= price * cut;
            over -= cut;
            part -= cut;
            if (part > 0) continue;
            std::pop_heap(kept.begin(), kept.end());
            kept.pop_back();
        }
        // Summed afresh, since a difference could keep the rounding error of a far greater load.
        if (load * kShrunk > load_by(pool, opening_, claim.latest)) {
            load = 0;
            for (const auto& claimed : kept) load += claimed.second;
        }
    }
    return whole_weight(given_up);
}

// Tardiness is the weight that is overdue and not done, summed over time. At any time the pool has at best
// done the overdue jobs with the most weight for their load.
Time Capacity::tardiness_by_slices(const Pool& pool) {
    double load = 0;
    for (const Claim& claim : claims_) load += claim.load;
    const Time first = std::max<Time>(0, claims_.front().latest);
    const Time last = std::min(time_for(pool, opening_, load), plant_.objective.latest);
    auto urgency = [](const Claim& claim) { return std::pair(claim.load / double(claim.weight), claim.job); };
    std::sort(claims_.begin(), claims_.end(),
              [&](const Claim& a, const Claim& b) { return urgency(a) < urgency(b); });
    const Time length = std::max<Time>(0, last - first) / slices_ + 1;
    Time tardiness = 0;
    for (Time from = first; from < last; from += length) {
        const Time until = std::min(last, from + length);
        double room = load_by(pool, opening_, until - 1), undone = 0;
        for (const Claim& claim : claims_) {
            if (claim.latest > from) continue;
            if (claim.load > room) undone += double(claim.weight) * (room > 0 ? 1 - room / claim.load : 1);
            room = std::max(0.0, room - claim.load);
        }
        tardiness += whole_weight(undone) * (until - from);
        work += kSliceWork * double(claims_.size() + pool.machines.size());
    }
    return tardiness;
}

}  // namespace blockshop::subsets
