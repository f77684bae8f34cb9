// One unit's rounds of expectation and maximisation, given what the city's units share.
#pragma once

#include <flipq/detail/momentum.hpp>
#include <flipq/stock/detail/model.hpp>

#include <Eigen/Core>

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

namespace flipq::detail::stock {

class unit_fitter {
 public:
  /// Starts from `known` parameters where there are any. Keeps a reference to `city`.
  unit_fitter(const city_model& city, const unit_history& unit, const stays& stayed, unit_parameters known = {})
      : city_(city), levels_(unit), grades_(levels_), now_(std::move(known)) {
    const half_hour_counts counts(unit, city.days);
    clues_ = city.pace.clues(counts);
    line_ = timeline_builder(unit, stayed, city.days, city.pace.rough_rates(counts, clues_.log_level), levels_.count)
                .build();
    for (const moment& when : line_.pick_ups) {
      ++pick_ups_[when.bin];
      if (echo_by_lag[when.lag] > 0) early_pick_ups_.push_back(when);
    }
    posterior_.resize(line_.steps.size());
    follow_city();
    if (now_.logs.empty()) start();
  }

  [[nodiscard]] const timeline& line() const { return line_; }
  [[nodiscard]] const std::vector<step_posterior>& posterior() const { return posterior_; }
  [[nodiscard]] const unit_parameters& parameters() const { return now_; }
  [[nodiscard]] const profile_values& rates() const { return rates_; }
  [[nodiscard]] float dispersion() const {
    return std::max(city_.pace.dispersion(), std::exp(now_.logs[dispersion_at]));
  }
  /// Riders, served or lost, and by how many the last pass moved them, added up over the profile's bins.
  [[nodiscard]] float demand() const { return sum_of(pick_ups_) + sum_of(lost_); }
  [[nodiscard]] float movement() const { return movement_; }

  /// Call when the city's parameters have changed.
  void follow_city() {
    terms_.clear();
    echoes_.assign(line_.steps.size(), 0);
    exposure_.fill(0);
    for (chain_step& step : line_.steps) step.visits = 1e-4F;
    for (const piece& part : line_.pieces) {
      const float weight = part.hours * city_.pace.at(part.when);
      if (terms_.empty() || terms_.back().step != part.step || terms_.back().bin != part.when.bin) {
        terms_.push_back({0, part.step, part.when.bin});
      }
      terms_.back().weight += weight;
      exposure_[part.when.bin] += weight;
      echoes_[part.step] += part.hours * city_.pace.echo() * echo_by_lag[part.when.lag];
      line_.steps[part.step].visits += part.hours * city_.moves.by_time[part.when.slot % slots_per_day];
    }
    mean_ = city_.prior.mean(clues_);
    prior_changed_ = true;
  }

  /// Finds the posterior of the stock.
  void expect(chain_memory& memory, bool shared = false) {
    set_rates(now_.logs);
    set_silences();
    const chain_model model = chain();
    totals_ = {std::vector<float>(levels_.count), std::vector<float>(levels_.count), std::vector<float>(levels_.count),
               shared};
    std::size_t first = 0;
    for (const std::size_t end : line_.run_ends) {
      run_widest(forward_backward(model, std::span(line_.steps).subspan(first, end - first),
                                  std::span(posterior_).subspan(first, end - first), totals_, memory));
      first = end;
    }
    profile_values empty{};
    for (const term& part : terms_) empty[part.bin] += part.weight * posterior_[part.step].empty;
    movement_ = 0;
    for (std::size_t bin = 0; bin < profile_bins; ++bin) {
      stocked_[bin] = std::max(0.0F, exposure_[bin] - empty[bin]);
      movement_ += std::abs(empty[bin] * rates_[bin] - lost_[bin]);
      lost_[bin] = empty[bin] * rates_[bin];
    }
  }

  /// Refits the profile and the dispersion to the last expect(), and adds the unit to `city` if that is given.
  void maximise(city_totals* city = nullptr) {
    std::vector<float>& image = image_ = now_.logs;
    const profile_values seen = riders_seen();
    step_profile(image, seen);
    const dispersion_totals own = measure_dispersion();
    image[dispersion_at] = static_cast<float>(
        std::log((own.squares + dispersion_weight * city_.pace.dispersion()) / (own.due + dispersion_weight)));
    step_echo(image, seen);
    if (city != nullptr) {
      const std::span<const float> logs(image);
      city_.prior.count(clues_, logs, profile_.covariance(), city->profiles);
      city_.moves.count(grades_, totals_, city->moves);
      count_pick_ups(city->pace);
      // With the new rates: the city's factors must not correct what the unit has just corrected.
      set_rates(image);
      count_pieces(*city);
      city_.pace.count(own, city->pace);
    }
  }

  /// Ends the round. The unit's moves are refitted here, after the city's: a round's delay between them would swing.
  void advance() {
    set_moves(image_);
    momentum_.advance(now_.logs, image_);
  }

 private:
  /// The city's dispersion is worth this many of the unit's own pick-ups.
  static constexpr double dispersion_weight = 600;

  /// Places in unit_parameters::logs.
  static constexpr std::size_t dispersion_at = profile_bins;
  static constexpr std::size_t echo_at = profile_bins + 1;
  static constexpr std::size_t first_move = profile_bins + 2;

  /// The part of a step that lies in one bin of the profile.
  struct term {
    float weight;
    std::uint32_t step;
    std::uint32_t bin;
  };
  using array_view = Eigen::Map<Eigen::ArrayXf>;

  static array_view view(std::span<float> values) { return {values.data(), static_cast<Eigen::Index>(values.size())}; }

  /// From the city's moves, and the rates that the unit would have if it had never been empty.
  void start() {
    now_.logs.assign(first_move + 2 * levels_.count, 0);
    std::copy(mean_.begin(), mean_.end(), now_.logs.begin());
    stocked_ = exposure_;
    for (int round = 0; round < 2; ++round) {
      set_rates(now_.logs);
      const profile_values seen = riders_seen();
      step_profile(now_.logs, seen);
      step_echo(now_.logs, seen);
    }
    totals_.landings = totals_.departures = totals_.occupancy = std::vector<float>(levels_.count);
    set_moves(now_.logs);
  }

  void set_rates(std::span<const float> logs) {
    for (std::size_t bin = 0; bin < profile_bins; ++bin) rates_[bin] = logs[bin] + now_.variances[bin] / 2;
    view(rates_) = view(rates_).exp();
    echo_factor_ = std::exp(logs[echo_at]);
  }

  void set_moves(std::vector<float>& logs) const {
    const std::span<float> moves = std::span(logs).subspan(first_move);
    fit_unit_moves(city_.moves, grades_, totals_, moves.first(levels_.count), moves.last(levels_.count));
    view(moves) = view(moves).log();
  }

  /// Where riders come in bursts, a silence says less: as much as one `dispersion` times shorter.
  void set_silences() {
    due_ = echoes_;
    view(due_) *= echo_factor_;
    for (const term& part : terms_) due_[part.step] += part.weight * rates_[part.bin];
    silences_.resize(due_.size());
    view(silences_) = (view(due_) * (0.5F / dispersion())).min(8.0F).exp();
    for (std::size_t i = 0; i < silences_.size(); ++i) line_.steps[i].silence = silences_[i];
  }

  [[nodiscard]] chain_model chain() const {
    const std::span<const float> logs = std::span(now_.logs).subspan(first_move);
    chain_model model{grades_.plain,
                      {logs.end() - static_cast<std::ptrdiff_t>(levels_.count), logs.end()},
                      {logs.begin(), logs.begin() + static_cast<std::ptrdiff_t>(levels_.count)},
                      std::vector<float>(levels_.count, 1),
                      city_.moves.changes,
                      city_.moves.poll_error};
    for (auto* values : {&model.hazard, &model.landing}) view(*values) = view(*values).exp();
    rescale(model.landing, 1);
    for (std::size_t x = 2; x < levels_.count && city_.choice_power > 0; ++x) {
      model.choice[x] = std::pow(static_cast<float>(x), -city_.choice_power);
    }
    accumulate(model.start, model.landing);
    return model;
  }

  [[nodiscard]] float echo_share(moment when) const {
    const float echo = echo_factor_ * city_.pace.echo() * echo_by_lag[when.lag];
    return echo / (echo + rates_[when.bin] * city_.pace.at(when));
  }

  [[nodiscard]] profile_values riders_seen() const {
    profile_values seen = pick_ups_;
    for (const moment& when : early_pick_ups_) seen[when.bin] -= echo_share(when);
    return seen;
  }

  void step_profile(std::span<float> logs, profile_values seen) {
    profile_values expected;
    const float weight = 1 / dispersion();  // bursts make counts say less too
    for (std::size_t bin = 0; bin < profile_bins; ++bin) {
      expected[bin] = weight * stocked_[bin] * rates_[bin];
      seen[bin] *= weight;
    }
    const profile_values change =
        profile_.step(city_.prior, mean_, logs, seen, expected, std::exchange(prior_changed_, false));
    fitted_ = 0;
    for (std::size_t bin = 0; bin < profile_bins; ++bin) {
      logs[bin] += change[bin];
      now_.variances[bin] = profile_.covariance().rows[bin][bin];
      fitted_ += expected[bin] * now_.variances[bin];
    }
  }

  /// Towards the mode under a standard normal prior on the log: at a few units, most trips are echoes.
  void step_echo(std::span<float> logs, const profile_values& riders) const {
    const float seen = std::max(0.0F, sum_of(pick_ups_) - sum_of(riders));
    float due = 0;
    for (std::size_t i = 0; i < echoes_.size(); ++i) due += echoes_[i] * (1 - posterior_[i].empty);
    float& value = logs[echo_at];
    value += std::log((seen + 1 + std::max(0.0F, -value)) / (due * echo_factor_ + 1 + std::max(0.0F, value)));
  }

  /// Compares each block's pick-ups with those due given the past alone, so that an empty spell is no burst.
  [[nodiscard]] dispersion_totals measure_dispersion() const {
    dispersion_totals totals;
    std::size_t step = 0;
    for (const std::size_t end : line_.block_ends) {
      float due = 0;
      int seen = 0;
      for (; step < end; ++step) {
        due += due_[step] * (1 - posterior_[step].empty_foreseen);
        seen += static_cast<int>(line_.steps[step].kind == event::pick_up);
      }
      const float miss = static_cast<float>(seen) - due;
      totals.squares += miss * miss;
      totals.due += due;
    }
    // The profile was fitted to these same counts, which uses up some of their freedom.
    totals.due *= std::max(0.5, 1 - fitted_ / static_cast<double>(line_.block_ends.size() + 1));
    return totals;
  }

  void count_pick_ups(pace_totals& totals) const {
    for (const moment& when : line_.pick_ups) {
      const float echo = echo_share(when);
      totals.seen[when.slot] += 1 - echo;
      totals.lag_seen[when.lag] += 1 - echo;
      totals.echoes += echo;
    }
  }

  void count_pieces(city_totals& totals) const {
    for (const piece& part : line_.pieces) {
      const step_posterior& step = posterior_[part.step];
      const float stocked = part.hours * (1 - step.empty);
      const float due = stocked * rates_[part.when.bin] * city_.pace.at(part.when);
      totals.pace.due[part.when.slot] += due;
      totals.pace.lag_due[part.when.lag] += due;
      totals.pace.echo_hours += stocked * echo_factor_ * echo_by_lag[part.when.lag];
      const std::size_t half_hour = part.when.slot % slots_per_day;
      const float share = part.hours / line_.steps[part.step].visits;
      totals.moves.visits[half_hour] += share * city_.moves.by_time[half_hour] * step.visits;
      totals.moves.visits_due[half_hour] += share * step.visit_exposure;
    }
  }

  const city_model& city_;
  level_range levels_;
  level_grades grades_;
  unit_parameters now_;
  profile_clues clues_;
  timeline line_;
  profile_values pick_ups_{};
  std::vector<moment> early_pick_ups_;  // those that may be echoes

  // Set by follow_city().
  std::vector<term> terms_;
  std::vector<float> echoes_;  // by step
  profile_values exposure_{};
  profile_values mean_{};
  bool prior_changed_ = true;

  // Set by expect().
  profile_values rates_{}, stocked_{}, lost_{};
  float echo_factor_ = 1;
  std::vector<float> due_, silences_;  // by step
  std::vector<step_posterior> posterior_;
  chain_totals totals_;
  float movement_ = 0;

  profile_posterior profile_;
  float fitted_ = 0;          // the profile's effective number of parameters
  std::vector<float> image_;  // the refitted parameters
  momentum momentum_;
};

}  // namespace flipq::detail::stock
