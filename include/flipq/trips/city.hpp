// A city: the histories of its units, found by the caller's own ids.
#pragma once

#include <flipq/trips/history.hpp>

#include <cstddef>
#include <functional>
#include <optional>
#include <stdexcept>
#include <unordered_map>
#include <vector>

namespace flipq {

/// `units[i]` is the history of `ids()[i]`. Add units through add(), and call finish() after any change to them.
template <class Id, class Hash = std::hash<Id>>
class city : public city_history {
 public:
  using id_type = Id;

  /// The index of the unit `id`, which is created if it is new.
  std::size_t add(const Id& id) {
    const auto [entry, is_new] = index_.try_emplace(id, ids_.size());
    if (is_new) {
      ids_.push_back(id);
      units.emplace_back();
    }
    return entry->second;
  }

  [[nodiscard]] std::optional<std::size_t> find(const Id& id) const {
    const auto entry = index_.find(id);
    return entry == index_.end() ? std::nullopt : std::optional(entry->second);
  }

  [[nodiscard]] const unit_history& at(const Id& id) const { return units[existing(id)]; }
  [[nodiscard]] unit_history& at(const Id& id) { return units[existing(id)]; }
  [[nodiscard]] const std::vector<Id>& ids() const { return ids_; }

 private:
  [[nodiscard]] std::size_t existing(const Id& id) const {
    if (const auto index = find(id)) return *index;
    throw std::out_of_range("flipq::city::at: id is unknown, but must name one of the city's units");
  }

  std::vector<Id> ids_;
  std::unordered_map<Id, std::size_t, Hash> index_;
};

}  // namespace flipq
