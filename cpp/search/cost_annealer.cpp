#include <optional>

#include "core/random.hpp"
#include "search/annealer.hpp"
#include "search/screen.hpp"
#include "search/work.hpp"

namespace blockshop {
namespace {

// In per cent: the moves that swap two blocks, and the chance that a block is one job longer still.
constexpr int kSwaps = 40, kLonger = 30;
// The most draws for a move that adds no changeover between families.
constexpr int kFamilyDraws = 4;

class CostWalker {
  public:
    CostWalker(const JobRows<Time>& rows, const JobRows<float>* rough, const Energy& energy,
               const Clock& clock, const Order& order, int fixed, std::uint64_t seed, Budget& budget)
        : line_(rows.line),
          n_(int(order.size())),
          fixed_(std::clamp(fixed, 0, n_)),
          in_families_(line_.in_families()),
          at_(rows, energy, clock, order, budget),
          budget_(budget),
          random_(seed),
          best_(order),
          best_score_(at_.score()) {
        if (rough) screen_.emplace(*rough, energy, at_, budget);
    }

    Walk run(double temperature, double work, Time enough) {
        for (int at = 0; at < kDraws + Screen::L; ++at)
            slack_.push_back(float(random_.exponential() * temperature));
        const double per_step = (line_.m + 6) * (line_.calendars.empty() ? work::kCell : work::kCalendarCell);
        const double per_vector = (line_.m + 6) * work::kVectorCell;
        Stint stint(budget_, n_ - fixed_ > 1 ? work : 0);
        for (int turn = 1; line_.objective.value(best_score_) > enough && stint.goes_on(); ++turn) {
            // The screen knows nothing of forbidden changeovers, and shifts a move off the edges of families.
            if (screen_ && !at_.faults && !(in_families_ && turn % 4)) {
                try_several();
            } else {
                try_one();
            }
            stint.done += double(std::exchange(at_.steps, 0)) * per_step + work::kMove;
            if (screen_) stint.done += double(std::exchange(screen_->steps, 0)) * per_vector;
        }
        return {at_.score(), at_.jobs, best_score_, best_, double(uphill_) / double(tried_ + 1),
                at_.energy()};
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
        const int free = n_ - fixed_;
        const bool swaps = free > 2 && random_.below(100) < kSwaps;
        int first = draw_length(free / 2 - (swaps && free % 2 == 0));
        int second = swaps ? first : draw_distance(free - first);
        const int gap = swaps ? draw_distance(free - 2 * first) : 0;
        if (random_.next() & 1) std::swap(first, second);
        const int places = free - first - gap - second + 1;
        const int a = fixed_ + std::clamp(random_.below(places + lanes / 2) - lanes * 3 / 4, 0,
                                          std::max(0, places - lanes));
        return {a, a + first, a + first + gap, a + first + gap + second};
    }

    int family(int place) const { return line_.family[at_.jobs[place]]; }

    // The next edge between runs of a family, going one way from `cut`.
    int edge(int cut, int way) const {
        while (cut > fixed_ && cut < n_ && family(cut - 1) == family(cut)) cut += way;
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
        if (score < best_score_) {
            best_score_ = score;
            best_ = at_.jobs;
        }
        return true;
    }

    const Line& line_;
    const int n_, fixed_;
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

const Calendar* clock_of(const Line& line) {
    std::vector<const Calendar*> of_machines;
    for (std::size_t k = 0; k < line.calendars.size(); ++k)
        if (line.machine[k] >= 0) of_machines.push_back(line.calendars[k]);
    return shared_calendar(of_machines);
}

// Only its due dates stay on the wall clock.
Line in_open_time(Line line, const Calendar* clock) {
    if (!clock) return line;
    line.calendars.clear();
    for (std::vector<Time>* times : {&line.first, &line.release})
        for (Time& time : *times) time = clock->working_time(time);
    for (Time* limit : {&line.objective.deadline, &line.objective.latest})
        if (*limit < kHuge<Time> / 2) *limit = clock->working_time(*limit);
    return line;
}

class CostAnnealer final : public Annealer {
  public:
    CostAnnealer(const Line& line, Budget& budget)
        : real_(line),
          clock_(clock_of(line)),
          line_(in_open_time(line, clock_)),
          rows_(line_, budget),
          budget_(budget) {
        // Lanes cannot each look up a calendar faster than one move at a time can; and tolls need no times.
        if (line_.calendars.empty() && line.objective.tolls.empty()) rough_.emplace(line_, budget);
    }

    bool suits(Time) const override { return true; }

    Walk walk(const Order& order, double temperature, double work, Time enough, std::uint64_t seed,
              Stretch stretch) const override {
        const double total = std::accumulate(line_.processing.begin(), line_.processing.end(), 1.0);
        const double pace = total / line_.n / line_.machines;
        Energy energy(line_.objective, line_.n, pace);
        energy.per_makespan += stretch.pressure;
        energy.in_jumps |= clock_ != nullptr;
        if (clock_ && line_.objective.by_makespan && enough > 0) enough = clock_->working_time(enough);
        const Clock clock(clock_, stretch.ramp);
        Walk walk =
            CostWalker(rows_, rough_ ? &*rough_ : nullptr, energy, clock, order, stretch.fixed, seed, budget_)
                .run(temperature, work, enough);
        walk.last_score = real_.score(walk.last);
        walk.best_score = real_.score(walk.best);
        return walk;
    }

  private:
    const Line& real_;
    const Calendar* const clock_;
    const Line line_;
    const JobRows<Time> rows_;
    std::optional<JobRows<float>> rough_;
    Budget& budget_;
};

}  // namespace

std::unique_ptr<Annealer> make_cost_annealer(const Line& line, Budget& budget) {
    return std::make_unique<CostAnnealer>(line, budget);
}

}  // namespace blockshop
