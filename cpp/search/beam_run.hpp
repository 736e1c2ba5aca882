// One run of a beam search at one width.
#pragma once

#include <bit>
#include <cmath>
#include <numeric>
#include <optional>

#include "core/random.hpp"
#include "search/beam.hpp"
#include "search/partners.hpp"

namespace blockshop {

class BeamRun {
  public:
    BeamRun(const Beam& beam, std::size_t width)
        : beam_(beam),
          budget_(beam.budget_),
          n_(beam.size_),
          m_(beam.m_),
          words_((n_ + 63) / 64),
          width_(width),
          pool_(width * 3 / 2 + 4),
          has_setups_(beam.line_.setups),
          now_(*this),
          next_(*this),
          parents_(budget_, width * n_),
          jobs_(budget_, width * n_),
          children_(budget_, 2 * pool_ + n_ + kGroup),
          sorted_(budget_, 2 * pool_ + n_ + kGroup),
          seen_(budget_, std::bit_ceil(2 * width)),
          live_(n_),
          slot_(n_),
          follower_(n_, -1),
          weights_(m_) {
        std::iota(live_.begin(), live_.end(), 0);
        const Beam::Guide& guide = beam.guide_;
        const float trust = (seeks_flow() ? Beam::kPricesInFlow : 1) * guide.share();
        if (guide.affinity.data())
            partners_.emplace(guide.affinity.data(), n_, (n_ + kGroup - 1) / kGroup * kGroup,
                              guide.softness * guide.share(), width, budget_);
        for (int job = 0; job < n_; ++job) {
            prices_.push_back(trust * guide.before[job]);
            after_.push_back(trust * guide.after[job]);
            slot_[job] = job;
            if (beam.twin_[job] < 0)
                set(now_.open(0), job);
            else
                follower_[beam.twin_[job]] = job;
        }
        now_.nodes[0] = {0, 0, -1, 0, 0, 0};
        now_.size = 1;
        lay_out();
    }

    Order run() {
        const bool all_block = beam_.line_.all_block();
        for (int placed = 0; placed < n_; ++placed) {
            if (placed % 4 == 3) drop_used_jobs();
            beam_.weigh(placed + 1, weights_);
            if (seeks_flow()) flow_share_ = beam_.flow_emphasis_ / float(n_ - placed);
            if (all_block) {
                score_children(AllBlock());
            } else {
                score_children(beam_.blocks_.data());
            }
            keep_best(placed);
            std::swap(now_, next_);
            if (partners_) partners_->next_length();
        }
        std::pair<float, std::size_t> best{HUGE_VALF, 0};
        for (std::size_t node = 0; node < now_.size; ++node) {
            float longest = 0;
            for (int k = 0; k < m_; ++k)
                longest = std::max(
                    longest, now_.left(node)[k] + beam_.ending_[std::size_t(now_.nodes[node].last) * m_ + k]);
            best = std::min(best, {seeks_flow() ? now_.nodes[node].flow : longest, node});
        }
        Order filling(n_);
        for (std::size_t place = n_, node = best.second; place--; node = parents_[place * width_ + node])
            filling[place] = jobs_[place * width_ + node];
        return filling;
    }

  private:
    using V = Vec<float>;
    // Jobs are scored in groups of four vectors, to hide the latency of the step.
    static constexpr int L = kLanes<float>, kParts = 4, kGroup = L * kParts;

    struct Node {
        std::uint64_t set;  // A hash of its jobs.
        float earned;       // Their prices.
        int last;
        float flow;    // The weighted sum of their finishes, if that is sought.
        float owing;   // By how much the jobs that are left outweigh as many average ones.
        float charge;  // For the partners that those jobs have lost.
    };
    struct Child {
        float score;
        std::uint32_t parent;
        int job;
    };
    struct Level {
        int m, words;
        std::size_t size = 0;
        Buffer<Node> nodes;
        Buffer<float> times;
        Buffer<std::uint64_t> bits;

        explicit Level(BeamRun& run)
            : m(run.m_),
              words(run.words_),
              nodes(run.budget_, run.width_),
              times(run.budget_, run.width_ * 2 * m),
              bits(run.budget_, run.width_ * words) {}
        float* left(std::size_t node) const { return &times[node * 2 * m]; }  // its departures
        float* worked(std::size_t node) const { return left(node) + m; }      // its processing on each stage
        std::uint64_t* open(std::size_t node) const {
            return &bits[node * words];
        }  // the slots that may come next
    };

    bool seeks_flow() const { return !beam_.flow_weights_.empty(); }

    static void set(std::uint64_t* bits, int at) { bits[at / 64] |= std::uint64_t(1) << at % 64; }

    // Jobs that every prefix has used give up their lanes, once that saves more than it costs.
    void drop_used_jobs() {
        std::vector<std::uint64_t> wanted(words_);
        for (std::size_t node = 0; node < now_.size; ++node) {
            for (int word = 0; word < words_; ++word) wanted[word] |= now_.open(node)[word];
        }
        std::vector<int> live, slots;
        for (int at = 0; at < int(live_.size()); ++at) {
            if (!(wanted[at / 64] >> at % 64 & 1)) continue;
            live.push_back(live_[at]);
            slots.push_back(at);
            if (const int follower = follower_[live_[at]]; follower >= 0) set(wanted.data(), slot_[follower]);
        }
        const std::size_t saved = live_.size() - live.size();
        const bool fewer_vectors = padded<float>(int(live.size())) < padded<float>(int(live_.size()));
        if (!fewer_vectors || saved * 10 < live_.size() ||
            now_.size * saved * saved < 16 * live_.size() * (has_setups_ ? beam_.kinds_ : 1))
            return;
        for (int at = 0; at < int(live.size()); ++at) slot_[live[at]] = at;
        for (std::size_t node = 0; node < now_.size; ++node) {
            std::uint64_t* open = now_.open(node);
            for (int word = 0; word < words_; ++word) {
                for (auto bits = std::exchange(open[word], 0); bits; bits &= bits - 1)
                    set(open, slot_[live_[word * 64 + std::countr_zero(bits)]]);
            }
        }
        if (partners_) partners_->keep_slots(slots, now_.size);
        live_ = std::move(live);
        lay_out();
    }

    // Work and setups as [group][stage][lane], for the live jobs.
    void lay_out() {
        const int count = int(live_.size());
        span_ = std::size_t((count + kGroup - 1) / kGroup) * m_ * kGroup;
        if (!work_.data()) {
            work_ = Buffer<float>(budget_, span_);
            setups_ = Buffer<float>(budget_, span_ * (beam_.kinds_ + 1));
        }
        for (auto* by_slot : {&release_, &credit_, &urgency_}) by_slot->assign(count + kGroup, 0);
        auto place = [&](int at, int k) {
            return (std::size_t(at / kGroup) * m_ + k) * kGroup + at % kGroup;
        };
        for (int at = 0; at < count; ++at) {
            release_[at] = beam_.release_[live_[at]];
            if (seeks_flow()) urgency_[at] = beam_.flow_weights_[live_[at]] * beam_.pace_;
            for (int k = 0; k < m_; ++k) work_[place(at, k)] = beam_.work_[std::size_t(live_[at]) * m_ + k];
        }
        for (int kind = has_setups_ ? 0 : beam_.kinds_; kind <= beam_.kinds_; ++kind) {
            budget_.check();
            for (int k = 0; k < m_; ++k) {
                for (int at = 0; at < count; ++at)
                    setups_[kind * span_ + place(at, k)] = beam_.setup(kind, k, live_[at]);
            }
        }
        credited_.clear();
    }

    int kind_of(const Node& node) const { return node.last < 0 ? beam_.kinds_ : beam_.kind_[node.last]; }

    // A child's score is its weighted departures, less its weighted work and its prices: the time it has
    // wasted.
    template <class Blocks>
    void score_children(Blocks blocks) {
        const int count = int(live_.size());
        for (int at = 0; at < count && credited_ != weights_; ++at)
            credit_[at] = std::inner_product(weights_.begin(), weights_.end(),
                                             &beam_.work_[std::size_t(live_[at]) * m_], prices_[live_[at]]);
        credited_ = weights_;
        found_ = 0;
        cutoff_ = HUGE_VALF;
        for (std::size_t parent = 0; parent < now_.size; ++parent) {
            if (parent % 32 == 0) budget_.check();
            const Node& node = now_.nodes[parent];
            const float earned = std::inner_product(weights_.begin(), weights_.end(), now_.worked(parent),
                                                    node.earned - node.charge);
            for (int first = 0; first < count; first += kGroup) {
                const auto open =
                    std::uint32_t(now_.open(parent)[first / 64] >> first % 64 & ((1ull << kGroup) - 1));
                if (!open) continue;
                if (has_setups_ || node.last < 0) {
                    score_open<true>(parent, first, open, earned, blocks);
                } else {
                    score_open<false>(parent, first, open, earned, blocks);
                }
            }
            if (found_ >= 2 * pool_) thin_out();
        }
    }

    // As few vectors of the group as hold all its open slots.
    template <bool Setups, class Blocks>
    BLOCKSHOP_INLINE void score_open(std::size_t parent, int first, std::uint32_t open, float earned,
                                     Blocks blocks) {
        if (open >> 3 * L) return score_group<4, Setups>(parent, first, open, earned, blocks);
        if (open >> 2 * L) return score_group<3, Setups>(parent, first, open, earned, blocks);
        score_group<2, Setups>(parent, first, open, earned, blocks);
    }

    template <int N, bool Setups, class Blocks>
    BLOCKSHOP_INLINE void score_group(std::size_t parent, int first, std::uint32_t open, float earned,
                                      Blocks blocks) {
        const float *left = now_.left(parent), *weights = weights_.data(),
                    *work = &work_[std::size_t(first) * m_];
        const float* setups = &setups_[kind_of(now_.nodes[parent]) * span_ + std::size_t(first) * m_];
        auto score = pack<N>([&](int i) { return -(load(&credit_[first + i * L]) + earned); });
        for (int i = 0; i < N && partners_; ++i) score.part[i] += partners_->charges(parent, first + i * L);
        Pack<V, N> finish;
        step<Pack<V, N>>(
            m_, blocks, pack<N>([&](int i) { return load(&release_[first + i * L]); }),
            [&](int k) {
                return pack<N>([&](int i) {
                    return Setups ? load(setups + k * kGroup + i * L) + left[k] : splat(left[k]);
                });
            },
            [&](int k) { return pack<N>([&](int i) { return load(work + k * kGroup + i * L); }); },
            [&](int k, Pack<V, N> times) {
                score = pack<N>([&](int i) { return score.part[i] + times.part[i] * weights[k]; });
                finish = times;
            });
        // Waste delays every job that is left, so the flow so far is shared out among them (Libralesso and
        // others, 2022). Weight that is left above the average waits at least until the job after this one.
        for (int i = 0; i < N && seeks_flow(); ++i) {
            const Node& node = now_.nodes[parent];
            const V waiting =
                (finish.part[i] + beam_.pace_) * (node.owing + 1) - load(&urgency_[first + i * L]);
            score.part[i] += (waiting + node.flow) * flow_share_;
        }
        float scores[kGroup];
        std::uint32_t good = 0;
        for (int i = 0; i < N; ++i) {
            store(scores + i * L, score.part[i]);
            good |= lane_bits(score.part[i] < splat(cutoff_)) << i * L;
        }
        for (good &= open; good; good &= good - 1) {
            const int lane = std::countr_zero(good);
            children_[found_++] = {scores[lane], std::uint32_t(parent), live_[first + lane]};
        }
    }

    // Sorts the children into buckets of like score, and keeps the first `pool_`. Only that much order
    // matters.
    void thin_out() {
        if (found_ < 200) {
            std::stable_sort(children_.begin(), children_.begin() + found_,
                             [](auto& a, auto& b) { return a.score < b.score; });
        } else {
            float lowest = HUGE_VALF, highest = -HUGE_VALF;
            for (std::size_t at = 0; at < found_; ++at) {
                lowest = std::min(lowest, children_[at].score);
                highest = std::max(highest, children_[at].score);
            }
            const int buckets = int(std::min<std::size_t>(found_ * 2, 2048));
            const float scale = highest - lowest > 1e-20f ? float(buckets - 1) / (highest - lowest) : 0;
            starts_.assign(buckets + 1, 0);
            auto bucket = [&](const Child& child) { return int((child.score - lowest) * scale); };
            for (std::size_t at = 0; at < found_; ++at) ++starts_[bucket(children_[at]) + 1];
            std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
            for (std::size_t at = 0; at < found_; ++at)
                sorted_[starts_[bucket(children_[at])]++] = children_[at];
            std::swap(children_, sorted_);
        }
        if (found_ >= pool_) {
            found_ = pool_;
            cutoff_ = children_[pool_ - 1].score;
        }
    }

    // Of children with the same jobs and the same last one, only the best goes on: the room is better spent.
    void keep_best(int placed) {
        thin_out();
        const std::size_t mask = std::min(seen_.size(), std::bit_ceil(2 * found_)) - 1;
        std::fill_n(seen_.begin(), mask + 1, 0);
        next_.size = 0;
        for (std::size_t at = 0; at < found_ && next_.size < width_; ++at) {
            if (at % 1024 == 1023) budget_.check();
            if (at + 8 < found_) {
                const std::size_t soon = children_[at + 8].parent;
                prefetch(&now_.nodes[soon], 1);
                prefetch(now_.open(soon), 1);
                prefetch(now_.left(soon), 2 * m_ * int(sizeof(float)));
                if (partners_) partners_->prefetch(soon);
            }
            const auto [score, parent, job] = children_[at];
            const Node& from = now_.nodes[parent];
            Node node{
                from.set + Random::mix(job + 1), from.earned + prices_[job] + after_[job], job, 0, 0, 0};
            const std::uint64_t mark = Random::mix(node.set + job);
            std::size_t slot = mark & mask;
            const auto tag = std::uint32_t(mark >> 32 | 1);
            while (seen_[slot] && seen_[slot] != tag) slot = (slot + 1) & mask;
            if (std::exchange(seen_[slot], tag)) continue;

            const std::size_t child = next_.size++;
            if (partners_) node.charge = partners_->extend(parent, slot_[job], child);
            next_.nodes[child] = node;
            parents_[placed * width_ + child] = parent;
            jobs_[placed * width_ + child] = std::uint16_t(job);
            std::uint64_t* open = next_.open(child);
            for (int word = 0; word < words_; ++word) open[word] = now_.open(parent)[word];
            open[slot_[job] / 64] ^= std::uint64_t(1) << slot_[job] % 64;
            if (follower_[job] >= 0) set(open, slot_[follower_[job]]);
            const float *left = now_.left(parent), *work = &beam_.work_[std::size_t(job) * m_];
            const float* setups = &beam_.setups_[std::size_t(kind_of(from)) * m_ * n_ + job];
            float* out = next_.left(child);
            const std::size_t stride = has_setups_ || from.last < 0 ? n_ : 0;
            step<float>(
                m_, beam_.blocks_.data(), beam_.release_[job],
                [&](int k) { return left[k] + setups[k * stride]; }, [&](int k) { return work[k]; },
                [&, m = m_](int k, float t) {
                    out[k] = t;
                    out[m + k] = left[m + k] + work[k];
                });
            if (seeks_flow()) {
                next_.nodes[child].flow = from.flow + beam_.flow_weights_[job] * out[m_ - 1];
                next_.nodes[child].owing = from.owing + 1 - beam_.flow_weights_[job];
            }
        }
    }

    const Beam& beam_;
    Budget& budget_;
    const int n_, m_, words_;
    const std::size_t width_, pool_;
    const bool has_setups_;
    Level now_, next_;
    std::optional<Partners> partners_;
    Buffer<std::uint32_t> parents_;  // [place][node]
    Buffer<std::uint16_t> jobs_;
    Buffer<Child> children_, sorted_;
    Buffer<std::uint32_t> seen_;
    std::size_t found_ = 0, span_ = 0;
    float cutoff_ = 0, flow_share_ = 0;
    std::vector<int> live_, slot_, follower_;  // [slot]: its job. [job]: its slot, and the twin it opens.
    Buffer<float> work_, setups_;
    std::vector<float> weights_, credited_, prices_, after_, release_, credit_, urgency_;
    std::vector<std::uint32_t> starts_;
};

}  // namespace blockshop
