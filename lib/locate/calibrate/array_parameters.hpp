#pragma once

#include <array>
#include <optional>
#include <vector>

#include <objectaudio/locate/solve/multilateration.hpp>

namespace oa {

/// The unknowns of self-calibration as one vector, with its covariance. Each is a departure from the rig: first those
/// of the air and of the array as a whole, then four for each microphone.
class ArrayParameters {
 public:
  /// The cost of a solution grows with the cube of this. Any further microphones stay as the rig has them.
  static constexpr size_t max_microphones = 128;

  /// Speeds are in metres a second. The array's turn is in metres along a circle of its own mean radius.
  enum Shared : uint8_t { speed, wind_x, wind_y, shift_x, shift_y, turn, shared_count };
  /// A delay is in metres of path.
  enum Own : uint8_t { own_x, own_y, own_z, own_delay, own_count };

  /// How one arrival, as a distance, moves with the unknowns that it depends on: a row of the Jacobian.
  struct Slopes {
    std::array<double, shared_count> shared{};
    std::array<double, own_count> own{};
    std::optional<size_t> first_own;
  };

  explicit ArrayParameters(const ArrayModel& plan);

  static bool is_delay(size_t index) {
    return index >= shared_count && (index - shared_count) % own_count == own_delay;
  }

  size_t size() const { return values_.size(); }
  /// Where a microphone's own unknowns start, if it has any. Capsules at one place share theirs.
  std::optional<size_t> first_of(int channel) const { return origins_[channel].first; }

  std::span<double> values() { return values_; }
  std::span<const double> values() const { return values_; }
  /// In row-major order.
  std::span<double> covariance() { return covariance_; }
  double covariance(size_t row, size_t column) const { return covariance_[row * size() + column]; }
  /// Of the errors that the unknowns' uncertainty causes in two arrivals.
  double covariance(const Slopes& one, const Slopes& other) const;

  Slopes slopes(const ArrayModel& array, int channel, const SourceEstimate& source) const;
  /// The variance of a microphone's place on the pitch, in the mean of x and y.
  double place_variance_m2(int channel) const;

  /// The variance of the microphones' places along any horizontal line, less what moves or turns them all as one body.
  double shape_variance_m2(std::span<const int> channels) const;

  /// Sets the model's places, delays and mean air.
  void apply(ArrayModel& array) const;
  /// Makes a microphone's present place and delay the ones that its unknowns depart from.
  void rebase(int channel);

 private:
  struct Origin {
    Vec3 place_m;
    double delay_s = 0;
    std::optional<size_t> first;
  };

  Slopes slopes_along(int channel, Vec3 way) const;

  std::vector<Origin> origins_;
  double planned_speed_m_s_;
  Vec3 centre_m_;
  double radius_m_ = 1;
  std::vector<double> values_;
  std::vector<double> covariance_;
};

}  // namespace oa
