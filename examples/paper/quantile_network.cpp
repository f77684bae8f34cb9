#include "quantile_network.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <span>
#include <utility>

namespace paper {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr Index hidden_units = 16;
constexpr auto outputs = static_cast<Index>(network_quantiles.size());
constexpr Index first_layer_size = hidden_units * (network_lags + 1);

// A layer's last column holds its biases.
auto first_layer(auto& weights) { return weights.head(first_layer_size).reshaped(hidden_units, network_lags + 1); }
auto second_layer(auto& weights) {
  return weights.tail(outputs * (hidden_units + 1)).reshaped(outputs, hidden_units + 1);
}

MatrixXd through_layer(const MatrixXd& layer, const MatrixXd& inputs) {
  return (layer.leftCols(inputs.rows()) * inputs).colwise() + layer.col(inputs.rows());
}

MatrixXd hidden_values(const VectorXd& weights, const MatrixXd& inputs) {
  return through_layer(first_layer(weights), inputs).cwiseMax(0);
}

/// The gradient in a layer's weights, from that in its outputs.
MatrixXd layer_gradient(const MatrixXd& slopes, const MatrixXd& inputs) {
  MatrixXd gradient(slopes.rows(), inputs.rows() + 1);
  gradient.leftCols(inputs.rows()) = slopes * inputs.transpose();
  gradient.col(inputs.rows()) = slopes.rowwise().sum();
  return gradient;
}

/// The mean loss, and its slope in each prediction.
std::pair<double, MatrixXd> pinball(const MatrixXd& predictions, const lagged_examples& examples) {
  const double share = 1 / static_cast<double>(predictions.size());
  double loss = 0;
  MatrixXd slopes(outputs, predictions.cols());
  for (Index i = 0; i < predictions.cols(); ++i) {
    for (Index q = 0; q < outputs; ++q) {
      const double error = examples.targets[i] - std::min(examples.thresholds[i], predictions(q, i));
      const double weight = share * (network_quantiles[q] - (error < 0 ? 1 : 0));
      loss += weight * error;
      slopes(q, i) = predictions(q, i) < examples.thresholds[i] ? -weight : 0;
    }
  }
  return {loss, slopes};
}

/// The examples whose targets are the standardised counts of `periods`.
lagged_examples examples_at(const censored_series& standard, std::span<const Index> periods) {
  const auto size = static_cast<Index>(periods.size());
  lagged_examples examples{MatrixXd(network_lags, size), VectorXd(size), VectorXd(size)};
  for (Index i = 0; i < size; ++i) {
    const Index period = periods[i];
    examples.inputs.col(i) = VectorXd::Map(&standard.counts[period - network_lags], network_lags);
    examples.targets[i] = standard.counts[period];
    examples.thresholds[i] = standard.censored[period] ? standard.counts[period] : HUGE_VAL;
  }
  return examples;
}

/// Kingma and Ba's optimiser, with their decay rates.
class adam {
 public:
  explicit adam(Index size) : mean_(Eigen::ArrayXd::Zero(size)), square_(Eigen::ArrayXd::Zero(size)) {}

  VectorXd step(const VectorXd& gradient) {
    constexpr double learning_rate = 0.01;
    ++steps_;
    mean_ = 0.9 * mean_ + 0.1 * gradient.array();
    square_ = 0.999 * square_ + 0.001 * gradient.array().square();
    return -learning_rate * (mean_ / (1 - std::pow(0.9, steps_))) /
           ((square_ / (1 - std::pow(0.999, steps_))).sqrt() + 1e-8);
  }

 private:
  Eigen::ArrayXd mean_;
  Eigen::ArrayXd square_;
  int steps_ = 0;
};

void train_epoch(quantile_network& network, adam& optimiser, const censored_series& standard, std::span<Index> periods,
                 std::mt19937_64& random) {
  constexpr std::size_t batch = 100;
  // Unlike std::shuffle, this gives one order on every standard library.
  for (std::size_t i = periods.size(); i > 1; --i) std::swap(periods[i - 1], periods[random() % i]);
  for (std::size_t first = 0; first < periods.size(); first += batch) {
    const auto chosen = periods.subspan(first, std::min(batch, periods.size() - first));
    network.weights += optimiser.step(network.gradient(examples_at(standard, chosen)));
  }
}

}  // namespace

quantile_network::quantile_network(std::uint64_t seed) : weights(first_layer_size + outputs * (hidden_units + 1)) {
  std::mt19937_64 random(seed);
  for (double& weight : weights) weight = static_cast<double>(random() >> 11U) * 0x1p-52 - 1;
  weights.head(first_layer_size) /= std::sqrt(network_lags);
  weights.tail(weights.size() - first_layer_size) /= std::sqrt(hidden_units);
}

MatrixXd quantile_network::predict(const MatrixXd& inputs) const {
  return through_layer(second_layer(weights), hidden_values(weights, inputs));
}

double quantile_network::loss(const lagged_examples& examples) const {
  return pinball(predict(examples.inputs), examples).first;
}

VectorXd quantile_network::gradient(const lagged_examples& examples) const {
  const MatrixXd hidden = hidden_values(weights, examples.inputs);
  const MatrixXd second = second_layer(weights);
  const MatrixXd output_slopes = pinball(through_layer(second, hidden), examples).second;
  const MatrixXd passed_back = second.leftCols(hidden_units).transpose() * output_slopes;
  VectorXd result(weights.size());
  first_layer(result) = layer_gradient((hidden.array() > 0).select(passed_back, 0), examples.inputs);
  second_layer(result) = layer_gradient(output_slopes, hidden);
  return result;
}

network_fit fit_network(const censored_series& series, std::uint64_t seed) {
  constexpr int patience = 50;
  constexpr int most_epochs = 2000;
  const standard_scale scale(series, shortest_network_series);
  censored_series standard = series;
  for (double& count : standard.counts) count = scale.apply(count);

  std::vector<Index> periods(series.counts.size() - network_lags);
  std::iota(periods.begin(), periods.end(), network_lags);
  const lagged_examples all = examples_at(standard, periods);
  const lagged_examples held_out = examples_at(standard, std::span(periods).last(periods.size() / 3));
  periods.resize(periods.size() - periods.size() / 3);

  std::mt19937_64 random(seed);
  quantile_network network(random());
  quantile_network best = network;
  adam optimiser(network.weights.size());
  double best_loss = HUGE_VAL;
  network_fit fit;
  for (int epoch = 1; epoch <= std::min(most_epochs, fit.epochs + patience); ++epoch) {
    train_epoch(network, optimiser, standard, periods, random);
    if (const double loss = network.loss(held_out); loss < best_loss) {
      best_loss = loss;
      best = network;
      fit.epochs = epoch;
    }
  }
  const VectorXd medians = best.predict(all.inputs).row(outputs / 2);
  for (const double median : medians) fit.demand.push_back(scale.undo(median));
  return fit;
}

}  // namespace paper
