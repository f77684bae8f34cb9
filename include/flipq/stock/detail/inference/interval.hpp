// From the spells in which a unit may have been blocked to the trips lost in a stretch of time, and their interval.
#pragma once

#include <flipq/estimate/detail/count_quantile.hpp>
#include <flipq/estimate/status.hpp>
#include <flipq/stock/detail/inference/posterior.hpp>

#include <algorithm>
#include <cmath>
#include <span>

namespace flipq::detail::stock {

/// Doubts about the stock move together within about this many hours.
inline constexpr float spell_hours = 3;
/// The correlation of the profile's errors in neighbouring hours.
inline constexpr float next_hour = 0.8F;
/// The model's own relative error: this much, and this much more where the trips are all bursts.
inline constexpr float least_model_error = 0.05F;
inline constexpr float burst_model_error = 0.5F;
/// The odds of being blocked may be off by this factor throughout, and too low by the second where neither ids nor
/// polls show what trucks did.
inline constexpr float odds_error = 1.6F;
inline constexpr float unseen_trucks_error = 20;
/// A span is *clear* if it lost at most this share of the trips due.
inline constexpr float clear_share = 0.2F;

/// The trips of one flow that were lost, at one unit or at several.
struct loss {
  double trips = 0;
  double sent = 0;      ///< Those of them that were made at a neighbour.
  double received = 0;  ///< Trips that were made here, and had been lost at a neighbour.
  double blocked_hours = 0;
  int clear_spans = 0;
  double variance = 0;  ///< From chance, and from doubt about the stock and the rate.
  // The model's own errors, which do not average out over days or units.
  double model_error = 0;
  double fewer = 0, more = 0;

  void add(const loss& other) {
    for (double loss::*term :
         {&loss::trips, &loss::sent, &loss::variance, &loss::model_error, &loss::fewer, &loss::more}) {
      this->*term += other.*term;
    }
  }

  /// The central 95%, widened to hold the mean.
  [[nodiscard]] interval range() const {
    if (trips <= 0) return {};
    const auto quantile = [&](double mean, bool upper) {
      const double ratio = mean / trips;
      return count_quantile(mean, std::max(0.0, variance - trips) * ratio + std::pow(model_error * ratio, 2), upper);
    };
    return {std::min(trips, quantile(trips - fewer, false)), std::max(trips, quantile(trips + more, true))};
  }
};

/// One flow of a fitted unit, ready to be added up over any time.
class flow_view {
 public:
  flow_view(const shared_parameters& shared, const unit_posterior& unit, int flow)
      : days_(&shared.days),
        flow_(&unit.flows[flow]),
        rate_(shared.days.scaled(shared.flows[flow].city, flow_->own.profile())),
        deviation_(sqrt(exp(flow_->own.variance) - 1)),
        dispersion_(flow_->own.dispersion(shared.flows[flow])),
        odds_up_(unit.polled || unit.has_ids ? odds_error : unseen_trucks_error) {}

  [[nodiscard]] double clock(double time) const { return calendar::clock(time, days_->origin(time)); }
  [[nodiscard]] double rate(double time) const { return rate_[days_->slot(clock(time))]; }
  /// Less what the neighbours send.
  [[nodiscard]] double own_rate(double time) const {
    return rate(time) * (1 - flow_->received[days_->bin(days_->slot(clock(time)))]);
  }
  [[nodiscard]] double chance_blocked(double time) const {
    const auto found = first_ending_after(flow_->spells.begin(), clock(time));
    return found != flow_->spells.end() && found->begin <= clock(time) ? found->chance : 0;
  }

  /// `spans` are sorted, disjoint and in service.
  [[nodiscard]] loss lost_in(std::span<const time_span> spans) const {
    loss sum;
    by_bin lost, served;
    double earlier = 0, earlier_end = 0;  // the doubt so far that is still shared, and when
    auto first = flow_->spells.begin();
    for (const time_span& span : spans) {
      const double begin = clock(span.begin), end = begin + (span.end - span.begin) / seconds_per_slot;
      float due = 0, missed = 0;
      days_->for_each_slot(begin, end, [&](int slot, float hours) {
        served[days_->bin(slot)] += hours * rate_[slot];
        due += hours * rate_[slot];
      });
      first = first_ending_after(first, begin);
      for (auto each = first; each != flow_->spells.end() && each->begin < end; ++each) {
        const double from = std::max(begin, each->begin), until = std::min(end, each->end());
        float wanted = 0;
        days_->for_each_slot(from, until, [&](int slot, float hours) {
          // Nobody is sent on to a unit that is blocked.
          const int bin = days_->bin(slot);
          const float own = hours * rate_[slot] * (1 - flow_->received[bin]);
          served[bin] -= hours * rate_[slot] * each->chance;
          lost[bin] += own * each->chance;
          wanted += own;
        });
        missed += wanted * each->chance;
        sum.blocked_hours += hours_per_slot * (until - from) * each->chance;
        sum.fewer += wanted * (each->chance - with_odds_times(1 / odds_error, each->chance));
        sum.more += wanted * (with_odds_times(odds_up_, each->chance) - each->chance);
        const double doubt = wanted * std::sqrt(each->chance * (1 - each->chance));
        earlier /= 1 + (until - earlier_end) * hours_per_slot / spell_hours;
        sum.variance += doubt * (doubt + 2 * earlier);
        earlier += doubt;
        earlier_end = until;
      }
      sum.clear_spans += missed <= clear_share * due ? 1 : 0;
    }
    sum.trips = lost.sum();
    sum.sent = (lost * flow_->sent).sum();
    sum.received = (larger(served, 0) * flow_->received).sum();
    sum.variance += dispersion_ * sum.trips;
    earlier = 0;
    for (int bin = 0; bin < bins; ++bin) {
      const double doubt = lost[bin] * deviation_[bin];
      sum.variance += doubt * (doubt + 2 * earlier);
      earlier = next_hour * (earlier + doubt);
    }
    sum.model_error = (least_model_error + burst_model_error * (1 - 1 / dispersion_)) * sum.trips;
    return sum;
  }

 private:
  static float with_odds_times(float factor, float chance) { return factor * chance / (1 + (factor - 1) * chance); }

  using spell_iterator = std::vector<spell>::const_iterator;
  [[nodiscard]] spell_iterator first_ending_after(spell_iterator first, double reading) const {
    return std::partition_point(first, flow_->spells.end(), [&](const spell& each) { return each.end() <= reading; });
  }

  const calendar* days_;
  const flow_posterior* flow_;
  by_slot rate_;
  by_bin deviation_;  // of the rate, relative
  float dispersion_, odds_up_;
};

}  // namespace flipq::detail::stock
