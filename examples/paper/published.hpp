// The results on synthetic data that Yang, Du, He, An and Ma report, to set beside ours.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>

namespace paper {

inline constexpr int published_capacity = 20;
inline constexpr int published_sample_size = 5000;

struct published_result {
  std::optional<double> mean{};
  std::optional<double> mae{};
};

/// Empty where the paper gives no figure.
inline published_result published(std::string_view method, double demand) {
  // At demands of 95, 105 ... 195; 0 where there is none.
  struct column {
    std::string_view method;
    std::array<double, 11> means;
    std::array<double, 11> maes;
  };
  static constexpr std::array<column, 5> table{{
      {"two-sided",
       {0, 106.33, 116.31, 125.88, 135.58, 145.44, 155.26, 165.42, 175.19, 185.31, 194.99},
       {2.44, 3.00, 2.26, 2.59, 2.76, 2.48, 2.85, 2.66, 2.83, 3.00, 3.06}},
      {"one-sided",
       {0, 109.22, 117.18, 126.28, 135.75, 145.50, 155.45, 165.72, 174.97, 185.39, 195.14},
       {5.40, 4.22, 2.65, 2.67, 2.70, 2.31, 2.69, 2.52, 2.82, 2.98, 3.08}},
      {"newton",
       {0, 102.91, 114.11, 125.08, 135.30, 145.33, 155.39, 165.70, 174.57, 185.38, 195.12},
       {0, 2.45, 2.30, 2.61, 2.82, 2.31, 2.70, 2.52, 3.19, 2.98, 3.12}},
      {"gaussian-process", {}, {2.97, 3.08, 4.62, 5.32, 5.77, 7.09, 8.54}},
      {"quantile-network", {}, {2.42, 2.94, 3.73, 3.98, 4.29, 6.40, 5.01}},
  }};
  const auto given = [](double value) { return value > 0 ? std::optional(value) : std::nullopt; };
  for (const column& each : table) {
    for (std::size_t i = 0; i < each.maes.size(); ++i) {
      if (each.method == method && demand == static_cast<double>(95 + 10 * i)) {
        return {given(each.means[i]), given(each.maes[i])};
      }
    }
  }
  return {};
}

}  // namespace paper
