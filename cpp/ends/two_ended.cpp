#include "ends/two_ended.hpp"

#include "core/work.hpp"
#include "ends/stream.hpp"

namespace blockshop {
namespace {

// A slice is long beside the cost of waking a thread, and short beside most parts of the tree.
constexpr double kSliceWork = 200 * work::kMicrosecond;
// A round begins as one dive, and gains a stream for each so much work.
constexpr double kWorkPerStream = 5 * kSliceWork;
constexpr std::size_t kMostStreams = 16;

double node_work(const Line& line, std::size_t time_bytes) {
    const double vectors = double((line.n * time_bytes + 31) / 32);
    return work::kNode + line.m * (work::kNodeStage + work::kNodeVector * vectors);
}

void check_stacks(const std::vector<Stack>& stacks, int n) {
    bool sound = stacks.size() <= kMostStreams;
    for (const Stack& stack : stacks) {
        std::vector<bool> placed(n);
        sound = sound && int(stack.size()) < n;
        for (const auto& moves : stack) {
            sound = sound && !moves.empty();
            for (Move move : moves) sound = sound && job_of(move) < n && !placed[job_of(move)];
            if (sound) placed[job_of(moves.back())] = true;
        }
    }
    if (!sound) throw std::invalid_argument("these are not stacks of this line's search");
}

template <class T>
class Search final : public TwoEnded {
  public:
    Search(const Line& line, const Twins& twins, Incumbent& best, Budget& budget)
        : line_(line),
          best_(best),
          budget_(budget),
          tables_(line, twins, budget),

          node_work_(node_work(line, sizeof(T))) {}

    void begin(Time target, const std::vector<Stack>& stacks) override {
        check_stacks(stacks, line_.n);
        target_ = target;
        round_work_ = 0;
        for (auto& stream : streams_) stream->drop_all();
        for (std::size_t at = 0; at < stacks.size(); ++at) stream(at).take_over(stacks[at]);
        if (!stacks.empty()) return;
        aim(stream(0)).start_at_root();
        stream(0).run(0);
        gather();
    }

    double search(double work) override {
        const double before = round_work_;
        while (!finished() && round_work_ - before < work) {
            budget_.check();
            share_out();
            run_slice();
            gather();
        }
        return round_work_ - before;
    }

    bool finished() const override {
        return std::all_of(streams_.begin(), streams_.end(), [](const auto& one) { return one->idle(); });
    }

    std::vector<Stack> open_stacks() const override {
        std::vector<Stack> stacks;
        for (const auto& stream : streams_) {
            if (!stream->idle()) stacks.push_back(stream->stack());
        }
        return stacks;
    }

  private:
    Stream<T>& stream(std::size_t at) {
        while (streams_.size() <= at)
            streams_.push_back(std::make_unique<Stream<T>>(tables_, best_.known(), budget_));
        return *streams_[at];
    }

    Stream<T>& aim(Stream<T>& stream) const {
        stream.aim_at(line_.objective.time_limit(std::min(target_, best_.value()) - 1));
        return stream;
    }

    // Each idle stream takes over a part from as near to the root as there is one.
    void share_out() {
        const std::size_t count = std::min(kMostStreams, 1 + std::size_t(round_work_ / kWorkPerStream));
        for (std::size_t at = 0; at < count; ++at) {
            if (!stream(at).idle()) continue;
            Stream<T>& giver = **std::min_element(streams_.begin(), streams_.end(), [](auto& a, auto& b) {
                return a->spare_depth() < b->spare_depth();
            });
            if (giver.spare_depth() == line_.n) return;
            stream(at).take_over(giver.split());
        }
    }

    void run_slice() {
        std::vector<Stream<T>*> busy;
        for (auto& stream : streams_) {
            if (!stream->idle()) busy.push_back(&aim(*stream));
        }
        std::atomic<int> nodes = 0;
        budget_.parallel(busy.size(), [&](std::size_t turn, int) {
            nodes += busy[turn]->run(1 + int(kSliceWork / node_work_));
        });
        best_.count(nodes);
        round_work_ += nodes * node_work_;
    }

    void gather() {
        for (auto& stream : streams_) {
            if (const Order found = stream->take_found(); !found.empty()) best_.offer(found);
        }
        for (auto& stream : streams_) {
            if (best_.proved()) stream->drop_all();
        }
    }

    const Line& line_;
    Incumbent& best_;
    Budget& budget_;
    const EndTables<T> tables_;
    const double node_work_;
    std::vector<std::unique_ptr<Stream<T>>> streams_;
    Time target_ = 0;
    double round_work_ = 0;
};

}  // namespace

std::unique_ptr<TwoEnded> TwoEnded::make(const Line& line, const Twins& twins, Incumbent& best,
                                         Budget& budget) {
    if (!line.plain()) throw std::invalid_argument("the two-ended search takes only plain lines");
    // Loads are subtracted from, so they must be exact too. They count a setup for the first job as well.
    const Entries entries(line, budget);
    budget.check();
    Time largest = std::max<Time>(best.value(), line.n);
    for (int k = 0; k < line.m; ++k) largest = std::max(largest, entries.load(k));
    return with_width(largest, [&](auto time) -> std::unique_ptr<TwoEnded> {
        return std::make_unique<Search<decltype(time)>>(line, twins, best, budget);
    });
}

double TwoEnded::bytes(const Line& line, Time makespan) {
    const double n = line.n + 16, table = n * line.m, node = 3 * (n + line.m) + line.families;
    const double times = (2 * line.families + 6) * table + kMostStreams * (line.n * node + 2 * table);
    return times * with_width(2 * makespan, [](auto time) { return sizeof time; }) +
           kMostStreams * n * line.n * sizeof(Move);
}

double TwoEnded::setup_work(const Line& line) {
    return work::kEndTables + work::kEndEntry * (line.families + 2) * line.n * line.m;
}

}  // namespace blockshop
