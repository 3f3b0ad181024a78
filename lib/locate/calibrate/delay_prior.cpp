#include <objectaudio/dsp/symmetric_matrix.hpp>
#include <objectaudio/locate/calibrate/delay_prior.hpp>

namespace oa {
namespace {

struct DelayTuning {
  /// A channel's own delay: none, as through one converter; another converter or a desk's processing; or a radio link,
  /// which is more often late than early. The shares are learnt, and these count as so many channels.
  std::array<Normal, 3> own_s = {{{0.6, 0.00002}, {0.25, 0.0006}, {0.15, 0.005, 0.004}}};
  double shares_weight = 6;
  /// The share of rigs whose channels are on two recorders that are out of step, and by about how much.
  double skew_chance = 0.1;
  double skew_s = 0.01;
  double no_skew_s = 1e-6;
  /// A small array cannot tell a delay that is longer than this share of its span from another sound.
  double longest_per_span = 0.08;
};
constexpr DelayTuning delays;

}  // namespace

DelayPrior::DelayPrior(std::vector<size_t> indices, const ArrayModel& plan)
    : indices_(std::move(indices)),
      own_mixture_(delays.own_s),
      information_(square(indices_.size())),
      gradient_(indices_.size()),
      curvature_(information_.size()),
      scratch_(information_.size()) {
  const double metres_per_s =
      std::min(plan.air.speed_m_s, delays.longest_per_span * std::max(plan.span_m, 1.0) / delays.skew_s);
  for (Normal& part : own_mixture_) {
    part = {part.share, metres_per_s * part.deviation, metres_per_s * part.mean};
  }
  const double chance = delays.skew_chance / static_cast<double>(std::max<size_t>(indices_.size(), 1));
  skew_mixture_ = {{{1 - chance, metres_per_s * delays.no_skew_s}, {chance, metres_per_s * delays.skew_s}}};
  // Matching the second moment of so rare a part would make every first arrival vague, so it starts at half.
  own_variances_.assign(indices_.size(), second_moment_of(own_mixture_) / 2);
  skew_variances_.assign(indices_.size(), second_moment_of(skew_mixture_));
  invert_covariance();
}

void DelayPrior::invert_covariance() {
  const size_t count = indices_.size();
  std::ranges::fill(information_, 0.0);
  double shared = 0;
  for (size_t column = 0; column < count; ++column) {
    shared += column > 0 ? skew_variances_[column] : 0;
    for (size_t row = column; row < count; ++row) {
      information_[row * count + column] = shared + (row == column ? own_variances_[row] : 0);
    }
  }
  invert_symmetric(information_, count, scratch_);
}

void DelayPrior::add_information(std::span<double> matrix, size_t size) const {
  for (size_t row = 0; row < indices_.size(); ++row) {
    for (size_t column = 0; column <= row; ++column) {
      matrix[indices_[row] * size + indices_[column]] += information_[row * indices_.size() + column];
    }
  }
}

Cavity DelayPrior::cavity_of(size_t first, size_t end, double variance) const {
  double precision = 0;
  double pull = 0;
  for (size_t row = first; row < end; ++row) {
    pull += gradient_[row];
    const auto cells = std::span(curvature_).subspan(row * indices_.size() + first, end - first);
    precision += std::reduce(cells.begin(), cells.end());
  }
  // The evidence has this cause's own variance in it.
  const double without = std::max(1 - variance * precision, 1e-9);
  return {std::max(precision, 0.0) / without, pull / without};
}

void DelayPrior::update(const ArrayParameters& parameters) {
  // With L the prior's information and P the posterior's covariance, the gradient is L x and the curvature L - L P L.
  const size_t count = indices_.size();
  const auto times_information = [&](size_t row, const auto& other) {
    double sum = 0;
    for (size_t inner = 0; inner < count; ++inner) {
      sum += information_[row * count + inner] * other(inner);
    }
    return sum;
  };
  for (size_t row = 0; row < count; ++row) {
    gradient_[row] = times_information(row, [&](size_t inner) { return parameters.values()[indices_[inner]]; });
    for (size_t column = 0; column < count; ++column) {
      scratch_[row * count + column] = times_information(
          row, [&](size_t inner) { return parameters.covariance(indices_[column], indices_[inner]); });
    }
  }
  for (size_t row = 0; row < count; ++row) {
    for (size_t column = 0; column < count; ++column) {
      const double explained = times_information(column, [&](size_t inner) { return scratch_[row * count + inner]; });
      curvature_[row * count + column] = information_[row * count + column] - explained;
    }
  }

  std::array<double, 3> counts{};
  std::ranges::transform(delays.own_s, counts.begin(),
                         [](const Normal& part) { return delays.shares_weight * part.share; });
  for (size_t channel = 0; channel < count; ++channel) {
    const std::array own = {cavity_of(channel, channel + 1, own_variances_[channel])};
    std::ranges::transform(counts, match_moments(own_mixture_, own, {&own_variances_[channel], 1}), counts.begin(),
                           std::plus{});
    if (channel > 0) {
      const std::array skew = {cavity_of(channel, count, skew_variances_[channel])};
      match_moments(skew_mixture_, skew, {&skew_variances_[channel], 1});
    }
  }
  for (size_t part = 0; part < counts.size(); ++part) {
    own_mixture_[part].share = counts[part] / (delays.shares_weight + static_cast<double>(count));
  }
  invert_covariance();
}

}  // namespace oa
