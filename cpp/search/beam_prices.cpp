// A beam's guide: the duals of a softened assignment of jobs to the places of a known order, and its chances.
#include <cmath>
#include <numeric>

#include "search/beam.hpp"

namespace blockshop {

class PriceEstimate {
  public:
    // `filling` has the beam's jobs, in the order in which it would place them.
    PriceEstimate(const Beam& beam, const Order& filling)
        : beam_(beam),
          n_(beam.size_),
          m_(beam.m_),
          samples_(Beam::samples(n_, m_)),
          fit_(beam.budget_, std::size_t(samples_) * n_),
          scale_(n_, 1),
          before_(n_),
          scratch_(m_) {
        sample_waste(filling);
        soften();
        balance();
        for (int job = 0; job < n_; ++job) before_[job] = float(softness_ * std::log(scale_[job]));
    }

    void add_to(Beam::Guide& guide) {
        guide.softness += float(softness_);
        for (int job = 0; job < n_; ++job) guide.before[job] += before_[job];
        // The second price is the noisier, and counts half. Without a place for each job it is not worth
        // having.
        std::vector<float> follows(n_);
        for (int job = 0; job < n_ && samples_ == n_; ++job) {
            guide.after[job] += float(waste_after(job, follows) / 2);
            for (int next = 0; next < n_ && guide.affinity.data(); ++next) {
                guide.affinity[job * n_ + next] += follows[next];
                guide.affinity[next * n_ + job] += follows[next];
            }
        }
    }

  private:
    // As a share of the mean waste above the least. Harder prices follow the luck of the sample.
    static constexpr double kSoftness = 0.12;

    // The line as a job has left it.
    struct Place {
        int job;
        std::vector<float> left;
    };

    float* row(int sample) const { return &fit_[std::size_t(sample) * n_]; }

    // The mean time that the stages spend on anything but the job's work, if it comes next.
    float waste(const Place& after, int job, float* left) const {
        const int kind = after.job < 0 ? beam_.kinds_ : beam_.kind_[after.job];
        const float* work = &beam_.work_[std::size_t(job) * m_];
        float sum = 0;
        step<float>(
            m_, beam_.blocks_.data(), 0.f, [&](int k) { return after.left[k] + beam_.setup(kind, k, job); },
            [&](int k) { return work[k]; },
            [&](int k, float t) {
                sum += t - after.left[k] - work[k];
                left[k] = t;
            });
        return sum / float(m_);
    }

    Place followed(Place place, int job) const {
        waste(place, job, place.left.data());
        place.job = job;
        return place;
    }

    void sample_waste(const Order& filling) {
        Place place{-1, std::vector<float>(m_)};
        for (int at = 0; at < n_; ++at) {
            place = followed(std::move(place), filling[at]);
            if (std::int64_t(at) * samples_ / n_ < std::int64_t(places_.size())) continue;
            beam_.budget_.check();
            float* to = row(int(places_.size()));
            for (int job = 0; job < n_; ++job)
                to[job] = job == place.job ? HUGE_VALF : waste(place, job, scratch_.data());
            places_.push_back(place);
        }
    }

    // Waste becomes fit, from 1 for a place's best job down to 0.
    void soften() {
        double spread = 0;
        for (int sample = 0; sample < samples_; ++sample) {
            float* values = row(sample);
            const float least = *std::min_element(values, values + n_);
            for (int job = 0; job < n_; ++job)
                spread += std::isfinite(values[job] -= least) ? values[job] : 0;
        }
        softness_ = std::max(1e-9, kSoftness * spread / samples_ / n_);
        for (float& value : fit_) value = std::exp(float(-std::min(value / softness_, 60.0)));
    }

    // Sinkhorn's scaling: until every job is wanted equally often.
    void balance() {
        std::vector<double> wanted(n_);
        share_.resize(samples_);
        for (int round = 0; round < 20; ++round) {
            beam_.budget_.check();
            std::fill(wanted.begin(), wanted.end(), 0);
            for (int sample = 0; sample < samples_; ++sample) {
                const float* values = row(sample);
                const double share = share_[sample] =
                    1 / std::inner_product(values, values + n_, scale_.begin(), 0.0);
                for (int job = 0; job < n_; ++job) wanted[job] += values[job] * share;
            }
            for (int job = 0; job < n_; ++job) scale_[job] = double(samples_) / n_ / wanted[job];
        }
    }

    // The soft minimum of the next job's waste above its price, with the job at the places that suit it best.
    // `follows` receives each job's chance of being that next one.
    double waste_after(int job, std::vector<float>& follows) {
        beam_.budget_.check();
        std::vector<std::pair<double, int>> suited;
        for (int sample = 0; sample < samples_; ++sample)
            suited.emplace_back(-row(sample)[job] * share_[sample], sample);
        const int contexts = std::min(Beam::kContexts, samples_);
        std::partial_sort(suited.begin(), suited.begin() + contexts, suited.end());
        std::vector<float> excess(n_);
        std::fill(follows.begin(), follows.end(), 0.f);
        double total = 0;
        for (int context = 0; context < contexts; ++context) {
            const Place place = followed(places_[suited[context].second], job);
            for (int next = 0; next < n_; ++next)
                excess[next] = next == job ? HUGE_VALF : waste(place, next, scratch_.data()) - before_[next];
            const float least = *std::min_element(excess.begin(), excess.end());
            double weight = 0;
            for (float& value : excess)
                weight += value = std::exp(float(-std::min((value - least) / softness_, 60.0)));
            for (int next = 0; next < n_; ++next) follows[next] += float(excess[next] / weight / contexts);
            total += least - softness_ * std::log(weight);
        }
        return total / contexts;
    }

    const Beam& beam_;
    const int n_, m_, samples_;
    Buffer<float> fit_;  // [sample][job]
    std::vector<Place> places_;
    std::vector<double> scale_, share_;
    std::vector<float> before_, scratch_;
    double softness_ = 1;
};

void Beam::study(const Order& order) {
    if (size_ < 3) return;
    std::vector<int> number(line_.n);
    for (int job = 0; job < size_; ++job) number[jobs_[job]] = job;
    Order filling(size_);
    for (int at = 0; at < size_; ++at) filling[at] = number.at(order.at(place(at)));
    if (!guide_.orders && has_affinities(size_, m_) && flow_weights_.empty())
        guide_.affinity = Buffer<float>(budget_, std::size_t(size_) * size_);
    PriceEstimate(*this, filling).add_to(guide_);
    ++guide_.orders;
}

std::vector<double> Beam::prices() const {
    std::vector<double> prices(line_.n);
    for (int job = 0; job < size_; ++job)
        prices[jobs_[job]] = (guide_.before[job] + guide_.after[job]) * guide_.share();
    return prices;
}

}  // namespace blockshop
