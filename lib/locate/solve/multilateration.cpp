#include <Eigen/Geometry>
#include <Eigen/LU>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/locate/solve/source_equations.hpp>

namespace oa {
namespace {

struct FitTuning {
  int max_steps = 8;
  /// The first step from a rough guess divides residuals by this before weighting them (graduated non-convexity).
  double rough_widening = 6;
  /// The fit has converged when a step lowers chi-squared by less than this.
  double min_improvement = 0.01;
  /// The radius that holds 95 % of a normal distribution along a line, in standard deviations.
  double line_radius_95 = 1.96;
  /// The error radius grows if a fit's residuals are larger than expected. In that estimate, the expected variance
  /// counts as this many residuals.
  double prior_residuals = 2;
  /// A hint is ignored if its Mahalanobis distance from the fit exceeds this.
  double hint_gate = 3;
  /// A closed-form solution is accepted if its range to the nearest microphone is negative by up to this, due to noise.
  double range_slack_m = 1;
};
constexpr FitTuning fitting;

}  // namespace

double SourceEstimate::arrival_variance_s2(const ArrayModel& array, int channel) const {
  const SourceVector jacobian = arrival_jacobian(*this, array.place(channel));
  return jacobian.dot(Eigen::Map<const SourceMatrix>(covariance.data()) * jacobian) / square(air.speed_m_s);
}

double SourceEstimate::error_m() const {
  const Eigen::Map<const SourceMatrix> full(covariance.data());
  const double mean = (full(0, 0) + full(1, 1)) / 2;
  const double spread = std::hypot((full(0, 0) - full(1, 1)) / 2, full(0, 1));
  const double axis_ratio = std::sqrt(std::max(mean - spread, 0.0) / (mean + spread));
  // Interpolating by the cube of the error ellipse's axis ratio gives its 95 % radius to within 1 %.
  const double radius = std::lerp(fitting.line_radius_95, radius_95, axis_ratio * square(axis_ratio));
  const double misfit = (chi_squared + fitting.prior_residuals) / (redundancy + fitting.prior_residuals);
  return radius * std::sqrt((mean + spread) * std::max(misfit, 1.0));
}

void SourceEstimate::update_with_hint(const Hint& hint) {
  Eigen::Map<SourceMatrix> full(covariance.data());
  const Eigen::Vector2d miss{hint.place_m.x - place_m.x, hint.place_m.y - place_m.y};
  const Eigen::Matrix2d weight =
      (full.topLeftCorner<2, 2>() + square(hint.deviation_m()) * Eigen::Matrix2d::Identity()).inverse();
  if (miss.dot(weight * miss) < square(fitting.hint_gate)) {
    const Eigen::Matrix<double, unknowns, 2> gain = full.leftCols<2>() * weight;
    apply_step(*this, gain * miss);
    full -= (gain * full.topRows<2>()).eval();
  }
}

void multilaterate(const ArrayModel& array, std::span<const TimeOfArrival> arrivals, const SourcePrior& prior,
                   FirstGuess guess, SourceEstimate& fit) {
  const SourceMatrix prior_weights = prior_information(array, prior);
  SourceMatrix covariance;
  double log_information = 0;
  double weights = 0;
  for (int round = 0; round < fitting.max_steps; ++round) {
    const bool first_of_rough = round == 0 && guess == FirstGuess::rough;
    SourceMatrix information = prior_weights;
    SourceVector information_vector = prior_weights * prior_offset(array, prior, fit);
    fit.chi_squared = weights = 0;
    for (const TimeOfArrival& arrival : arrivals) {
      const TimingError error = array.timing_error(arrival.channel, fit.place_m, arrival.deviation_s);
      const double residual_s = arrival.time_s - fit.arrival_s(array, arrival.channel);
      const double judged_s = first_of_rough ? residual_s / fitting.rough_widening : residual_s;
      const double weight = error.weight(judged_s);
      const double precision = weight / square(fit.air.speed_m_s * error.deviation_s);
      const SourceVector jacobian = arrival_jacobian(fit, array.place(arrival.channel));
      information.noalias() += precision * jacobian * jacobian.transpose();
      information_vector += precision * residual_s * fit.air.speed_m_s * jacobian;
      fit.chi_squared += weight * square(residual_s / error.deviation_s) * (1 + 1 / student_freedom);
      weights += error.direct_probability(judged_s);
    }
    covariance = information;
    log_information = invert(covariance);
    const SourceVector step = covariance * information_vector;
    apply_step(fit, step);
    if (!first_of_rough && step.dot(information_vector) < fitting.min_improvement) {
      break;
    }
  }

  Eigen::Map<SourceMatrix>(fit.covariance.data()) = covariance;
  fit.redundancy = std::max(weights - SourceEstimate::unknowns + covariance.cwiseProduct(prior_weights).sum(), 0.0);

  // The Occam factor by Laplace's approximation, with a uniform prior over the area and over time in seconds.
  const SourceVector offset = prior_offset(array, prior, fit);
  const double prior_determinant = prior_weights(2, 2) * prior_weights.bottomRightCorner<3, 3>().determinant();
  fit.log_occam_factor = -0.5 * (offset.dot(prior_weights * offset) + log_information) +
                         std::log(std::sqrt(prior_determinant * std::pow(2 * pi, 3)) /
                                  (array.area.length_m() * array.area.width_m() * fit.air.speed_m_s));
}

int solve_three_arrivals(const ArrayModel& array, const std::array<TimeOfArrival, 3>& arrivals, double height_m,
                         std::array<Vec3, 2>& places) {
  // With the first microphone as the origin, each of the other two gives a plane in x, y and the range r to the first.
  // The planes' line of intersection meets the cone x² + y² + z² = r² at most twice.
  const auto at_capsule_s = [&](int index) { return arrivals[index].time_s - array.delay_s(arrivals[index].channel); };
  const Vec3 origin = array.place(arrivals[0].channel);
  const double z = height_m - origin.z;
  std::array<Eigen::Vector3d, 2> normals;
  Eigen::Vector2d offsets;
  for (int index = 0; index < 2; ++index) {
    const Vec3 other = array.place(arrivals[index + 1].channel) - origin;
    // To first order, the wind brings a sound sooner to a microphone that stands downwind, wherever the source is.
    const double farther_m = (at_capsule_s(index + 1) - at_capsule_s(0)) * array.air.speed_m_s +
                             dot(array.air.wind_m_s, other) / array.air.speed_m_s;
    normals[index] = {other.x, other.y, farther_m};
    offsets(index) = (dot(other, other) - square(farther_m)) / 2 - other.z * z;
  }
  const Eigen::Vector3d along = normals[0].cross(normals[1]);
  const Eigen::Vector3d point = (offsets(0) * normals[1] - offsets(1) * normals[0]).cross(along) / along.squaredNorm();
  const auto cone = [](const Eigen::Vector3d& a, const Eigen::Vector3d& b) {
    return a.head<2>().dot(b.head<2>()) - a.z() * b.z();
  };
  const double half_slope = cone(point, along);
  // Noise can make the line miss the cone, above all for a source in line with two microphones. Clamping the
  // discriminant to zero then gives the point of closest approach.
  const double root = std::sqrt(std::max(square(half_slope) - cone(along, along) * (cone(point, point) + z * z), 0.0));
  int count = 0;
  for (const double sign : {1.0, -1.0}) {
    const Eigen::Vector3d found = point + along * ((sign * root - half_slope) / cone(along, along));
    const double nearest_m = found.z() + std::min({0.0, normals[0].z(), normals[1].z()});
    if (found.allFinite() && nearest_m > -fitting.range_slack_m && (sign > 0 || root > 0)) {
      places[count++] = {origin.x + found.x(), origin.y + found.y(), height_m};
    }
  }
  return count;
}

}  // namespace oa
