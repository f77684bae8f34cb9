// Forward-backward over one unit's stock level, for one unbroken stretch of time.
//
// A step is a silence and then an event. The silence is split in two halves, each of which favours level 0 because a
// stocked unit would have risked a pick-up; between them a truck may reset the level. Then the event is seen, and moves
// the level.
#pragma once

#include <flipq/detail/lanes.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace flipq::detail::stock {

/// A mark is no event: it only cuts a long silence.
enum class event : std::uint8_t { mark, poll, pick_up, drop_off };
inline constexpr std::size_t event_kinds = 4;

/// An event moves the level by `lowest_change` plus 0, 1 or 2, with the chances in chain_model::changes.
inline constexpr std::array<std::ptrdiff_t, event_kinds> lowest_change{-1, -1, -2, 0};
using change_table = std::array<std::array<float, 3>, event_kinds>;

/// The weight of a level below what vehicle ids prove. Not 0: a vehicle can be away, or broken, and come back.
inline constexpr float below_floor = 0.01F;

/// The chance of a poll given that it is `off` away from the level.
inline float poll_weight(float error, std::size_t off) {
  return off == 0 ? 1 - error : error * (off == 1 ? 0.45F : 0.002F);
}

struct chain_step {
  float silence = 1;  ///< How much likelier each half of the silence is at level 0 than at any other.
  float visits = 0;   ///< Times a level's hazard: the odds that a truck comes in this step.
  event kind = event::mark;
  bool named = false;        ///< A pick-up whose choice of vehicle is evidence.
  std::uint16_t polled = 0;  ///< A poll's count, at most the top level.
  std::uint16_t floor = 0;   ///< Vehicles that ids show to be here; below the top level.
};

/// The lists have one entry for each level, and their length is a multiple of widest_pack.
struct chain_model {
  std::vector<float> start;    ///< The level at the start.
  std::vector<float> landing;  ///< The level that a truck leaves. All positive, so that any record is possible.
  std::vector<float> hazard;
  std::vector<float> choice;  ///< The weight of each level at a named pick-up.
  change_table changes{};
  float poll_error = 0;
};

struct step_posterior {
  float empty = 0;           ///< The share of the silence without a vehicle, given the whole record.
  float empty_foreseen = 0;  ///< The chance of no vehicle, given only the past.
  float visits = 0;          ///< The chance that a truck came.
  float visit_exposure = 0;  ///< What the model expects of that at the levels held. Only where `shared` is asked for.
};

/// Expectations given the record, added up over the steps.
struct chain_totals {
  std::vector<float> landings;    ///< Truck visits by the level that they left,
  std::vector<float> departures;  ///< and by the level that they found.
  std::vector<float> occupancy;   ///< The steps' `visits`, by the level held.
  bool shared = false;            ///< Asks for the rest, which only the city-wide parameters need.
  std::array<std::array<double, 3>, event_kinds> changes{};
  double wrong_polls = 0;
};

/// Scratch space, which callers keep from pass to pass. It is not cleared, since that would take a tenth of a pass.
class chain_memory {
 public:
  float* at_least(std::size_t size) {
    if (size > size_) {
      values_ = std::make_unique_for_overwrite<float[]>(size);
      size_ = size;
    }
    return values_.get();
  }

 private:
  std::unique_ptr<float[]> values_;
  std::size_t size_ = 0;
};

class forward_backward {
 public:
  forward_backward(const chain_model& model, std::span<const chain_step> steps, std::span<step_posterior> posterior,
                   chain_totals& totals, chain_memory& memory)
      : model_(model), steps_(steps), posterior_(posterior), totals_(totals), levels_(model.landing.size()) {
    // Rows that are read shifted have a pack of zeros on each side. Rows start on a multiple of 32 bytes.
    const std::size_t padded = levels_ + widest_pack;
    const std::size_t shifted = (3 + (totals.shared ? steps.size() : 1)) * padded;
    float* next = memory.at_least(2 * widest_pack + shifted + steps.size() * (levels_ + 1));
    next += (32 - reinterpret_cast<std::uintptr_t>(next) % 32) / sizeof(float);
    for (std::size_t pad = 0; pad <= shifted; pad += padded) std::fill_n(next + pad, widest_pack, 0.0F);
    future_ = next + widest_pack;
    work_ = future_ + padded;
    seen_ = work_ + 2 * padded;
    seen_stride_ = totals.shared ? padded : 0;
    before_ = next + widest_pack + shifted;
    scales_ = before_ + steps.size() * levels_;
  }

  template <class Lanes>
  FLIPQ_DETAIL_INLINE void run() {
    forward<Lanes>();
    if (totals_.shared) {
      backward<Lanes, true>();
    } else {
      backward<Lanes, false>();
    }
  }

 private:
  static constexpr std::array<float, widest_pack> level_zero{1};
  static constexpr float likeliest_visit = 0.5F;

  /// The weight of level 0 after the truck: the second half of the silence, and no pick-up without a vehicle.
  static float late_weight(const chain_step& step) {
    return step.silence * static_cast<float>(step.kind != event::pick_up);
  }
  static bool has_evidence(const chain_step& step) { return step.kind == event::poll || step.floor > 0 || step.named; }

  FLIPQ_DETAIL_INLINE void weigh_evidence(const chain_step& step, float* row) const {
    if (step.kind == event::poll) {
      // Relative to a poll that is far off, and then scaled as a whole.
      const float far = poll_weight(model_.poll_error, 2);
      const float near = poll_weight(model_.poll_error, 1) / far;
      float* polled = row + step.polled;
      *polled *= poll_weight(model_.poll_error, 0) / far;
      polled[-1] *= near;
      polled[1] *= near;
    }
    for (std::size_t level = 0; level < step.floor; ++level) row[level] *= below_floor;
    if (step.named) {
      for (std::size_t level = 0; level < levels_; ++level) row[level] *= model_.choice[level];
    }
  }

  /// Leaves in `before_` each step's levels ahead of the truck, unscaled, and in `seen_` those just ahead of its event.
  template <class Lanes>
  FLIPQ_DETAIL_INLINE void forward() {
    using pack = typename Lanes::pack;
    const std::size_t levels = levels_;
    const float* landing = model_.landing.data();
    const float* hazard = model_.hazard.data();
    const pack one = pack{} + 1;
    const pack cap = pack{} + likeliest_visit;
    std::copy(model_.start.begin(), model_.start.end(), work_);
    const float* from = work_ + 1;
    std::array<float, 3> change{0, 1, 0};
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      const chain_step step = steps_[i];
      float* before = before_ + i * levels;
      float* seen = seen_ + i * seen_stride_;
      float* staying = future_;
      pack weight = one + (step.silence - 1) * Lanes::at(level_zero.data()).all;
      pack total{};
      pack leaving{};
      for (std::size_t x = 0; x < levels; x += Lanes::width, weight = one) {
        const pack level = weight * (change[0] * Lanes::at(from + x).all + change[1] * Lanes::at(from + x - 1).all +
                                     change[2] * Lanes::at(from + x - 2).all);
        const pack odds = step.visits * Lanes::at(hazard + x).all;
        const pack moved = level * (odds < cap ? odds : cap);
        Lanes::at(before + x).all = level;
        Lanes::at(staying + x).all = level - moved;
        total += level;
        leaving += moved;
      }
      const float scale = 1 / Lanes::sum(total);
      const float visits = Lanes::sum(leaving);
      weight = one + (late_weight(step) - 1) * Lanes::at(level_zero.data()).all;
      for (std::size_t x = 0; x < levels; x += Lanes::width, weight = one) {
        Lanes::at(seen + x).all = (weight * scale) * (Lanes::at(staying + x).all + visits * Lanes::at(landing + x).all);
      }
      if (has_evidence(step)) weigh_evidence(step, seen);
      scales_[i] = scale;
      posterior_[i] = {(staying[0] + visits * landing[0]) * scale, before[0] * scale, visits * scale};
      change = model_.changes[static_cast<std::size_t>(step.kind)];
      from = seen - lowest_change[static_cast<std::size_t>(step.kind)];
    }
  }

  /// With the forward pass's scales, every product of a forward and a backward weight is already a probability.
  template <class Lanes, bool Shared>
  FLIPQ_DETAIL_INLINE void backward() {
    using pack = typename Lanes::pack;
    const std::size_t levels = levels_;
    const float* landing = model_.landing.data();
    const float* hazard = model_.hazard.data();
    float* landings = totals_.landings.data();
    float* departures = totals_.departures.data();
    float* occupancy = totals_.occupancy.data();
    float* future = future_;
    float* after = work_;
    const pack one = pack{} + 1;
    const pack cap = pack{} + likeliest_visit;
    end_backward();
    for (std::size_t i = steps_.size(); i-- > 0;) {
      const chain_step step = steps_[i];
      const std::array<float, 3> change = model_.changes[static_cast<std::size_t>(step.kind)];
      const float* to = future + lowest_change[static_cast<std::size_t>(step.kind)];
      if constexpr (Shared) count_changes<Lanes>(i, to);
      pack weight = one + (late_weight(step) - 1) * Lanes::at(level_zero.data()).all;
      pack landed{};
      for (std::size_t x = 0; x < levels; x += Lanes::width, weight = one) {
        const pack level = weight * (change[0] * Lanes::at(to + x).all + change[1] * Lanes::at(to + x + 1).all +
                                     change[2] * Lanes::at(to + x + 2).all);
        Lanes::at(after + x).all = level;
        landed += level * Lanes::at(landing + x).all;
      }
      if (has_evidence(step)) {
        weigh_evidence(step, after);
        landed = pack{};
        for (std::size_t x = 0; x < levels; x += Lanes::width)
          landed += Lanes::at(after + x).all * Lanes::at(landing + x).all;
      }
      const float after_visit = Lanes::sum(landed);
      const float scale = scales_[i];
      const float* before = before_ + i * levels;
      step_posterior& out = posterior_[i];
      const float visits = out.visits;
      pack exposure{};
      weight = one + (step.silence - 1) * Lanes::at(level_zero.data()).all;
      for (std::size_t x = 0; x < levels; x += Lanes::width, weight = one) {
        const pack odds = step.visits * Lanes::at(hazard + x).all;
        const pack chance = odds < cap ? odds : cap;
        const pack stay = Lanes::at(after + x).all;
        const pack ahead = (stay - chance * stay) + chance * after_visit;
        const pack level = Lanes::at(before + x).all * scale;
        Lanes::at(future + x).all = ahead * (weight * scale);
        Lanes::at(landings + x).all += visits * stay * Lanes::at(landing + x).all;
        Lanes::at(departures + x).all += level * chance * after_visit;
        Lanes::at(occupancy + x).all += level * step.visits * ahead;
        if constexpr (Shared) exposure += level * ahead * odds;
      }
      out.empty = std::min(1.0F, (before[0] * future[0] / step.silence + out.empty * after[0]) / 2);
      out.visits = visits * after_visit;
      if constexpr (Shared) out.visit_exposure = Lanes::sum(exposure);
    }
  }

  /// Nothing follows the last event, so every level that it can leave is as good as any other.
  void end_backward() {
    const auto kind = static_cast<std::size_t>(steps_.back().kind);
    const float* seen = seen_ + (steps_.size() - 1) * seen_stride_ - lowest_change[kind];
    float total = 0;
    for (std::size_t x = 0; x < levels_; ++x) {
      for (std::size_t j = 0; j < 3; ++j) total += model_.changes[kind][j] * *(seen + x - j);
    }
    std::fill_n(future_, levels_, 1 / total);
  }

  template <class Lanes>
  FLIPQ_DETAIL_INLINE void count_changes(std::size_t i, const float* to) {
    if (steps_[i].kind == event::mark) return;
    const auto kind = static_cast<std::size_t>(steps_[i].kind);
    const float* seen = seen_ + i * seen_stride_;
    const std::size_t polled = steps_[i].polled;
    float as_polled = 0;
    for (std::size_t j = 0; j < 3; ++j) {
      typename Lanes::pack total{};
      for (std::size_t x = 0; x < levels_; x += Lanes::width)
        total += Lanes::at(seen + x).all * Lanes::at(to + x + j).all;
      totals_.changes[kind][j] += model_.changes[kind][j] * Lanes::sum(total);
      as_polled += model_.changes[kind][j] * seen[polled] * to[polled + j];
    }
    if (steps_[i].kind == event::poll) totals_.wrong_polls += std::max(0.0F, 1 - as_polled);
  }

  const chain_model& model_;
  std::span<const chain_step> steps_;
  std::span<step_posterior> posterior_;
  chain_totals& totals_;
  std::size_t levels_;
  std::size_t seen_stride_ = 0;
  float* before_ = nullptr;
  float* seen_ = nullptr;
  float* future_ = nullptr;
  float* work_ = nullptr;
  float* scales_ = nullptr;
};

}  // namespace flipq::detail::stock
