// Places sorted times among fixed edges in one pass, several times faster than a search for each edge.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

namespace flipq::detail {

class edge_index {
 public:
  /// `edges` are finite, and in any order.
  explicit edge_index(std::vector<double> edges = {}) : edges_(std::move(edges)) {
    std::sort(edges_.begin(), edges_.end());
    edges_.erase(std::unique(edges_.begin(), edges_.end()), edges_.end());
    if (edges_.size() > 1) {
      origin_ = edges_.front();
      last_cell_ = cells_per_edge * static_cast<double>(edges_.size());
      scale_ = last_cell_ / (edges_.back() - origin_);
    }
    edges_before_.resize(static_cast<std::size_t>(last_cell_) + 2);
    for (const double edge : edges_) ++edges_before_[cell_of(edge) + 1];
    std::partial_sum(edges_before_.begin(), edges_before_.end(), edges_before_.begin());
  }

  /// Where one of the edges stands in the result of ranks().
  [[nodiscard]] std::size_t place_of(double edge) const {
    return static_cast<std::size_t>(std::lower_bound(edges_.begin(), edges_.end(), edge) - edges_.begin());
  }

  /// For each edge, how many of the sorted `times` lie before it.
  [[nodiscard]] std::vector<std::size_t> ranks(std::span<const double> times) const {
    std::vector<std::size_t> ranks(edges_.size() + 1);
    std::size_t next_edge = 0;
    for (std::size_t i = 0; i < times.size(); ++i) {
      next_edge = std::max<std::size_t>(next_edge, edges_before_[cell_of(times[i])]);
      while (next_edge < edges_.size() && edges_[next_edge] <= times[i]) ++next_edge;
      ranks[next_edge] = i + 1;
    }
    ranks.pop_back();
    std::size_t highest = 0;
    for (std::size_t& rank : ranks) rank = highest = std::max(highest, rank);
    return ranks;
  }

 private:
  /// The edges' range is cut into equal cells, so many that most hold no edge and the loop over those is predictable.
  static constexpr double cells_per_edge = 16;

  [[nodiscard]] std::uint32_t cell_of(double time) const {
    return static_cast<std::uint32_t>(std::min(last_cell_, std::max(0.0, (time - origin_) * scale_)));
  }

  std::vector<double> edges_;
  std::vector<std::uint32_t> edges_before_;  // each cell
  double origin_ = 0;
  double scale_ = 0;
  double last_cell_ = 0;
};

}  // namespace flipq::detail
