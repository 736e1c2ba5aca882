// Breadth first while a layer fits in memory, since that finds the most dominated prefixes. A layer that does
// not fit is made in parts, depth first. Every choice rests on counts, so threads do not change the result.
#pragma once

#include <cmath>

#include "exact/children.hpp"
#include "exact/prover.hpp"

namespace blockshop {

// `Rules` says what a record holds, and makes the expanders that bound and compare prefixes.
template <class Rules>
class LayeredSearch final : public Prover {
  public:
    template <class... Arguments>
    LayeredSearch(const Line& line, const Classes& classes, Incumbent& best, Budget& budget,
                  Arguments&&... for_rules)
        : line_(line),
          classes_(classes),
          best_(best),
          budget_(budget),
          rules_(line, std::forward<Arguments>(for_rules)..., budget) {}

    Time root_bound() const override { return rules_.root_bound(); }

    std::optional<double> search(const Piece& piece, Time target, std::size_t memory,
                                 double most_work) override {
        {
            std::lock_guard lock(mutex_);
            piece_ = piece;
            parts_.clear();
        }
        Room room(*this, memory);
        const Goal goal{.piece = piece, .limit = target - 1, .watched = !best_.known().empty()};
        room.most_work = most_work;
        std::optional<double> work;
        try {
            descend(room, goal, root(room, goal.prefix), 0, room.records);
            work = room.work;
        } catch (const Overrun&) {
        }
        std::lock_guard lock(mutex_);
        piece_.reset();
        return work;
    }

    // Prefixes are not ranked. Each layer's limit is moved until about the right number pass.
    double dive(std::size_t width, std::size_t memory) override {
        Room room(*this, memory);
        Goal goal{.limit = root_bound()};
        const Time highest = best_.value() - 1, stride = std::max<Time>(1, (highest - goal.limit) / line_.n);
        const std::size_t free = std::min(room.records / (line_.n + 1), 32 * width);
        std::vector<LayerPtr> layers(line_.n + 1);
        layers[0] = root(room, goal.prefix);
        for (int depth = 0; depth < line_.n; ++depth) {
            const Layer& parents = *layers[depth];
            LayerPtr& children = layers[depth + 1];
            const auto cuts = parents.cuts(std::min(task_size(free), parents.size() / 16 + 64));
            const std::size_t wanted = std::min(width, parents.size() * (line_.n - depth + 1) / 3 + 1);
            for (Time rise = stride;; goal.limit += rise, rise += (rise + 3) / 4) {
                std::size_t at = 0;
                children.reset();
                children = extend(room, goal, parents, depth, cuts, at, free);
                if (children->size() >= wanted || at + 1 < cuts.size() || goal.limit >= highest) break;
            }
            if (children->size() == 0) return room.work;
            if (children->size() > 2 * width) goal.limit -= stride;
        }
        best_.offer(trace_back(layers));
        return room.work;
    }

    std::vector<Piece> open_pieces() const override {
        std::lock_guard lock(mutex_);
        if (!piece_) return {};
        if (parts_.empty()) return {*piece_};
        std::vector<Piece> open;
        Piece above = *piece_;
        for (const auto& [depth, low, high] : parts_) {
            const bool deepest = open.size() + 1 == parts_.size();
            open.push_back(above);
            open.back().emplace_back(depth, deepest ? low : high, Layer::kEnd);
            above.emplace_back(depth, low, high);
        }
        std::reverse(open.begin(), open.end());
        return open;
    }

    std::vector<Piece> split(Time target, std::size_t memory, std::size_t prefixes, int count) override {
        Room room(*this, memory);
        const Goal goal{.limit = target - 1};
        auto layer = root(room, goal.prefix);
        int depth = 0;
        for (; depth < line_.n / 2 && layer->size() < prefixes; ++depth) {
            const auto cuts = layer->cuts(task_size(room.records));
            std::size_t at = 0;
            auto children = extend(room, goal, *layer, depth, cuts, at,
                                   room.records - std::min(room.records, layer->size()));
            if (at + 1 < cuts.size() || children->size() == 0) break;
            layer = std::move(children);
        }
        const auto cuts = layer->cuts(layer->size() / count);
        std::vector<Piece> pieces;
        for (std::size_t at = 0; at + 1 < cuts.size(); ++at)
            pieces.push_back({{depth, cuts[at], cuts[at + 1]}});
        return pieces;
    }

  private:
    using T = typename Rules::Value;

    struct Overrun {};

    struct Room {
        Pages pages;
        std::size_t records;  // What the search counts on. The rest goes to partly filled pages.
        std::vector<decltype(std::declval<Rules>().expander())> expanders;
        double work = 0, most_work = HUGE_VAL;

        Room(LayeredSearch& search, std::size_t memory)
            : pages(search.budget_, memory / bytes(search), bytes(search),
                    std::size_t(search.line_.n + 1) * search.budget_.threads()),
              records(memory / bytes(search) / 8 * 7),
              expanders(search.budget_.threads(), search.rules_.expander()) {}
        static int bytes(LayeredSearch& search) { return Record::size(search.rules_.width * sizeof(T)); }
    };

    struct Goal {
        Order prefix = {};  // The root. It is empty but while an order is being recovered from its trail.
        Piece piece = {};
        Time limit = 0;
        bool watched = false;  // Test mode: the known order may lie in this part.
    };

    using LayerPtr = std::unique_ptr<Layer>;

    LayerPtr empty_layer(Room& room) const {
        return std::make_unique<Layer>(room.pages, classes_.count() + 1, budget_.threads());
    }

    Key key_after(std::span<const int> prefix) const {
        Key key = classes_.all;
        for (int job : prefix) key -= classes_.unit(classes_.of[job]);
        return key;
    }

    Time value(const char* record) const {
        return Record::entry<T>(record, line_.m - line_.objective.by_makespan);
    }
    State state_of(const char* record) const {
        State state(line_.m + 1);
        for (int at = 0; at < rules_.width; ++at) state[at] = Record::entry<T>(record, at);
        return state;
    }

    LayerPtr root(Room& room, const Order& prefix) const {
        std::vector<char> record(room.pages.record_bytes);
        Record::label(record.data(), key_after(prefix), 0);
        const State state = line_.state_after(prefix);
        const std::vector<T> narrow(state.begin(), state.begin() + rules_.width);
        std::memcpy(&record[Record::kHeader], narrow.data(), narrow.size() * sizeof(T));
        auto layer = empty_layer(room);
        std::vector<Run> runs;
        layer->write(0, prefix.empty() ? classes_.count() : classes_.of[prefix.back()], record.data(), 1,
                     runs);
        layer->append(runs);
        return layer;
    }

    std::size_t task_size(std::size_t free) const {
        return std::clamp<std::size_t>(free / 64 / classes_.count(), 8, 2048);
    }
    Time limit(const Goal& goal) const { return std::min(goal.limit, best_.value() - 1); }

    // Searches all below `layer`, with room for `free` records, the layer's own among them.
    void descend(Room& room, Goal goal, LayerPtr layer, int depth, std::size_t free) {
        for (; depth < line_.n; ++depth) {
            if (goal.watched) goal.watched = watch(goal, *layer, depth);
            if (layer->size() == 0) return;
            const std::size_t spare = free - std::min(free, layer->size());
            const auto cuts = layer->cuts(std::min(task_size(spare), layer->size() / 64 + 64));
            std::size_t at = 0;
            auto children = extend(room, goal, *layer, depth, cuts, at, spare);
            if (at + 1 == cuts.size()) {
                layer = std::move(children);
                continue;
            }
            const std::size_t level = parts_.size();
            for (std::size_t from = 0;;) {
                Goal part = goal;
                part.piece.emplace_back(depth, cuts[from], cuts[at]);
                note_part(goal, level, part.piece.back());
                descend(room, std::move(part), std::move(children), depth + 1, spare);
                if (at + 1 == cuts.size()) return;
                from = at;
                note_part(goal, level, {depth, cuts[from], cuts[from]});
                children = extend(room, goal, *layer, depth, cuts, at, spare);
            }
        }
        if (goal.watched) watch(goal, *layer, depth);
        recover(room, goal, std::move(layer), free);
    }

    void note_part(const Goal& goal, std::size_t level, Restriction part) {
        if (!goal.prefix.empty()) return;
        std::lock_guard lock(mutex_);
        parts_.resize(level);
        parts_.push_back(part);
    }

    // The children of the parents from `cuts[at]` on, for as far as is wise; `at` moves past those parents.
    LayerPtr extend(Room& room, const Goal& goal, const Layer& parents, int depth,
                    const std::vector<Key>& cuts, std::size_t& at, std::size_t free) {
        const int steps = depth - int(goal.prefix.size());
        Extension extension{limit(goal), 0, Layer::kEnd,
                            steps < Record::kTrailSteps ? steps * Record::kTrailBits : -1};
        for (const auto& [place, low, high] : goal.piece) {
            if (place > depth) extension.low = std::max(extension.low, low);  // Keys only fall.
            if (place == depth + 1) extension.high = std::min(extension.high, high);
        }
        auto children = empty_layer(room);
        const std::size_t tasks = cuts.size() - 1, first = at;
        if (extension.limit < 0) at = tasks;
        // No task is likely to make more than this many children, so a batch of them is likely to fit.
        const std::size_t most_made = (parents.size() / tasks + 1) * classes_.count();
        while (at < tasks) {
            const std::size_t spare = free - std::min(free, children->size());
            if (room.work > room.most_work) throw Overrun();
            const auto affordable = std::size_t(std::min(1e9, 16 + 200 * room.most_work));
            std::vector<std::vector<Run>> runs(
                std::min({tasks - at, affordable, std::max<std::size_t>(1, spare / 3 / most_made)}));
            std::atomic<std::uint64_t> bounded = 0;
            budget_.parallel(runs.size(), [&](std::size_t turn, int worker) {
                budget_.check();
                const auto count = room.expanders[worker].extend(
                    parents, cuts[at + turn], cuts[at + turn + 1], extension, *children, worker, runs[turn]);
                best_.count(count);
                bounded += count;
            });
            for (const auto& made : runs) children->append(made);
            at += runs.size();
            room.work += rules_.work(double(bounded), 0);
            // A whole layer may take more of the room than a part, because its parents are then given back.
            const double share = double(children->size()) / double(free + 1);
            const bool whole_fits = first == 0 && share * double(tasks) < 0.7 * double(at);
            if (share > 0.25 && !whole_fits) break;
        }
        room.work += rules_.work(0, double(children->size()));
        return children;
    }

    // The record of the best whole order in the last layer, and its last class.
    std::pair<const char*, int> best_of(const Layer& whole) const {
        std::pair<const char*, int> found{nullptr, 0};
        for (int c = 0; c < classes_.count(); ++c) {
            whole.for_each(c, 0, [&](const char* record) {
                if (!found.first || value(record) < value(found.first)) found = {record, c};
            });
        }
        return found;
    }

    // With every layer at hand, a prefix's parent is the one whose step gives its state.
    Order trace_back(const std::vector<LayerPtr>& layers) const {
        auto [record, last] = best_of(*layers.back());
        Order order(line_.n);
        for (int depth = line_.n - 1; depth >= 0; --depth) {
            const Key key = Record::key(record) + classes_.unit(last);
            order[depth] = next_member(key, last);
            std::pair parent{record, last};
            const State child = state_of(record);
            for (int c = 0; c < classes_.count() && depth > 0; ++c) {
                layers[depth]->for_each(c, key, [&](const char* candidate) {
                    const int before = next_member(key + classes_.unit(c), c);
                    State state = state_of(candidate);
                    line_.append(state, before, order[depth]);
                    if (state == child && !line_.forbids(before, order[depth])) parent = {candidate, c};
                });
            }
            std::tie(record, last) = parent;
        }
        return order;
    }

    // The job of class c that is placed when `key` is left. Twins go in the order of their numbers.
    int next_member(Key key, int c) const {
        return classes_.members[c][classes_.size(c) - classes_.left(key, c)];
    }

    // A search keeps no old layers, only each prefix's trail of first steps. The best whole order is found
    // again by a far smaller search from the end of its trail.
    void recover(Room& room, const Goal& goal, LayerPtr whole, std::size_t free) {
        if (whole->size() == 0) return;
        const char* record = best_of(*whole).first;
        const Time found = value(record);
        const std::uint32_t trail = Record::trail(record);
        whole.reset();
        Goal rest{.prefix = goal.prefix, .limit = found};
        for (int step = 0; step < Record::kTrailSteps && int(rest.prefix.size()) < line_.n; ++step) {
            const int c = trail >> (step * Record::kTrailBits) & ((1 << Record::kTrailBits) - 1);
            rest.prefix.push_back(next_member(key_after(rest.prefix), c));
        }
        if (int(rest.prefix.size()) == line_.n) {
            best_.offer(rest.prefix);
        } else {
            descend(room, rest, root(room, rest.prefix), int(rest.prefix.size()), free);
        }
        if (best_.value() > found) throw std::logic_error("an order could not be recovered from its trail");
    }

    // Test mode. Fails if the known order is sought here, and neither its prefix nor one as good is kept.
    bool watch(const Goal& goal, const Layer& layer, int depth) const {
        const std::span known(best_.known());
        for (const auto& [place, low, high] : goal.piece) {
            const Key key = key_after(known.first(place));
            if (key < low || key >= high) return false;
        }
        if (line_.value(known) > limit(goal)) return false;
        if (depth == 0) return true;
        const State state = line_.state_after(known.first(depth));
        const Key key = key_after(known.first(depth));
        bool kept = false;
        layer.for_each(classes_.of[known[depth - 1]], key,
                       [&](const char* record) { kept |= rules_.dominates(state_of(record), state, key); });
        if (kept) return true;
        throw std::logic_error("pruning would lose the known optimum at depth " + std::to_string(depth));
    }

    const Line& line_;
    const Classes& classes_;
    Incumbent& best_;
    Budget& budget_;
    const Rules rules_;

    mutable std::mutex mutex_;
    std::optional<Piece> piece_;
    std::vector<Restriction> parts_;  // The part that is being searched, in each layer that had to be cut.
};

}  // namespace blockshop
