#include "costs/cost_annealer.hpp"

#include <numeric>
#include <optional>

#include "core/random.hpp"
#include "costs/screen.hpp"

namespace blockshop {
namespace {

// Where the makespan is sought, a little cost above the limit is worth passing through. Where the cost is,
// a little makespan leads across its plateaus.
constexpr double kCostInTies = 4, kMakespanInCosts = 0.1;
// In per cent: the moves that swap two blocks, and the chance that a block is one job longer still.
constexpr int kSwaps = 40, kLonger = 30;
// The most draws for a move that adds no changeover between families.
constexpr int kFamilyDraws = 4;

Energy energy_for(const Line& line) {
    const Objective& objective = line.objective;
    const auto weighted = std::count_if(objective.weight.begin(), objective.weight.end(), std::identity());
    const double weight = std::accumulate(objective.weight.begin(), objective.weight.end(), 0.0);
    const double pace =
        std::accumulate(line.processing.begin(), line.processing.end(), 1.0) / line.n / line.machines;
    const double per_cost = (objective.counts_jobs ? pace : 1) * (weighted ? double(weighted) / weight : 1);
    if (objective.by_makespan) return {objective, kCostInTies * per_cost, 1, 0};
    return {objective, per_cost, kMakespanInCosts, double(line.n)};
}

class CostWalker {
  public:
    CostWalker(const JobRows<Time>& rows, const JobRows<float>* rough, const Energy& energy,
               const Order& order, std::uint64_t seed, Budget& budget)
        : line_(rows.line),
          n_(int(order.size())),
          in_families_(line_.families && 2 * line_.families <= line_.n),
          at_(rows, energy, order, budget),
          budget_(budget),
          random_(seed),
          best_(order),
          best_score_(at_.score()) {
        if (rough) screen_.emplace(*rough, energy, at_, budget);
    }

    Walk run(double temperature, double work, Time enough) {
        for (int at = 0; at < kDraws + Screen::L; ++at)
            slack_.push_back(float(random_.exponential() * temperature));
        const double per_step = (line_.m + 6) * (line_.calendars.empty() ? 1.5e-9 : 4.5e-9);
        const double per_vector = (line_.m + 6) * 1.1e-9;
        double done = 0, next_poll = 0;
        for (int turn = 1; done < work && line_.objective.value(best_score_) > enough && n_ > 1; ++turn) {
            if (done >= next_poll) {
                if (budget_.expired()) break;
                next_poll = done + 2e-4;
            }
            // The screen knows nothing of forbidden changeovers, and shifts a move off the edges of families.
            screen_ && !at_.faults && !(in_families_ && turn % 4) ? try_several() : try_one();
            done += double(std::exchange(at_.steps, 0)) * per_step + 6e-8;
            if (screen_) done += double(std::exchange(screen_->steps, 0)) * per_vector;
        }
        return {at_.score(), at_.jobs, best_score_, best_, double(uphill_) / double(tried_ + 1)};
    }

  private:
    static constexpr int kDraws = 1024;

    // From 1 to `most`, each doubling as likely as the next: near moves succeed most, and cost least.
    int draw_distance(int most) {
        const int scale = random_.below(int(std::bit_width(unsigned(most))) + 1);
        return 1 + random_.below(std::min(most, 1 << scale));
    }

    int draw_length(int most) {
        int length = 1;
        while (length < most && random_.below(100) < kLonger) ++length;
        return length;
    }

    // A block moves forwards or backwards, or two change places. It is drawn for `lanes` places at once.
    Exchange draw_move(int lanes) {
        const bool swaps = n_ > 2 && random_.below(100) < kSwaps;
        int first = draw_length(n_ / 2 - (swaps && n_ % 2 == 0)), gap = 0;
        int second = swaps ? first : draw_distance(n_ - first);
        if (swaps) gap = draw_distance(n_ - 2 * first);
        if (random_.next() & 1) std::swap(first, second);
        const int places = n_ - first - gap - second + 1;
        const int a =
            std::clamp(random_.below(places + lanes / 2) - lanes * 3 / 4, 0, std::max(0, places - lanes));
        return {a, a + first, a + first + gap, a + first + gap + second};
    }

    int family(int place) const { return line_.family[at_.jobs[place]]; }

    // The next edge between runs of a family, going one way from `cut`.
    int edge(int cut, int way) const {
        while (cut > 0 && cut < n_ && family(cut - 1) == family(cut)) cut += way;
        return cut;
    }

    // Most moves split a family and fail for that. So a few are drawn, with some cuts pushed to the edges of
    // runs, until one adds no changeover.
    Exchange draw_family_move() {
        for (int draws = 1;; ++draws) {
            Exchange move = draw_move(1);
            const std::uint64_t dice = random_.next();
            const bool neighbours = move.b == move.c;
            if (dice & 1) move.a = edge(move.a, -1);
            if (dice & 2) move.d = edge(move.d, 1);
            if (dice & 4) move.b = std::min(edge(move.b, 1), neighbours ? move.d - 1 : move.c);
            move.c = neighbours ? move.b : dice & 8 ? std::max(edge(move.c, -1), move.b) : move.c;
            auto changes = [&](int from, int to) {
                return from == kNoJob || line_.family[from] != line_.family[to];
            };
            if (at_.change(move, changes) <= 0 || draws >= kFamilyDraws) return move;
        }
    }

    void try_one() {
        ++tried_;
        attempt(in_families_ ? draw_family_move() : draw_move(1), slack_[random_.next() % kDraws]);
    }

    void try_several() {
        const Exchange move = draw_move(Screen::L);
        const int lanes = std::min(Screen::L, n_ - move.d + 1);
        const float* slack = &slack_[random_.next() % kDraws];
        // Floats are a little off, and must not hide a move for that.
        const auto most = load(slack) + float(at_.energy() * (1 + 1e-6));
        std::uint32_t passing = screen_->passing(move, lanes, most);
        // Only one can be made. Those after it count as not tried.
        tried_ += lanes / std::max(1, std::popcount(passing));
        for (const int first = random_.below(lanes); passing;) {
            const int lane = std::countr_zero(passing >> first ? passing >> first << first : passing);
            if (attempt({move.a + lane, move.b + lane, move.c + lane, move.d + lane}, slack[lane])) return;
            passing ^= 1u << lane;
        }
    }

    bool attempt(const Exchange& move, double slack) {
        const Score before = at_.score();
        if (!at_.attempt(move, slack)) return false;
        if (screen_) screen_->update(move.a, move.d);
        const Score score = at_.score();
        uphill_ += line_.objective.by_makespan ? score > before : std::get<2>(score) > std::get<2>(before);
        if (score < best_score_) best_score_ = score, best_ = at_.jobs;
        return true;
    }

    const Line& line_;
    const int n_;
    const bool in_families_;
    Timeline at_;
    std::optional<Screen> screen_;
    Budget& budget_;
    Random random_;
    std::vector<float> slack_;  // Metropolis's rule as thresholds: by how much a move may raise the energy.
    Order best_;
    Score best_score_;
    std::size_t tried_ = 0, uphill_ = 0;
};

class CostAnnealer final : public Annealer {
  public:
    CostAnnealer(const Line& line, Budget& budget)
        : rows_(line, budget), energy_(energy_for(line)), budget_(budget) {
        // Lanes cannot each look up a calendar faster than one move at a time can; and tolls need no times.
        if (line.calendars.empty() && line.objective.tolls.empty()) rough_.emplace(line, budget);
    }

    bool suits(Time) const override { return true; }

    Walk walk(const Order& order, double temperature, double work, Time enough,
              std::uint64_t seed) const override {
        return CostWalker(rows_, rough_ ? &*rough_ : nullptr, energy_, order, seed, budget_)
            .run(temperature, work, enough);
    }

  private:
    const JobRows<Time> rows_;
    std::optional<JobRows<float>> rough_;
    const Energy energy_;
    Budget& budget_;
};

}  // namespace

std::unique_ptr<Annealer> make_cost_annealer(const Line& line, Budget& budget) {
    return std::make_unique<CostAnnealer>(line, budget);
}

}  // namespace blockshop
