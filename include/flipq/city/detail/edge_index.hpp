// Finds a time's place among fixed edges by a table, several times faster than by a search.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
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
    edges_.push_back(HUGE_VAL);
  }

  /// The edges cut all time into this many half-open pieces.
  [[nodiscard]] std::size_t pieces() const { return edges_.size(); }
  [[nodiscard]] double end_of(std::size_t piece) const { return edges_[piece]; }

  /// `time` is finite.
  [[nodiscard]] std::size_t piece_of(double time) const {
    std::size_t piece = edges_before_[cell_of(time)];
    while (edges_[piece] <= time) ++piece;
    return piece;
  }

 private:
  /// The edges' range is cut into equal cells, so many that most hold no edge and the loop over those is predictable.
  static constexpr double cells_per_edge = 4;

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
