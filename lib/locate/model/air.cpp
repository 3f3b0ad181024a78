#include <Eigen/LU>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/locate/model/air.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {
namespace {

using Information = Eigen::Matrix<double, 3, 4>;

/// Five degrees, and a gentle breeze.
constexpr std::array first_deviations_m_s = {3.0, 1.5, 1.5};
constexpr int independent_sounds = 4;
/// About a minute of play, so that it follows the weather.
constexpr int remembered_sounds = 30;

Information information_of(const Air& air) {
  const Eigen::Matrix3d inverse = Eigen::Map<const Eigen::Matrix3d>(air.covariance.data()).inverse();
  return (Information() << inverse, inverse * Eigen::Vector3d(air.speed_m_s, air.wind_m_s.x, air.wind_m_s.y))
      .finished();
}

}  // namespace

Air Air::at_temperature(double temperature_c) {
  Air air;
  air.speed_m_s = speed_of_sound_m_s(temperature_c);
  for (size_t index = 0; index < first_deviations_m_s.size(); ++index) {
    air.covariance[4 * index] = square(first_deviations_m_s[index]);
  }
  return air;
}

Air AirLearner::learn(const Air& before, const Air& fitted) {
  sounds_ = std::min(sounds_ + 1, remembered_sounds);
  Eigen::Map<Information> evidence(evidence_.data());
  evidence += (information_of(fitted) - information_of(before) - evidence) / sounds_;
  const Information all = information_of(first_) + std::min(sounds_, independent_sounds) * evidence;
  Air air;
  Eigen::Map<Eigen::Matrix3d> covariance(air.covariance.data());
  covariance = all.leftCols<3>().inverse();
  const Eigen::Vector3d mean = covariance * all.col(3);
  air.speed_m_s = mean(0);
  air.wind_m_s = {mean(1), mean(2), 0};
  // Nothing outside is weather, and the locator's buffers are sized for no more.
  const bool plausible =
      std::abs(air.speed_m_s - first_.speed_m_s) < 0.07 * first_.speed_m_s && length(air.wind_m_s) < 15;
  return plausible ? air : before;
}

void AirLearner::reweigh(double factor) { Eigen::Map<Information>(evidence_.data()) *= factor; }

}  // namespace oa
