#include <Eigen/Cholesky>
#include <Eigen/LU>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/locate/solve/multilateration.hpp>

namespace oa {
namespace {

using Vector = Eigen::Matrix<double, SourceEstimate::unknowns, 1>;
using Matrix = Eigen::Matrix<double, SourceEstimate::unknowns, SourceEstimate::unknowns>;

constexpr double student_freedom = 4;

/// How the time of arrival, as a distance, moves with each unknown.
Vector slopes(const SourceEstimate& fit, Vec3 microphone_m) {
  const Vec3 path = microphone_m - fit.place_m;
  const double distance_m = std::max(length(path), 1e-3);
  const Vec3 way = path * (1 / distance_m);
  const double travel_s = distance_m / fit.air.speed_m_s;
  return (Vector() << -way.x, -way.y, -way.z, 1, -travel_s, -travel_s * way.x, -travel_s * way.y).finished();
}

Matrix prior_information(const ArrayModel& array, const Height& height) {
  Matrix information = Matrix::Zero();
  // So little that it matters only where the timings leave a direction open.
  information(0, 0) = information(1, 1) = 1 / (square(array.area.length_m()) + square(array.area.width_m()));
  information(2, 2) = 1 / square(height.deviation_m);
  information.bottomRightCorner<3, 3>() = Eigen::Map<const Eigen::Matrix3d>(array.air.covariance.data()).inverse();
  return information;
}

Vector prior_offset(const ArrayModel& array, const Height& height, const SourceEstimate& fit) {
  const Vec3 wind = array.air.wind_m_s - fit.air.wind_m_s;
  return (Vector() << 0, 0, height.expected_m - fit.place_m.z, 0, array.air.speed_m_s - fit.air.speed_m_s, wind.x,
          wind.y)
      .finished();
}

void move(SourceEstimate& fit, const Vector& step) {
  constexpr double largest_change_m_s = 10;
  const Eigen::Vector3d air = step.tail<3>().cwiseMax(-largest_change_m_s).cwiseMin(largest_change_m_s);
  fit.place_m = fit.place_m + Vec3{step(0), step(1), step(2)};
  fit.time_s += step(3) / fit.air.speed_m_s;
  fit.air.speed_m_s += air(0);
  fit.air.wind_m_s = fit.air.wind_m_s + Vec3{air(1), air(2), 0};
}

}  // namespace

double SourceEstimate::arrival_variance_s2(const ArrayModel& array, int channel) const {
  const Vector slope = slopes(*this, array.place(channel));
  return slope.dot(Eigen::Map<const Matrix>(covariance.data()) * slope) / square(air.speed_m_s);
}

double SourceEstimate::error_m() const {
  const Eigen::Map<const Matrix> full(covariance.data());
  const double mean = (full(0, 0) + full(1, 1)) / 2;
  const double spread = std::hypot((full(0, 0) - full(1, 1)) / 2, full(0, 1));
  const double flatness = std::sqrt(std::max(mean - spread, 0.0) / (mean + spread));
  // From 1.96 standard deviations for a line to 2.45 for a circle. Residuals that are too large widen it.
  const double misfit = std::max(1.0, (chi_squared + 2) / (redundancy + 2));
  return (1.96 + 0.49 * std::pow(flatness, 3)) * std::sqrt((mean + spread) * misfit);
}

void SourceEstimate::lean_towards(const Hint& hint) {
  Eigen::Map<Matrix> full(covariance.data());
  const Eigen::Vector2d miss{hint.place_m.x - place_m.x, hint.place_m.y - place_m.y};
  const Eigen::Matrix2d weight =
      (full.topLeftCorner<2, 2>() + square(hint.deviation_m()) * Eigen::Matrix2d::Identity()).inverse();
  if (miss.dot(weight * miss) < 9) {
    const Eigen::Matrix<double, unknowns, 2> gain = full.leftCols<2>() * weight;
    move(*this, gain * miss);
    full -= (gain * full.topRows<2>()).eval();
  }
}

double residual_density(double residual, double deviation) {
  const double base = 1 + square(residual / deviation) / student_freedom;
  return 0.375 / (deviation * square(base) * std::sqrt(base));
}

void multilaterate(const ArrayModel& array, std::span<const TimeOfArrival> timings, const Height& height,
                   SourceEstimate& fit) {
  constexpr int most_steps = 8;
  const Matrix prior = prior_information(array, height);
  Eigen::LLT<Matrix> factors;
  for (int round = 0; round < most_steps; ++round) {
    Matrix information = prior;
    Vector pull = prior * prior_offset(array, height, fit);
    fit.chi_squared = 0;
    for (const TimeOfArrival& timing : timings) {
      const Vec3 microphone = array.place(timing.channel);
      const double variance_m2 =
          square(fit.air.speed_m_s) *
          (square(timing.deviation_s) + square(array.path_deviation_s(distance(fit.place_m, microphone))));
      const double residual_m = (timing.time_s - fit.arrival_s(array, timing.channel)) * fit.air.speed_m_s;
      const double misfit = square(residual_m) / variance_m2;
      // The first step trusts all alike, since the place that it starts from fits three of them exactly.
      const double trust = round == 0 ? 1 : student_freedom / (student_freedom + misfit);
      const Vector slope = slopes(fit, microphone);
      information.noalias() += trust / variance_m2 * slope * slope.transpose();
      pull += trust / variance_m2 * residual_m * slope;
      fit.chi_squared += trust * misfit * (1 + 1 / student_freedom);
    }
    const Vector step = factors.compute(information).solve(pull);
    move(fit, step);
    if (round > 0 && step.dot(pull) < 0.01) {
      break;
    }
  }

  Eigen::Map<Matrix> covariance(fit.covariance.data());
  covariance = factors.solve(Matrix::Identity());
  Eigen::Map<Eigen::Matrix3d>(fit.air.covariance.data()) = covariance.bottomRightCorner<3, 3>();
  fit.redundancy =
      std::max(static_cast<double>(timings.size()) - SourceEstimate::unknowns + (covariance * prior).trace(), 0.0);

  // Laplace's approximation, with a flat prior over the area and over time in seconds.
  const Vector offset = prior_offset(array, height, fit);
  const double prior_determinant = prior(2, 2) * prior.bottomRightCorner<3, 3>().determinant();
  fit.log_occam_factor =
      -0.5 * offset.dot(prior * offset) +
      std::log(std::sqrt(prior_determinant * std::pow(2 * pi, 3)) / factors.matrixLLT().diagonal().prod() /
               (array.area.length_m() * array.area.width_m() * fit.air.speed_m_s));
}

int solve_three(const ArrayModel& array, const std::array<TimeOfArrival, 3>& timings, double height_m,
                std::array<Vec3, 2>& places) {
  // With the first microphone as the origin, each other one gives a plane in x, y and the range r to the first.
  // Their line of intersection meets the cone x² + y² + z² = r² at most twice.
  const Vec3 origin = array.place(timings[0].channel);
  const double z = height_m - origin.z;
  std::array<Eigen::Vector3d, 2> normals;
  Eigen::Vector2d offsets;
  for (int index = 0; index < 2; ++index) {
    const Vec3 other = array.place(timings[index + 1].channel) - origin;
    const double farther_m = (timings[index + 1].time_s - timings[0].time_s) * array.air.speed_m_s;
    normals[index] = {other.x, other.y, farther_m};
    offsets(index) = (dot(other, other) - square(farther_m)) / 2 - other.z * z;
  }
  const auto cross = [](const Eigen::Vector3d& a, const Eigen::Vector3d& b) {
    return Eigen::Vector3d{a.y() * b.z() - a.z() * b.y(), a.z() * b.x() - a.x() * b.z(), a.x() * b.y() - a.y() * b.x()};
  };
  const Eigen::Vector3d along = cross(normals[0], normals[1]);
  const Eigen::Vector3d point = cross(offsets(0) * normals[1] - offsets(1) * normals[0], along) / along.squaredNorm();
  const auto cone = [](const Eigen::Vector3d& a, const Eigen::Vector3d& b) {
    return a.head<2>().dot(b.head<2>()) - a.z() * b.z();
  };
  const double half_slope = cone(point, along);
  // Noise can make the line miss the cone, most of all in line with two microphones. The nearest point will do.
  const double root = std::sqrt(std::max(square(half_slope) - cone(along, along) * (cone(point, point) + z * z), 0.0));
  int count = 0;
  for (const double sign : {1.0, -1.0}) {
    const Eigen::Vector3d found = point + along * ((sign * root - half_slope) / cone(along, along));
    const double nearest_m = found.z() + std::min({0.0, normals[0].z(), normals[1].z()});
    if (found.allFinite() && nearest_m > -1 && (sign > 0 || root > 0)) {
      places[count++] = {origin.x + found.x(), origin.y + found.y(), height_m};
    }
  }
  return count;
}

}  // namespace oa
