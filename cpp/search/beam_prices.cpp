// Prices for a beam: the duals of a softened assignment of jobs to the places of a known order.
#include <cmath>
#include <numeric>

#include "search/beam.hpp"

namespace blockshop {

class PriceEstimate {
  public:
    explicit PriceEstimate(const Beam& beam)
        : beam_(beam),
          n_(beam.size_),
          m_(beam.m_),
          samples_(Beam::samples(n_, m_)),
          fit_(beam.budget_, std::size_t(samples_) * n_),
          scale_(n_, 1),
          scratch_(m_) {}

    std::vector<double> prices() {
        std::vector<double> prices(2 * beam_.line_.n);
        if (n_ < 3) return prices;
        sample_waste();
        soften();
        balance();
        std::vector<float> before(n_);
        for (int job = 0; job < n_; ++job)
            prices[beam_.jobs_[job]] = before[job] = float(softness_ * std::log(scale_[job]));
        // The second price is the noisier, and counts half. Without a place for each job it is not worth
        // having.
        for (int job = 0; job < n_ && samples_ == n_; ++job)
            prices[beam_.line_.n + beam_.jobs_[job]] = waste_after(job, before) / 2;
        return prices;
    }

  private:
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
            [&](int k, float t) { sum += t - after.left[k] - work[k], left[k] = t; });
        return sum / float(m_);
    }

    Place followed(Place place, int job) const {
        waste(place, job, place.left.data());
        place.job = job;
        return place;
    }

    void sample_waste() {
        Place place{-1, std::vector<float>(m_)};
        for (int at = 0; at < n_; ++at) {
            place = followed(std::move(place), beam_.backwards_ ? n_ - 1 - at : at);
            if (std::int64_t(at) * samples_ / n_ < std::int64_t(places_.size())) continue;
            beam_.budget_.check();
            float* to = row(int(places_.size()));
            for (int job = 0; job < n_; ++job)
                to[job] = job == place.job ? HUGE_VALF : waste(place, job, scratch_.data());
            places_.push_back(place);
        }
    }

    // Waste becomes fit, from 1 for a place's best job down to 0. Softness evens out the luck of the sample.
    void soften() {
        double spread = 0;
        for (int sample = 0; sample < samples_; ++sample) {
            float* values = row(sample);
            const float least = *std::min_element(values, values + n_);
            for (int job = 0; job < n_; ++job)
                spread += std::isfinite(values[job] -= least) ? values[job] : 0;
        }
        softness_ = std::max(1e-9, 0.11 * spread / samples_ / n_);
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
    double waste_after(int job, const std::vector<float>& before) {
        beam_.budget_.check();
        std::vector<std::pair<double, int>> suited;
        for (int sample = 0; sample < samples_; ++sample)
            suited.emplace_back(-row(sample)[job] * share_[sample], sample);
        const int contexts = std::min(Beam::kContexts, samples_);
        std::partial_sort(suited.begin(), suited.begin() + contexts, suited.end());
        std::vector<float> excess(n_);
        double total = 0;
        for (int context = 0; context < contexts; ++context) {
            const Place place = followed(places_[suited[context].second], job);
            for (int next = 0; next < n_; ++next)
                excess[next] = next == job ? HUGE_VALF : waste(place, next, scratch_.data()) - before[next];
            const float least = *std::min_element(excess.begin(), excess.end());
            double weight = 0;
            for (float value : excess)
                weight += std::exp(float(-std::min((value - least) / softness_, 60.0)));
            total += least - softness_ * std::log(weight);
        }
        return total / contexts;
    }

    const Beam& beam_;
    const int n_, m_, samples_;
    Buffer<float> fit_;  // [sample][job]
    std::vector<Place> places_;
    std::vector<double> scale_, share_;
    std::vector<float> scratch_;
    double softness_ = 1;
};

std::vector<double> Beam::estimate_prices() const { return PriceEstimate(*this).prices(); }

}  // namespace blockshop
