// All children of a node are bounded at once, one job to a vector lane. The part of their bounds that depends
// only on the set of open jobs is cached, which changes the speed and never the nodes.
#include "paper/search.hpp"

#include <bit>
#include <numeric>
#include <optional>

#include "paper/dominance.hpp"
#include "paper/remainders.hpp"

namespace blockshop::paper {
namespace {

template <class T>
class Search {
  public:
    Search(const Line& line, Bound bound, bool dominance, Incumbent& best, Budget& budget)
        : line_(line),
          best_(best),
          budget_(budget),
          stride_(padded<T>(line.n)),
          table_(stride_ * line.m),
          remainders_(line, bound, budget),
          work_(budget, table_),
          release_(budget, stride_),
          closed_(budget, stride_),
          open_((line.n + 63) / 64, 0),
          levels_(line.n),
          order_(line.n),
          limit_(T(best.value())) {
        std::fill(closed_.begin(), closed_.end(), kHuge<T>);
        for (int job = 0; job < line.n; ++job) {
            toggle(job);
            release_[job] = T(line.release[job]);
            for (int k = 0; k < line.m; ++k) work_[k * stride_ + job] = T(line.work(job)[k]);
        }
        const std::size_t bytes = table_ * sizeof(T);
        setups_of_.assign(bytes * (line.n + 1) <= budget.free_memory() / 4 ? line.n + 1 : 1, line.n);
        setups_ = {budget, table_ * setups_of_.size()};
        const std::size_t room = std::min(budget.free_memory() / 3, kCacheBytes) / (bytes + 24);
        const std::size_t sets = line.n > 64 ? 1 : std::size_t(1) << std::min(line.n, 28);
        const std::size_t tables = std::clamp<std::size_t>(room, 1, sets);
        slot_bits_ = std::min(line.n, int(std::bit_width(tables)) + 1);
        slots_ = {budget, std::size_t(1) << slot_bits_};
        cached_sets_ = {budget, tables};
        cache_ = {budget, tables * table_};
        if (dominance) visited_.emplace(line, budget);
    }

    void run() {
        try {
            explore();
        } catch (...) {
            publish();
            throw;
        }
        best_.count(nodes_);
        best_.raise_bound(best_.value());
    }

  private:
    using V = Vec<T>;
    static constexpr std::size_t kCacheBytes = 512 << 20;
    static constexpr std::size_t kEffortPerPoll = 1 << 20;

    struct Child {
        T bound;
        int job;
        auto operator<=>(const Child&) const = default;
    };

    // The children of one node on the current path.
    struct Level {
        Buffer<T> left;          // [stage][job]: departures
        Buffer<Child> children;  // by rising bound
        int count = 0, next = 0;
    };

    void explore() {
        const std::vector<T> start(table_, 0);
        expand(kNoJob, start.data());
        while (true) {
            Level& level = levels_[depth_ - 1];
            if (level.next == level.count || level.children[level.next].bound >= limit_) {
                if (--depth_ == 0) return;
                toggle(order_[depth_ - 1]);
                ++levels_[depth_ - 1].next;
                continue;
            }
            if (effort_ >= kEffortPerPoll) {
                publish();
                if (best_.proved()) return;
                budget_.check();
            }
            const int job = order_[depth_ - 1] = level.children[level.next].job;
            if (depth_ == line_.n) {
                best_.offer(order_);
                limit_ = T(best_.value());
                ++level.next;
                continue;
            }
            toggle(job);
            if (visited_ && visited_->dominates(open_.data(), job, &level.left[job], stride_)) {
                // Its better twin has been searched to the end, so the optimum must already be in hand.
                if (on_known_path(depth_)) best_.audit(best_.value(), "the dominance rule");
                effort_ += 32 * line_.m;
                toggle(job);
                ++level.next;
            } else {
                expand(job, &level.left[job]);
            }
        }
    }

    // Bounds the children of the prefix that ends in `last`, whose departures are left[stage * stride_].
    void expand(int last, const T* left) {
        Level& level = levels_[depth_];
        if (!level.left.data()) {
            level.children = {budget_, std::size_t(line_.n - depth_)};
            level.left = {budget_, table_};
        }
        const std::size_t stride = stride_;
        const T *rest = remainders(), *setups = setups_after(last), *work = work_.data();
        const int known = on_known_path(depth_) ? best_.known()[depth_] : kNoJob;
        T* out = level.left.data();
        Child* children = level.children.data();
        int count = 0;
        for (std::size_t base = 0; base < stride; base += kLanes<T>) {
            V bound = load(&closed_[base]);
            step<V>(
                line_.m, line_.blocks.data(), load(&release_[base]),
                [&](int k) { return add(splat(left[k * stride]), load(setups + k * stride + base)); },
                [&](int k) { return load(work + k * stride + base); },
                [&](int k, V time) {
                    store(out + k * stride + base, time);
                    bound = vmax(bound, add(time, load(rest + k * stride + base)));
                });
            if (std::size_t(known) - base < kLanes<T>) best_.audit(bound[known - base], "the paper's bound");
            constexpr std::uint32_t kOnePerLane = kAllBytes / ((1u << sizeof(T)) - 1);
            for (std::uint32_t bits = ~at_most(splat(limit_), bound) & kOnePerLane; bits; bits &= bits - 1) {
                const int lane = std::countr_zero(bits) / sizeof(T);
                children[count++] = {bound[lane], int(base) + lane};
            }
        }
        if (count > 1) std::sort(children, children + count);
        level.count = count;
        level.next = 0;
        nodes_ += line_.n - depth_;
        effort_ += table_ + 64;
        ++depth_;
    }

    // [stage][job], for the children of the current node.
    const T* remainders() {
        const std::uint64_t set = open_[0];
        std::uint32_t& slot = slots_[slot_bits_ == line_.n ? set : Random::mix(set) >> (64 - slot_bits_)];
        // Tables are handed out in turn, so that a short search touches little memory.
        if (!slot) slot = 1 + std::uint32_t(handed_out_++ % cached_sets_.size());
        T* table = &cache_[(slot - 1) * table_];
        if (line_.n > 64 || cached_sets_[slot - 1] != set) {
            jobs_.clear();
            for (int job = 0; job < line_.n; ++job)
                if (!closed_[job]) jobs_.push_back(job);
            remainders_.compute(jobs_, table, stride_);
            cached_sets_[slot - 1] = set;
            effort_ += jobs_.size() * jobs_.size() * line_.m;
        }
        return table;
    }

    // [stage][job]. Kept for each `last` if they all fit.
    const T* setups_after(int last) {
        const std::size_t slot = setups_of_.size() > 1 ? last + 1 : 0;
        T* table = &setups_[slot * table_];
        if (std::exchange(setups_of_[slot], last) != last)
            for (int job = 0; job < line_.n; ++job)
                for (int k = 0; k < line_.m; ++k) table[k * stride_ + job] = T(line_.setup(last, job, k));
        return table;
    }

    void toggle(int job) {
        open_[job / 64] ^= std::uint64_t(1) << job % 64;
        closed_[job] ^= kHuge<T>;
    }

    bool on_known_path(int length) const {
        return !best_.known().empty() &&
               std::equal(order_.begin(), order_.begin() + length, best_.known().begin());
    }

    // Hands over the node count and the least bound of an open node. These bounds can fall along a path, so a
    // node also has those of its ancestors.
    void publish() {
        best_.count(std::exchange(nodes_, 0));
        effort_ = 0;
        Time least = 0;
        for (int depth = depth_ - 1; depth >= 0; --depth) {
            const Level& level = levels_[depth];
            const auto bound = [&](int at) -> Time {
                return at < level.count ? level.children[at].bound : limit_;
            };
            least = std::min(std::max(least, bound(level.next)), bound(level.next + 1));
        }
        best_.raise_bound(std::min(least, best_.value()));
    }

    const Line& line_;
    Incumbent& best_;
    Budget& budget_;
    const std::size_t stride_, table_;
    Remainders<T> remainders_;
    Buffer<T> work_, release_;
    Buffer<T> closed_;                 // [job]: 0 while it is open, else above every bound
    std::vector<std::uint64_t> open_;  // the same, as bits
    Buffer<T> setups_, cache_;
    std::vector<int> setups_of_;
    Buffer<std::uint64_t> cached_sets_;
    Buffer<std::uint32_t> slots_;  // by set or its hash: 1 + a table of the cache, or 0
    int slot_bits_ = 0;
    std::optional<Visited<T>> visited_;
    std::vector<Level> levels_;
    Order order_, jobs_;
    T limit_;        // the incumbent's makespan
    int depth_ = 0;  // the levels in use
    std::uint64_t nodes_ = 0, effort_ = 0, handed_out_ = 0;
};

// Calls `body` with a value of the narrowest type that holds every order's makespan, and so every bound.
template <class Body>
auto with_width(const Line& line, const Budget& budget, Body body) {
    Time setup = 0;
    const std::size_t row = std::size_t(line.families) * line.machines;
    for (int from = 0; from < line.families; ++from) {
        budget.check();
        setup = std::max(setup, *std::max_element(line.setups + from * row, line.setups + (from + 1) * row));
    }
    const Time horizon = std::reduce(line.processing.begin(), line.processing.end()) + line.n * setup +
                         std::ranges::max(line.first) + std::ranges::max(line.release);
    return blockshop::with_width(horizon, body);
}

}  // namespace

void search(const Line& line, Bound bound, bool dominance, Incumbent& best, Budget& budget) {
    budget.check();
    with_width(line, budget, [&]<class T>(T) { Search<T>(line, bound, dominance, best, budget).run(); });
}

std::vector<Time> machine_bounds(const Line& line, Bound bound, const Order& prefix, Budget& budget) {
    Order open;
    for (int job = 0; job < line.n; ++job)
        if (!prefix.empty() && std::find(prefix.begin(), prefix.end() - 1, job) == prefix.end() - 1)
            open.push_back(job);
    if (open.size() + prefix.size() != std::size_t(line.n) + 1 ||
        !std::ranges::binary_search(open, prefix.back()))
        throw std::invalid_argument("a prefix holds one or more jobs, each once");
    return with_width(line, budget, [&]<class T>(T) {
        std::vector<T> rest(std::size_t(line.m) * line.n);
        Remainders<T>(line, bound, budget).compute(open, rest.data(), line.n);
        const std::vector<Time> left = line.departures(prefix);
        std::vector<Time> bounds;
        for (int stage : machine_stages(line))
            bounds.push_back(left[stage] + rest[std::size_t(stage) * line.n + prefix.back()]);
        return bounds;
    });
}

}  // namespace blockshop::paper
