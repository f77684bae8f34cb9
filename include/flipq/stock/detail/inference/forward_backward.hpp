// Forward-backward over one unit's level, for one run of steps.
//
// A step is a slip, then a truck, and then its trips, which weigh the start level and shift it. The code is written for
// packs of levels; with one_lane it is the plain recursion.
#pragma once

#include <flipq/detail/lanes.hpp>
#include <flipq/stock/detail/data/timeline.hpp>

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

namespace flipq::detail::stock {

/// A unit's unrecorded moves, level by level.
struct chain_moves {
  by_level hazard;
  by_level landing;  ///< Also the level at the start of a run. All positive, so that any record is possible.
  float slip_up = 0;
  float slip_down = 0;
};

/// How much likelier a step's silences are from each limit than from the levels between.
using step_weights = by_flow<float>;

struct step_posterior {
  by_flow<float> at_limit{};  ///< The chance that the step started at each limit.
  float visits = 0;           ///< The chance that a truck came, given the past.
  float total = 0;            ///< The likelihood of the step before, given the past.
};

/// Expectations given the records, added up over the steps.
struct chain_counts {
  bool shared = false;    ///< Asks for those that only the shared parameters need: all but the landings.
  by_level landings{};    ///< Truck visits by the level that they left,
  by_level visits{};      ///< and by the level that they found,
  by_level visits_due{};  ///< against those that the hazard expects there.
  double slips_up = 0, slips_down = 0;
  double trips_up = 0, trips_down = 0;  ///< At which each could have come.
};

/// A slip each way is never likelier than this in one step.
inline constexpr float likeliest_slip = 0.3F;

class forward_backward {
 public:
  /// The widest shift of a row is a step's change and a slip.
  static constexpr std::size_t padding = 2 * widest_pack;

  /// The spans are of one run. `memory` is scratch space, which callers keep from pass to pass.
  forward_backward(const timeline& line, const chain_moves& moves, std::span<const step> steps,
                   std::span<const step_weights> weights, std::span<step_posterior> posterior, chain_counts& counts,
                   std::vector<float>& memory)
      : line_(line),
        moves_(moves),
        steps_(steps),
        weights_(weights),
        posterior_(posterior),
        counts_(counts),
        size_(moves.landing.size()) {
    memory.resize(
        std::max(memory.size(), (steps.size() + first_step_row + 1) * (size_ + padding) + padding + widest_pack));
    rows_ = memory.data() + (32 - reinterpret_cast<std::uintptr_t>(memory.data()) % 32) / sizeof(float) + padding;
    std::fill_n(rows_ - padding, (first_step_row + 1) * (size_ + padding) + padding, 0.0F);
    for (int x = 0; x < static_cast<int>(size_); ++x) {
      row(level_row)[x] = static_cast<float>(x);
      row(can_rise_row)[x] = x < line.range.top ? 1 : 0;
      row(can_fall_row)[x] = x > 0 ? 1 : 0;
      row(first_step_row)[x] = moves.landing[x];
    }
  }

  template <class Lanes>
  FLIPQ_DETAIL_INLINE void run() {
    forward<Lanes>();
    counts_.shared ? backward<Lanes, true>() : backward<Lanes, false>();
  }

  /// Of the run, but for the rates at its trips and the trips due; after run().
  [[nodiscard]] double log_likelihood() const {
    double sum = std::log(last_total_);
    for (const step_posterior& each : posterior_) sum += std::log(each.total);
    return sum;
  }

 private:
  enum : std::size_t { level_row, can_rise_row, can_fall_row, work_row, future_row, first_step_row };

  /// Rows have zeros on both sides. Those from first_step_row on hold the start, and then each step's forward weights
  /// by its start level.
  [[nodiscard]] float* row(std::size_t index) const { return rows_ + index * (size_ + padding); }

  /// One step's terms, for the pack of levels that starts at x.
  template <class Lanes>
  struct terms {
    using pack = typename Lanes::pack;
    FLIPQ_DETAIL_INLINE terms(const forward_backward& chain, std::size_t i)
        : past(chain.row(first_step_row + i) - (i > 0 ? chain.steps_[i - 1].change : 0)),
          level(chain.row(level_row)),
          can_rise(chain.row(can_rise_row)),
          can_fall(chain.row(can_fall_row)),
          hazard(chain.moves_.hazard.data()),
          evidence(chain.steps_[i].evidence < 0 ? nullptr : &chain.line_.evidence[chain.steps_[i].evidence]),
          up(std::min(likeliest_slip, chain.steps_[i].trips * chain.moves_.slip_up)),
          down(std::min(likeliest_slip, chain.steps_[i].trips * chain.moves_.slip_down)),
          hours(chain.steps_[i].hours),
          lowest(chain.steps_[i].limit[riders]),
          highest(chain.steps_[i].limit[returns]),
          weights(chain.weights_[i]) {}

    FLIPQ_DETAIL_INLINE void no_slip(std::size_t x, pack& out) const {
      out = 1 - up * Lanes::at(can_rise + x).all - down * Lanes::at(can_fall + x).all;
    }
    /// The forward weights ahead of the truck.
    FLIPQ_DETAIL_INLINE void slipped(std::size_t x, pack& out) const {
      no_slip(x, out);
      out = out * Lanes::at(past + x).all + up * Lanes::at(can_rise + x - 1).all * Lanes::at(past + x - 1).all +
            down * Lanes::at(past + x + 1).all;
    }
    FLIPQ_DETAIL_INLINE void truck(std::size_t x, pack& out) const {
      const pack odds = hours * Lanes::at(hazard + x).all;
      out = odds / (1 + odds);
    }
    /// Multiplies by the likelihood of the step's records.
    FLIPQ_DETAIL_INLINE void weigh(std::size_t x, pack& out) const {
      const pack at = Lanes::at(level + x).all;
      out = at > lowest ? out : at == lowest ? out * weights[riders] : pack{};
      out = at < highest ? out : at == highest ? out * weights[returns] : pack{};
      if (evidence != nullptr) out *= Lanes::at(evidence + x).all;
    }

    const float *past, *level, *can_rise, *can_fall, *hazard, *evidence;
    float up, down, hours, lowest, highest;
    step_weights weights;
  };

  template <class Lanes>
  FLIPQ_DETAIL_INLINE void forward() {
    using pack = typename Lanes::pack;
    const std::size_t size = size_;
    const float* landing = moves_.landing.data();
    float* staying = row(work_row);
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      const terms<Lanes> now(*this, i);
      pack total{}, moved{}, before, chance;
      for (std::size_t x = 0; x < size; x += Lanes::width) {
        now.slipped(x, before);
        now.truck(x, chance);
        total += before;
        moved += before * chance;
        Lanes::at(staying + x).all = before - before * chance;
      }
      const float scale = 1 / (posterior_[i].total = Lanes::sum(total));
      const float visits = Lanes::sum(moved);
      posterior_[i].visits = visits * scale;
      float* out = row(first_step_row + i + 1);
      for (std::size_t x = 0; x < size; x += Lanes::width) {
        pack after = (Lanes::at(staying + x).all + visits * Lanes::at(landing + x).all) * scale;
        now.weigh(x, after);
        Lanes::at(out + x).all = after;
      }
      std::fill_n(out + size, padding, 0.0F);
    }
    const float* last = row(first_step_row + steps_.size());
    last_total_ = std::accumulate(last, last + size, 0.0F);
  }

  /// With the forward pass's scales, every product of a forward and a backward weight is already a probability.
  template <class Lanes, bool Shared>
  FLIPQ_DETAIL_INLINE void backward() {
    using pack = typename Lanes::pack;
    const std::size_t size = size_;
    const float* landing = moves_.landing.data();
    float* landings = counts_.landings.data();
    float* work = row(work_row);
    float* future = row(future_row);
    std::fill_n(future, size, 1 / last_total_);
    for (std::size_t i = steps_.size(); i-- > 0;) {
      const terms<Lanes> now(*this, i);
      step_posterior& out = posterior_[i];
      const float* ahead = future + steps_[i].change;
      for (const int flow : {riders, returns}) {
        const int limit = steps_[i].limit[flow];
        out.at_limit[flow] = std::min(1.0F, row(first_step_row + i + 1)[limit] * ahead[limit]);
      }
      const float visits = out.visits;
      pack landed{};
      for (std::size_t x = 0; x < size; x += Lanes::width) {
        pack after = Lanes::at(ahead + x).all;
        now.weigh(x, after);
        Lanes::at(work + x).all = after;
        after *= Lanes::at(landing + x).all;
        landed += after;
        Lanes::at(landings + x).all += visits * after;
      }
      const float after_visit = Lanes::sum(landed);
      const float scale = 1 / out.total;
      pack risen{}, fallen{}, could_rise{}, could_fall{}, chance, before;
      for (std::size_t x = 0; x < size; x += Lanes::width) {
        now.truck(x, chance);
        const pack onward = (Lanes::at(work + x).all + chance * (after_visit - Lanes::at(work + x).all)) * scale;
        Lanes::at(work + x).all = onward;
        if constexpr (Shared) {
          now.slipped(x, before);
          Lanes::at(counts_.visits.data() + x).all += before * chance * (after_visit * scale);
          Lanes::at(counts_.visits_due.data() + x).all += before * chance * onward;
          risen += Lanes::at(now.past + x - 1).all * onward;
          fallen += Lanes::at(now.past + x + 1).all * onward;
        }
      }
      for (std::size_t x = 0; x < size; x += Lanes::width) {
        now.no_slip(x, chance);
        const pack back = chance * Lanes::at(work + x).all + now.up * Lanes::at(work + x + 1).all +
                          now.down * Lanes::at(work + x - 1).all;
        Lanes::at(future + x).all = back;
        if constexpr (Shared) {
          could_rise += back * Lanes::at(now.past + x).all * Lanes::at(now.can_rise + x).all;
          could_fall += back * Lanes::at(now.past + x).all * Lanes::at(now.can_fall + x).all;
        }
      }
      if constexpr (Shared) {
        counts_.slips_up += now.up * Lanes::sum(risen);
        counts_.slips_down += now.down * Lanes::sum(fallen);
        counts_.trips_up += now.up / moves_.slip_up * Lanes::sum(could_rise);
        counts_.trips_down += now.down / moves_.slip_down * Lanes::sum(could_fall);
      }
    }
  }

  const timeline& line_;
  const chain_moves& moves_;
  std::span<const step> steps_;
  std::span<const step_weights> weights_;
  std::span<step_posterior> posterior_;
  chain_counts& counts_;
  std::size_t size_;
  float* rows_ = nullptr;
  float last_total_ = 1;
};

}  // namespace flipq::detail::stock
