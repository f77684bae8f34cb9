// One unit's expectation and maximisation, while the shared parameters stand still.
#pragma once

#include <flipq/detail/momentum.hpp>
#include <flipq/stock/detail/inference/flow_fit.hpp>

#include <vector>

namespace flipq::detail::stock {

/// What a unit keeps from round to round.
struct unit_state {
  by_flow<own_flow> own{};
  by_level landings{};  ///< The last round's.
  by_flow<by_bin> lost{};
  momentum speed{};
};

class unit_fit {
 public:
  /// Keeps references to all its arguments. `memory` is scratch space.
  unit_fit(const shared_parameters& shared, const timeline& line, unit_state& state, std::vector<float>& memory)
      : shared_(shared),
        line_(line),
        state_(state),
        memory_(memory),
        usual_landing_(shared.moves.landing_at(line.range)),
        moves_{shared.moves.hazard_at(line.range), {}, shared.moves.slip_up, shared.moves.slip_down},
        weights_(line.steps.size(), {1, 1}),
        posterior_(line.steps.size()) {
    const bool fresh = state.landings.empty();
    flows_.reserve(2);
    for (int flow = 0; flow < line.range.flows(); ++flow) {
      flows_.emplace_back(shared, line, flow, state.own[flow]);
      if (fresh) flows_.back().start();
    }
    if (fresh) state.landings = line.range.zeros();
  }

  [[nodiscard]] const std::vector<flow_fit>& flows() const { return flows_; }
  [[nodiscard]] float chance_blocked(const silence& quiet, int flow) const {
    return posterior_[quiet.step].at_limit[flow];
  }

  /// Finds the posterior of the stock. Gives the trips lost that this moved, against all the trips wanted.
  seen_and_due<double> expect(bool for_city = false) {
    run_chain(for_city, true, nullptr);
    seen_and_due<double> movement;
    for (std::size_t flow = 0; flow < flows_.size(); ++flow) {
      flows_[flow].take_posterior(posterior_);
      const by_bin lost = flows_[flow].lost();
      movement.seen += abs(lost - state_.lost[flow]).sum();
      movement.due += flows_[flow].trips() + lost.sum();
      state_.lost[flow] = lost;
    }
    return movement;
  }

  /// Updates the unit's own parameters after expect(), and adds its counts to `sums` if that is given.
  void maximise(statistics* sums = nullptr) {
    std::vector<float> point, image;
    for_each_slow([&](float value) { point.push_back(value); });
    state_.landings = counts_.landings;
    for (std::size_t flow = 0; flow < flows_.size(); ++flow) {
      flows_[flow].update_rates();
      const seen_and_due<double> misses = flows_[flow].update_dispersion();
      if (sums == nullptr) continue;
      flows_[flow].count_trips(sums->flows[flow]);
      flows_[flow].count_profile(sums->flows[flow]);
      sums->flows[flow].misses.push_back(misses);
    }
    if (sums != nullptr) count_moves(*sums);
    for_each_slow([&](float value) { image.push_back(value); });
    state_.speed.advance(point, image);
    for_each_slow([next = point.data()](float& value) mutable { value = *next++; });
    for (flow_fit& flow : flows_) flow.set_rates();
  }

  /// The log-likelihood of the unit's records, `tempered` by its dispersion or as a proper density.
  [[nodiscard]] double log_likelihood(bool tempered) {
    double sum = 0;
    run_chain(false, tempered, &sum);
    for (std::size_t flow = 0; flow < flows_.size(); ++flow) {
      sum += flows_[flow].unblocked_log_likelihood() / dispersion(flow, tempered);
    }
    return sum;
  }

  /// The unit's part of what the fit raises.
  [[nodiscard]] double objective() {
    double sum = log_likelihood(true);
    for (const flow_fit& flow : flows_) sum += flow.log_prior();
    return sum;
  }

 private:
  [[nodiscard]] float dispersion(std::size_t flow, bool tempered) const {
    return tempered ? state_.own[flow].dispersion(shared_.flows[flow]) : 1;
  }

  template <class Visit>
  void for_each_slow(Visit visit) {
    for (std::size_t flow = 0; flow < flows_.size(); ++flow) {
      for (float& value : state_.own[flow].log_profile) visit(value);
      visit(state_.own[flow].log_echo);
    }
  }

  void run_chain(bool for_city, bool tempered, double* log_likelihood) {
    moves_.landing = own_landing(usual_landing_, state_.landings, shared_.priors);
    for (std::size_t flow = 0; flow < flows_.size(); ++flow) {
      flows_[flow].weigh_silences(weights_, dispersion(flow, tempered));
    }
    counts_ = {for_city, line_.range.zeros(), line_.range.zeros(), line_.range.zeros()};
    std::size_t first = 0;
    for (const std::size_t end : line_.run_ends) {
      const auto run = [&](auto& all) { return std::span(all).subspan(first, end - first); };
      forward_backward chain(line_, moves_, run(line_.steps), run(weights_), run(posterior_), counts_, memory_);
      run_widest(chain);
      if (log_likelihood != nullptr) *log_likelihood += chain.log_likelihood();
      first = end;
    }
  }

  void count_moves(statistics& sums) const {
    const float visits = std::accumulate(counts_.visits.begin(), counts_.visits.end(), 0.0F);
    for (int x = 0; x <= line_.range.top; ++x) {
      const int grade = line_.range.grade(x);
      sums.visits.seen[grade] += counts_.visits[x];
      sums.visits.due[grade] += counts_.visits_due[x];
      sums.landings.seen[grade] += counts_.landings[x];
      sums.landings.due[grade] += visits * usual_landing_[x];
    }
    sums.hours += total_hours(line_.in_service);
    sums.slips_up.seen += counts_.slips_up;
    sums.slips_up.due += counts_.trips_up;
    sums.slips_down.seen += counts_.slips_down;
    sums.slips_down.due += counts_.trips_down;
  }

  const shared_parameters& shared_;
  const timeline& line_;
  unit_state& state_;
  std::vector<float>& memory_;
  by_level usual_landing_;
  chain_moves moves_;
  std::vector<flow_fit> flows_;
  std::vector<step_weights> weights_;
  std::vector<step_posterior> posterior_;
  chain_counts counts_;
};

}  // namespace flipq::detail::stock
