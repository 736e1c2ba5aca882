#include "plant/moves.hpp"

#include <bit>

namespace blockshop::plant {
namespace {

// The shares of the moves that exchange two machines' work; and of the rest, those that choose new machines,
// that swap two blocks, and that put a block beside a job of its family.
constexpr double kMachineExchanges = 0.1;
constexpr double kReroutes = 0.5;
constexpr double kSwaps = 0.4;
constexpr double kToFamily = 0.4;
// The chances that a block is one job longer still, and that it is a whole run of a family.
constexpr double kLonger = 0.3;
constexpr double kWholeRun = 0.2;
// A block moves no further than this: longer moves take long to try, and seldom succeed.
constexpr int kFar = 64;

}  // namespace

Moves::Moves(const Plant& plant, const Sections& sections, const std::deque<Track>& tracks,
             const std::vector<int>& fixed, std::vector<Route>& routes, Random& random)
    : plant_(plant),
      sections_(sections),
      tracks_(tracks),
      fixed_(fixed),
      routes_(routes),
      random_(random),
      in_families_(plant.setups && 2 * plant.families <= plant.n),
      wanted_(plant.m) {
    for (std::size_t track = 0; track < tracks.size(); ++track) count_ += tracks[track].size() - fixed[track];
    for (int job = 0; job < plant.n && !has_choices_; ++job) {
        const std::vector<Choices>& lines = plant.choices(job);
        has_choices_ = lines.size() > 1;
        for (const std::vector<int>& machines : lines[0]) has_choices_ |= machines.size() > 1;
    }
}

std::span<const Splice> Moves::draw() {
    rerouted_.clear();
    old_routes_.clear();
    int track = 0, place = random_.below(count_);
    for (; (place += fixed_[track]) >= tracks_[track].size(); ++track) place -= tracks_[track].size();
    if (jobs(track)[place] < plant_.pinned) return std::span(splices_, move_pinned(track, place));
    if (has_choices_ && chance(kMachineExchanges))
        return std::span(splices_, exchange_machines(track, place));
    return std::span(splices_, move_block(track, place));
}

void Moves::take_back() {
    auto old = old_routes_.begin();
    for (int job : rerouted_)
        for (int& machine : routes_[job]) machine = *old++;
}

int Moves::first_free(int track) const {
    const auto pinned = [&](int job) { return job < plant_.pinned; };
    const Order& order = jobs(track);
    if (!plant_.pinned) return fixed_[track];
    return int(std::partition_point(order.begin() + fixed_[track], order.end(), pinned) - order.begin());
}

// From 1 to `most`, each doubling as likely as the next: near moves succeed most, and cost least.
int Moves::draw_distance(int most) {
    most = std::max(1, most);
    const int scale = random_.below(int(std::bit_width(unsigned(most))) + 1);
    return 1 + random_.below(std::min(most, 1 << scale));
}

Moves::Block Moves::draw_block(int track, int place) {
    Block block{track, place, place + 1};
    const int size = tracks_[track].size();
    if (in_families_ && chance(kWholeRun)) {
        const int own = family(track, place), first = first_free(track);
        while (block.low > first && family(track, block.low - 1) == own) --block.low;
        while (block.high < size && family(track, block.high) == own) ++block.high;
    } else {
        while (block.high < size && chance(kLonger)) ++block.high;
    }
    return block;
}

// A machine that the job could use, and most likely does not.
int Moves::draw_machine(int job) {
    const std::vector<Choices>& lines = plant_.choices(job);
    for (int tries = 1;; ++tries) {
        const Choices& line = lines[random_.below(int(lines.size()))];
        const int step = random_.below(int(line.size()));
        const int machine = line[step][random_.below(int(line[step].size()))];
        if (machine != routes_[job][step] || tries > 2 * int(line.size())) return machine;
    }
}

// A place in the track that is near the block, in the order or in time.
int Moves::draw_cut(const Block& from, int track, bool may_stay) {
    const int first = first_free(track), size = tracks_[track].size();
    const int distance = draw_distance(std::min(size, kFar)) - may_stay;
    int cut = random_.next() & 1 ? -distance : distance;
    if (track != from.track) {
        cut += tracks_[track].place_at(tracks_[from.track].time_at(from.low));
    } else {
        cut += cut > 0 ? from.high : from.low;
    }
    return std::clamp(cut, first, size);
}

// The place nearest to the cut, and outside the block, with a job of the block's family. -1 if there is none.
int Moves::nearest_of_family(const Block& from, int track, int cut) {
    const int own = family(from.track, from.low), first = first_free(track), size = tracks_[track].size();
    for (int distance = 0; distance < kFar; ++distance) {
        for (int place : {cut + distance, cut - 1 - distance}) {
            const bool inside = track == from.track && place >= from.low && place < from.high;
            if (place >= first && place < size && !inside && family(track, place) == own) return place;
        }
    }
    return -1;
}

// Gives the job the route in that track which has most of the model's machines, and otherwise most of its
// own.
bool Moves::reroute(int job, int track, std::span<const int> model) {
    Route& route = routes_[job];
    constexpr int kOwn = 1, kModel = 16;
    for (int k : route) wanted_[k] = kOwn;
    for (int k : model) wanted_[k] = kModel;
    auto best_of = [&](const std::vector<int>& machines) {
        int best = machines[machines.size() > 1 ? random_.below(int(machines.size())) : 0];
        for (int k : machines)
            if (wanted_[k] > wanted_[best]) best = k;
        return best;
    };
    const Choices* chosen = nullptr;
    int most = -1;
    for (const Choices& line : plant_.choices(job)) {
        if (sections_.of(line) != track) continue;
        int likeness = 0;
        for (const std::vector<int>& machines : line) likeness += wanted_[best_of(machines)];
        if (likeness < most || (likeness == most && random_.next() & 1)) continue;
        most = likeness;
        chosen = &line;
    }
    rerouted_.push_back(job);
    old_routes_.insert(old_routes_.end(), route.begin(), route.end());
    for (std::size_t step = 0; step < route.size(); ++step) {
        const int machine = chosen ? best_of((*chosen)[step]) : route[step];
        wanted_[std::exchange(route[step], machine)] = 0;
    }
    for (int k : model) wanted_[k] = 0;
    return chosen;
}

bool Moves::reroute(const Block& block, int track, std::span<const int> model) {
    for (int place = block.low; place < block.high; ++place)
        if (!reroute(jobs(block.track)[place], track, model)) return false;
    return true;
}

// Makes the splices in which two blocks change places, and returns their number. Either may be empty.
int Moves::exchange(Block one, Block other) {
    auto append = [&](Splice& splice, int track, int low, int high) {
        splice.jobs.insert(splice.jobs.end(), jobs(track).begin() + low, jobs(track).begin() + high);
    };
    auto open = [&](Splice& splice, int track, int low, int high) -> Splice& {
        splice.track = track;
        splice.low = low;
        splice.high = high;
        splice.jobs.clear();
        return splice;
    };
    if (one.track != other.track) {
        append(open(splices_[0], other.track, other.low, other.high), one.track, one.low, one.high);
        append(open(splices_[1], one.track, one.low, one.high), other.track, other.low, other.high);
        return 2;
    }
    if (std::pair(other.low, other.high) < std::pair(one.low, one.high)) std::swap(one, other);
    Splice& splice = open(splices_[0], one.track, one.low, other.high);
    append(splice, one.track, other.low, other.high);
    append(splice, one.track, one.high, other.low);
    append(splice, one.track, one.low, one.high);
    return 1;
}

// A pinned job keeps its turn, but may change its machines.
int Moves::move_pinned(int track, int place) {
    const int job = jobs(track)[place], machine = draw_machine(job), to = sections_.of_machine(machine);
    reroute(job, to, {&machine, 1});
    const auto front = jobs(to).begin();
    const int cut = int(std::lower_bound(front, front + first_free(to), job) - front);
    return exchange({track, place, place + 1}, {to, cut, cut});
}

// Moves a block, or swaps it with another. A block that joins others takes after their route.
int Moves::move_block(int track, int place) {
    const Block from = draw_block(track, place);
    const bool reroutes = has_choices_ && chance(kReroutes);
    model_.assign(1, reroutes ? draw_machine(jobs(track)[from.low]) : routes_[jobs(track)[from.low]][0]);
    const int to = sections_.of_machine(model_[0]);
    const int cut = draw_cut(from, to, reroutes);
    Block other{to, cut, cut};
    if (chance(kSwaps)) {
        const int at = cut - (to == track ? cut > from.high : cut == tracks_[to].size());
        if (at < first_free(to) || at >= tracks_[to].size()) return 0;
        other = draw_block(to, at);
        if (to == track && other.low < from.high && from.low < other.high) return 0;
        model_ = routes_[jobs(to)[other.low]];
        other_model_ = routes_[jobs(track)[from.low]];
        if (reroutes && !reroute(other, track, other_model_)) return 0;
    } else if (in_families_ && chance(kToFamily)) {
        const int beside = nearest_of_family(from, to, cut);
        if (beside < 0) return 0;
        other.low = other.high = beside + int(random_.next() & 1);
        if (reroutes) model_ = routes_[jobs(to)[beside]];
    }
    if (reroutes && !reroute(from, to, model_)) return 0;
    const bool stays =
        to == track && other.low == other.high && other.low >= from.low && other.low <= from.high;
    return stays && !reroutes ? 0 : exchange(from, other);
}

// Two machines of one stage exchange their work for a while.
int Moves::exchange_machines(int track, int place) {
    const int job = jobs(track)[place], machine = draw_machine(job), to = sections_.of_machine(machine);
    const int left = tracks_[track].size() - place;
    const Block from{track, place, place + (random_.next() & 3 ? draw_distance(left) : left)};
    if (to != track) {
        const Track &one = tracks_[track], &two = tracks_[to];
        const int low = std::clamp(two.place_at(one.time_at(from.low)) - int(random_.next() & 1),
                                   first_free(to), two.size());
        const int high = from.high == one.size()
                             ? two.size()
                             : std::max(low, two.place_at(one.time_at(from.high)) - int(random_.next() & 1));
        const Block other{to, low, high};
        model_ = routes_[job];
        return reroute(from, to, {&machine, 1}) && reroute(other, track, model_) ? exchange(from, other) : 0;
    }
    const auto same_stage = [&](int k) { return plant_.stage[k] == plant_.stage[machine]; };
    const int own = *std::find_if(routes_[job].begin(), routes_[job].end(), same_stage);
    if (own == machine) return 0;
    for (int at = from.low; at < from.high; ++at) {
        const Route& route = routes_[jobs(track)[at]];
        const auto used = std::find_if(route.begin(), route.end(), same_stage);
        if (used == route.end() || (*used != own && *used != machine)) continue;
        reroute(jobs(track)[at], track, {*used == own ? &machine : &own, 1});
    }
    return exchange(from, {track, from.high, from.high});
}

}  // namespace blockshop::plant
