// One depth-first walk through a part of the two-ended search's tree.
#pragma once

#include "ends/branching.hpp"

namespace blockshop {

template <class T>
class Stream {
  public:
    // `known` is empty, or in test mode an optimal order in which twins keep their order.
    Stream(const EndTables<T>& tables, const Order& known, Budget& budget)
        : line_(tables.line),
          known_(known),

          branching_(tables, budget),
          nodes_(budget, std::size_t(line_.n) * branching_.size()),
          levels_(line_.n) {
        branching_.make_root(node(0));
    }

    bool idle() const { return depth_ == 0; }
    Stack stack() const { return {levels_.begin(), levels_.begin() + depth_}; }
    // The best order since this was last asked; empty if there is none.
    Order take_found() { return std::exchange(found_, {}); }
    void drop_all() { depth_ = 0; }

    // Orders of a longer makespan are not wanted.
    void aim_at(Time limit) { limit_ = limit; }

    // It must be idle.
    void start_at_root() { open_level(); }

    void take_over(const Stack& stack) {
        depth_ = int(stack.size());
        std::copy(stack.begin(), stack.end(), levels_.begin());
        for (int at = 0; at + 1 < depth_; ++at)
            branching_.make_child(node(at), stack[at].back(), node(at + 1));
    }

    // The least depth at which it has a move to spare; the number of jobs if there is none.
    int spare_depth() const {
        for (int at = 0; at < depth_; ++at) {
            if (levels_[at].size() > 1) return at;
        }
        return line_.n;
    }

    // Gives up every other move of that depth.
    Stack split() {
        Stack given(spare_depth() + 1);
        for (std::size_t at = 0; at + 1 < given.size(); ++at) given[at] = levels_[at];
        auto& kept = levels_[given.size() - 1];
        std::size_t left = kept.size();
        for (Move move : std::exchange(kept, {})) {
            auto& taker = left-- % 2 ? kept : given.back();
            taker.push_back(move);
        }
        return given;
    }

    // Expands at most this many nodes, and returns how many.
    int run(int quota) {
        int count = 0;
        while (depth_ > 0) {
            if (levels_[depth_ - 1].empty()) {
                if (--depth_ > 0) levels_[depth_ - 1].pop_back();
            } else if (count == quota) {
                break;
            } else {
                branching_.make_child(node(depth_ - 1), levels_[depth_ - 1].back(), node(depth_));
                open_level();
                ++count;
            }
        }
        return count;
    }

  private:
    T* node(int depth) const { return &nodes_[std::size_t(depth) * branching_.size()]; }

    void open_level() {
        levels_[depth_].clear();
        if (depth_ + 1 == line_.n) {
            complete_order();
        } else if (limit_ >= 0) {
            branching_.expand(node(depth_), T(limit_), levels_[depth_]);
            if (!known_.empty() && line_.makespan(known_) <= limit_) audit();
        }
        ++depth_;
    }

    void complete_order() {
        Order order(line_.n);
        int front = 0, back = line_.n, missing = line_.n * (line_.n - 1) / 2;
        for (int at = 0; at < depth_; ++at) {
            const Move move = levels_[at].back();
            order[move < 0 ? --back : front++] = job_of(move);
            missing -= job_of(move);
        }
        order[front] = missing;
        if (const Time makespan = line_.makespan(order); makespan <= limit_) {
            found_ = std::move(order);
            limit_ = makespan - 1;
        }
    }

    void audit() const {
        int front = 0, back = line_.n - 1;
        for (int at = 0; at < depth_; ++at) {
            const Move move = levels_[at].back();
            if (known_[move < 0 ? back-- : front++] != job_of(move)) return;
        }
        for (Move move : levels_[depth_]) {
            if (move == known_[front] || move == ~known_[back]) return;
        }
        throw std::logic_error("two-ended pruning would lose the known optimum");
    }

    const Line& line_;
    const Order& known_;

    Branching<T> branching_;
    Buffer<T> nodes_;  // [depth]: the node whose children are that level.
    Stack levels_;
    int depth_ = 0;  // The levels in use.
    Time limit_ = 0;

    Order found_;
};

}  // namespace blockshop
