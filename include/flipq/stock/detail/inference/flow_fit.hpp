// One flow at one unit, while the shared parameters stand still: the trips due in each step, and the unit's updates.
#pragma once

#include <flipq/detail/numerics.hpp>
#include <flipq/stock/detail/inference/forward_backward.hpp>
#include <flipq/stock/detail/inference/statistics.hpp>

#include <Eigen/Core>

#include <span>
#include <vector>

namespace flipq::detail::stock {

/// A unit's own dispersion counts where it is above the city's, which is worth this many of its trips.
inline constexpr float own_dispersion_weight = 600;
/// No step's silences weigh more than e to this power, so that single precision holds any record.
inline constexpr float strongest_silence = 12;
/// The profile's covariance is the costly part of a round. It is kept until a term of the precision has moved by this.
inline constexpr float stale_share = 0.1F;

/// The loss penalty counts at most this many trips lost for each one due, so that it does not rule a starved unit.
inline constexpr float most_penalised = 3;

class flow_fit {
 public:
  /// Keeps references to all its arguments.
  flow_fit(const shared_parameters& model, const timeline& line, int flow, own_flow& own)
      : model_(model),
        shared_(model.flows[flow]),
        steps_(line.steps),
        records_(line.flows[flow]),
        flow_(flow),
        own_(own),
        mean_(shared_.prior.mean + records_.log_size),
        counts_(model.days.slots()),
        hours_(model.days.hours_in(line.in_service)),
        blocked_(counts_),
        doubt_(counts_) {
    for (const int slot : records_.trips) ++counts_[slot];
    pieces_.reserve(records_.silences.size() + model.days.slots());
    for (const silence& quiet : records_.silences) {
      model.days.for_each_slot(quiet.begin, quiet.end(), [&](int slot, float hours) {
        pieces_.push_back({quiet.step, slot, hours});
      });
    }
    set_rates();
  }

  [[nodiscard]] float trips() const { return static_cast<float>(records_.trips.size()); }
  [[nodiscard]] by_bin lost() const { return model_.days.bin_sums(blocked_ * rate_); }

  /// From the prior's mean, towards the rates that the unit would have if it had never been blocked.
  void start() {
    own_.log_profile = mean_;
    set_rates();
    for (int round = 0; round < 2; ++round) {
      take_out_echoes();
      update_rates();
    }
  }

  /// Call when the unit's parameters have changed.
  void set_rates() {
    rate_ = model_.days.scaled(shared_.city, own_.profile());
    echo_ = own_.echo(shared_);
  }

  /// Where trips come in bursts, a silence says less: as much as one `dispersion` times shorter.
  void weigh_silences(std::span<step_weights> steps, float dispersion) const {
    Eigen::ArrayXf due(steps.size());
    for (int i = 0; i < due.size(); ++i) due[i] = echo_ * steps_[i].echo_hours[flow_];
    for (const piece& part : pieces_) due[part.step] += part.hours * rate_[part.slot];
    due = (due / dispersion).min(strongest_silence).exp();
    for (int i = 0; i < due.size(); ++i) steps[i][flow_] = due[i];
  }

  /// The rest of the log-likelihood: the log rate at each trip, less the trips due had the unit never been blocked.
  [[nodiscard]] double unblocked_log_likelihood() const {
    double sum = -(hours_ * rate_).sum() - echo_ * records_.echo_hours;
    for (const int slot : records_.trips) sum += std::log(rate_[slot]);
    for (const early_trip& trip : records_.early_trips) sum += std::log1p(echo_ * trip.shape / rate_[trip.slot]);
    return sum;
  }

  /// But for a constant.
  [[nodiscard]] double log_prior() const {
    const by_bin off = own_.log_profile - mean_;
    return -((off * times(shared_.prior.precision, off)).sum() + own_.log_echo * own_.log_echo) / 2;
  }

  void take_posterior(std::span<const step_posterior> steps) {
    take_out_echoes();
    blocked_ = doubt_ = by_slot(counts_.size());
    blocked_echo_hours_ = 0;
    Eigen::ArrayXf chance(steps.size());
    for (int i = 0; i < chance.size(); ++i) {
      chance[i] = steps[i].at_limit[flow_];
      blocked_echo_hours_ += chance[i] * steps_[i].echo_hours[flow_];
    }
    const Eigen::ArrayXf deviation = (chance * (1 - chance)).sqrt();
    for (const piece& part : pieces_) {
      blocked_[part.slot] += part.hours * chance[part.step];
      doubt_[part.slot] += part.hours * deviation[part.step];
    }
  }

  /// One Newton step for the profile's Gaussian posterior (variational: Opper and Archambeau, 2009), and one step
  /// towards the mode of the echo, whose log has a standard normal prior.
  void update_rates() {
    const float weight = 1 / own_.dispersion(shared_);  // bursts make counts say less too
    const float penalty = static_cast<float>(model_.priors.loss_penalty) * (1 - weight);
    const by_bin open = model_.days.bin_sums(trips_due());
    const by_bin due = weight * (open + penalty * smaller(lost(), most_penalised * open));
    if (!inverted_ || (abs(due - curvature_) - stale_share * (curvature_ + 1 / own_.variance)).largest() > 0) {
      covariance_ = shared_.prior.precision;
      for (int bin = 0; bin < bins; ++bin) covariance_[bin * bins + bin] += due[bin];
      run_widest(inversion<bins>{covariance_.data()});
      for (int bin = 0; bin < bins; ++bin) own_.variance[bin] = covariance_[bin * bins + bin];
      curvature_ = due;
      inverted_ = true;
    }
    const by_bin pull = times(shared_.prior.precision, mean_ - own_.log_profile);
    own_.log_profile += larger(-1, smaller(1, times(covariance_, weight * model_.days.bin_sums(seen_) - due + pull)));
    own_.log_echo += std::log((echoes_seen() + 1 + std::max(0.0F, -own_.log_echo)) /
                              (echoes_due() + 1 + std::max(0.0F, own_.log_echo)));
    set_rates();
  }

  /// Compares each block's trips with those due while the unit was not blocked. Doubt about that adds to the miss.
  seen_and_due<double> update_dispersion() {
    const by_slot due = trips_due(), excess = seen_ - due, unsure = doubt_ * rate_;
    seen_and_due<double> misses;
    float blocks = 1;
    for (std::size_t first = 0; first < due.size(); first += slots_per_block) {
      const float miss = block_sum(excess, first), doubt = block_sum(unsure, first);
      misses.seen += miss * miss + doubt * doubt;
      blocks += hours_[first] > 0 ? 1.0F : 0.0F;
    }
    // The profile was fitted to these same counts, which uses up some of their freedom.
    misses.due = due.sum() * std::max(0.5F, 1 - (curvature_ * own_.variance).sum() / blocks);
    own_.log_dispersion = static_cast<float>(
        std::log((misses.seen + own_dispersion_weight * shared_.dispersion) / (misses.due + own_dispersion_weight)));
    return misses;
  }

  /// After update_rates(), if any, so that the city's factors do not correct what the unit has just corrected.
  void count_trips(flow_statistics& sums) const {
    sums.trips.seen += seen_;
    sums.trips.due += trips_due();
  }

  /// After update_rates().
  void count_profile(flow_statistics& sums) const {
    sums.echoes.seen += echoes_seen();
    sums.echoes.due += echoes_due();
    const by_bin off = own_.log_profile - mean_;
    ++sums.units;
    sums.profiles += own_.log_profile - records_.log_size;
    sums.spread += outer(off, off) + covariance_;
  }

 private:
  /// The part of a silence that lies in one slot.
  struct piece {
    std::uint32_t step;
    int slot;
    float hours;
  };

  void take_out_echoes() {
    seen_ = counts_;
    for (const early_trip& trip : records_.early_trips) {
      seen_[trip.slot] -= echo_ * trip.shape / (echo_ * trip.shape + rate_[trip.slot]);
    }
  }
  [[nodiscard]] by_slot trips_due() const { return larger(hours_ - blocked_, 0) * rate_; }
  [[nodiscard]] float echoes_seen() const { return std::max(0.0F, (counts_ - seen_).sum()); }
  [[nodiscard]] float echoes_due() const { return echo_ * std::max(0.0F, records_.echo_hours - blocked_echo_hours_); }

  const shared_parameters& model_;
  const shared_flow& shared_;
  std::span<const step> steps_;
  const flow_records& records_;
  int flow_;
  own_flow& own_;
  by_bin mean_;
  by_slot counts_, hours_;
  std::vector<piece> pieces_;

  by_slot rate_;
  float echo_ = 0;

  // Of the last posterior: the hours blocked, their deviation, and the trips that were no echoes.
  by_slot blocked_, doubt_, seen_;
  float blocked_echo_hours_ = 0;

  // Of the last update.
  bin_matrix covariance_;
  by_bin curvature_;
  bool inverted_ = false;
};

}  // namespace flipq::detail::stock
