#include <algorithm>

#include <Eigen/Core>

#include <objectaudio/locate/calibrate/movement_detector.hpp>
#include <objectaudio/locate/model/timing_error.hpp>

namespace oa {
namespace {

struct MovementTuning {
  /// The gate, in standard deviations of a move.
  double gate_deviations = 3;
  /// The share of arrivals in the gate that are some other sound, or an echo.
  double stray_chance = 0.1;
  /// A change of delay is rarer than a move, and gets this share of a move's standard deviation.
  double delay_share = 0.5;
  /// The natural logarithm of the Bayes factor that shows a move. Chance would reach it about once in 20,000 arrivals.
  double convincing_log_odds = 10;
};
constexpr MovementTuning movement;

}  // namespace

double MovementDetector::gate_m() const { return movement.gate_deviations * move_m_; }

std::optional<MovementDetector::Move> MovementDetector::add(const Residual& residual) {
  std::shift_right(latest_.begin(), latest_.end(), 1);
  latest_.front() = residual;
  count_ = std::min(count_ + 1, latest_.size());

  // A Kalman filter runs back in time over the shift in x, y and delay, and passes over what does not fit it.
  const double stray_density = movement.stray_chance / (2 * gate_m());
  Eigen::Vector3d shift = Eigen::Vector3d::Zero();
  Eigen::Matrix3d covariance = Eigen::Vector3d(1, 1, square(movement.delay_share)).asDiagonal() * square(move_m_);
  double log_odds = 0;
  double best_log_odds = movement.convincing_log_odds;
  std::optional<Move> move;
  for (const auto& [time_s, way, late_m, deviation_m] : std::span(latest_).first(count_)) {
    const Eigen::Vector3d slopes(way.x, way.y, 1);
    const Eigen::Vector3d gain = covariance * slopes;
    const double variance = slopes.dot(gain) + square(deviation_m);
    const double innovation = late_m - slopes.dot(shift);
    const double if_moved = student_density(innovation, std::sqrt(variance));
    log_odds += std::log((if_moved + stray_density) / (student_density(late_m, deviation_m) + stray_density));
    if (if_moved > stray_density) {
      shift += gain * innovation / variance;
      covariance -= gain * gain.transpose() / variance;
    }
    if (log_odds > best_log_odds) {
      best_log_odds = log_odds;
      move = {time_s, {shift.x(), shift.y(), 0}};
    }
  }
  count_ = move ? 0 : count_;
  return move;
}

}  // namespace oa
