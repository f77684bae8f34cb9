// A city: the histories of its units, found by the caller's own ids.
#pragma once

#include <flipq/detail/check.hpp>
#include <flipq/trips/history.hpp>

#include <concepts>
#include <cstddef>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <unordered_map>
#include <vector>

namespace flipq {

/// What can name a unit.
template <class Id, class Hash = std::hash<Id>>
concept unit_id = std::copy_constructible<Id> && requires(const Id& id, const Id& other, const Hash& hash) {
  { id == other } -> std::convertible_to<bool>;
  { hash(id) } -> std::convertible_to<std::size_t>;
};

namespace detail {

inline void check_ids(std::string_view function, std::size_t units, std::size_t ids) {
  if (units == ids) return;
  reject(function, "the size of city.units", units,
         "that of its ids, " + std::to_string(ids) + "; add and remove units by city.add() and city.erase()");
}

}  // namespace detail

/// `units[i]` is the history of `ids()[i]`. Add and remove units through add() and erase(), and call finish() after any
/// change to them.
template <class Id, class Hash = std::hash<Id>>
class city : public city_history {
  static_assert(unit_id<Id, Hash>, "flipq::city: an id needs operator== and a hash: std::hash<Id>, or city<Id, Hash>");

 public:
  using id_type = Id;

  /// The index of the unit `id`, which is created if it is new.
  std::size_t add(const Id& id) {
    detail::check_ids("city::add", units.size(), ids_.size());
    const auto [entry, is_new] = index_.try_emplace(id, ids_.size());
    if (is_new) {
      ids_.push_back(id);
      units.emplace_back();
    }
    return entry->second;
  }

  /// Removes a unit, and the `trips` that touch it; other units keep their ends of those. Later indexes fall by one.
  void erase(const Id& id) {
    const std::size_t gone = existing(id);
    index_.erase(id);
    for (auto& entry : index_) entry.second -= entry.second > gone ? 1 : 0;
    ids_.erase(ids_.begin() + static_cast<std::ptrdiff_t>(gone));
    units.erase(units.begin() + static_cast<std::ptrdiff_t>(gone));
    std::erase_if(trips, [&](const city_trip& trip) { return trip.from == gone || trip.to == gone; });
    for (city_trip& trip : trips) {
      trip.from -= trip.from > gone ? 1 : 0;
      trip.to -= trip.to > gone ? 1 : 0;
    }
  }

  [[nodiscard]] std::optional<std::size_t> find(const Id& id) const {
    detail::check_ids("city::find", units.size(), ids_.size());
    const auto entry = index_.find(id);
    return entry == index_.end() ? std::nullopt : std::optional(entry->second);
  }

  [[nodiscard]] const unit_history& at(const Id& id) const { return units[existing(id)]; }
  [[nodiscard]] unit_history& at(const Id& id) { return units[existing(id)]; }
  [[nodiscard]] const std::vector<Id>& ids() const {
    detail::check_ids("city::ids", units.size(), ids_.size());
    return ids_;
  }

 private:
  [[nodiscard]] std::size_t existing(const Id& id) const {
    if (const auto index = find(id)) return *index;
    throw std::out_of_range("flipq::city::at: id is unknown, but must name one of the city's units");
  }

  std::vector<Id> ids_;
  std::conditional_t<unit_id<Id, Hash>, std::unordered_map<Id, std::size_t, Hash>, int> index_{};
};

}  // namespace flipq
