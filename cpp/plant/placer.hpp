// The one recurrence of a plant, and its mirror image. A placer has scratch space, so each thread needs its
// own.
#pragma once

#include "plant/hours.hpp"
#include "plant/plant.hpp"

namespace blockshop::plant {

// One machine of a route, or several that run together.
struct Step {
    std::span<const int> machines;
    const Link* link;  // To the next step. It belongs to the last of the machines, as does the buffer.
    Time length;
    Time floor;  // It cannot start before this, whenever the job arrives.
    Time start, end, departure;
};

class Placer {
  public:
    explicit Placer(const Plant& plant)
        : plant_(plant), steps_(plant.m), hours_(plant.calendars.begin(), plant.calendars.end()) {}

    // Adds the job to a state, at the least times that keep every rule, and returns when it finishes.
    BLOCKSHOP_INLINE Time place(Time* state, int job, std::span<const int> route) {
        const Time finish = try_out(state, job, route);
        commit(state, job);
        return finish;
    }

    // When the job would finish. The route may be only the beginning of one.
    BLOCKSHOP_INLINE Time try_out(const Time* state, int job, std::span<const int> route) {
        return plant_.calendars.empty() ? run<false>(state, job, route) : run<true>(state, job, route);
    }

    // Adds the job that was last tried out on this state. Its route must still exist.
    BLOCKSHOP_INLINE void commit(Time* state, int job) {
        const Layout& at = plant_.at;
        const int family = plant_.family[job];
        Time* const last_family = state + at.families;
        for (int s = count_ - 1; s >= 0; --s) {
            Step& step = steps_[s];
            step.departure = s + 1 == count_ ? step.end : depart(state, step, steps_[s + 1]);
            for (int k : step.machines) {
                state[k] = step.departure;
                last_family[k] = family;
            }
        }
        const Time finish = steps_[count_ - 1].end;
        const Objective& objective = plant_.objective;
        state[at.makespan] = std::max(state[at.makespan], finish);
        state[at.cost] = objective.combine(state[at.cost], objective.charge(job, finish)) + tolls();
        state[at.faults] += faults_;
    }

    // Of the job that was last tried out. The departures are set once it is committed.
    std::span<const Step> steps() const { return {steps_.data(), std::size_t(count_)}; }
    int faults() const { return faults_; }
    Time tolls() const { return plant_.counts_setups ? setups_ : 0; }

    // The route on which the job finishes first, among those with the fewest forbidden changeovers.
    Route quickest_route(const Time* state, int job);

    // Puts the job in front of the jobs that these tails stand for. A machine's tail is the longest time from
    // its being set up for its next job to the end, and that of a buffer place counts from the time in it.
    // The makespan is the least that the releases allow; the cost and the faults are those of the
    // changeovers.
    void put_before(Time* tails, int job, std::span<const int> route);

    // The makespan of the jobs of a state followed by those of the tails. See `Plant::mirrors`.
    Time join(const Time* state, const Time* tails) const;

  private:
    // Cuts the route into steps.
    BLOCKSHOP_INLINE void split(int job, std::span<const int> route) {
        const Time* times = &plant_.processing[std::size_t(job) * plant_.m];
        const Link* links = &plant_.link(job, 0);
        int count = 0;
        for (std::size_t from = 0, to = 0; to < route.size(); from = to) {
            Time length = times[route[to++]];
            while (to < route.size() && links[route[to - 1]].together)
                length = std::max(length, times[route[to++]]);
            Step& step = steps_[count++];
            step.machines = route.subspan(from, to - from);
            step.link = &links[route[to - 1]];
            step.length = length;
        }
        count_ = count;
    }

    template <bool Closes>
    BLOCKSHOP_INLINE void set_up(const Time* state, int job) {
        const int family = plant_.family[job];
        const Time* last_family = state + plant_.at.families;
        Time setups = 0;
        int faults = 0;
        for (Step& step : std::span(steps_.data(), count_)) {
            Time floor = 0;
            for (int k : step.machines) {
                const Time setup = plant_.setup(int(last_family[k]), family, k);
                floor =
                    std::max(floor, Closes && setup ? hours_[k].set_up(state[k], setup) : state[k] + setup);
                setups += setup;
                if (plant_.has_faults) faults += plant_.forbids(int(last_family[k]), family, k);
            }
            step.floor = floor;
        }
        steps_[0].floor = std::max(steps_[0].floor, plant_.release[job]);
        setups_ = setups;
        faults_ = faults;
    }

    template <bool Closes>
    BLOCKSHOP_INLINE Time run(const Time* state, int job, std::span<const int> route) {
        split(job, route);
        set_up<Closes>(state, job);
        if constexpr (Closes) {
            run_in_open_hours();
        } else {
            run_at_all_hours();
        }
        return steps_[count_ - 1].end;
    }

    // Forward, and then back to put off what would wait too long.
    BLOCKSHOP_INLINE void run_at_all_hours() {
        Time arrival = 0;
        for (Step& step : std::span(steps_.data(), count_)) {
            step.start = std::max(step.floor, arrival);
            step.end = step.start + step.length;
            arrival = step.end + step.link->transport;
        }
        if (!plant_.has_waits) return;
        for (int s = count_ - 2; s >= 0; --s) {
            Step& step = steps_[s];
            if (step.link->longest_wait == kAnyWait) continue;
            step.end = std::max(step.end, steps_[s + 1].start - step.link->longest_wait);
            step.start = step.end - step.length;
        }
    }

    // A step that is put off may run into closed time, so the steps after it are timed again. This ends at
    // the latest where the calendars do, since all machines count as open from there on.
    BLOCKSHOP_INLINE void run_in_open_hours() {
        MachineHours* const hours = hours_.data();
        for (int s = 0; s < count_;) {
            Step& step = steps_[s];
            Step* before = s ? &steps_[s - 1] : nullptr;
            const Time arrival = before ? before->end + before->link->transport : 0;
            std::tie(step.start, step.end) =
                StepHours(hours, step.machines).work(std::max(step.floor, arrival), step.length);
            const Time wait = before ? before->link->longest_wait : kAnyWait;
            if (wait == kAnyWait || step.start - before->end <= wait) {
                ++s;
                continue;
            }
            const Time least =
                StepHours(hours, before->machines).put_off(before->start, before->length, step.start - wait);
            before->floor =
                plant_.grain == 1 ? least : (least + plant_.grain - 1) / plant_.grain * plant_.grain;
            --s;
        }
    }

    // When the job leaves a step that is not its last. It takes its place in the buffer.
    BLOCKSHOP_INLINE Time depart(Time* state, const Step& step, const Step& next) const {
        if (step.link->held == Held::until_end) return next.end;
        if (step.link->held == Held::until_departure) return next.departure;
        const int k = step.machines.back(), size = plant_.buffers[k];
        const Time sets_off = next.start - step.link->transport;
        if (size == kUnlimited) return step.end;
        if (size == 0) return sets_off;
        Time* place = state + plant_.at.places[k];
        const Time room = std::min(place[0], sets_off);
        if (sets_off > room) {
            int at = 0;
            for (; at + 1 < size && place[at + 1] < sets_off; ++at) place[at] = place[at + 1];
            place[at] = sets_off;
        }
        return std::max(step.end, room);
    }

    const Plant& plant_;
    std::vector<Step> steps_;
    std::vector<MachineHours> hours_;
    int count_ = 0, faults_ = 0;
    Time setups_ = 0;
};

}  // namespace blockshop::plant
