#pragma once

#include <vector>

#include <objectaudio/locate/calibrate/array_parameters.hpp>

namespace oa {

/// How far each of the `ArrayParameters` is expected to depart from the rig, as a variance.
///
/// A rig may be good to centimetres or to a metre, and most channels have no delay while a few have a long one. So the
/// prior is hierarchical. The survey's standard deviation is learnt by MacKay's evidence update. Each unknown has a
/// mixture of normal distributions, which expectation propagation turns into the one variance that suits it.
class RigPrior {
 public:
  RigPrior(const Rig& rig, const ArrayModel& plan, const ArrayParameters& parameters);

  std::span<const double> variances() const { return variances_; }
  /// The standard deviation of the rig's positions, as given or learnt.
  double survey_m() const { return survey_m_; }
  /// What that is taken to be before any sound is heard, unless the rig gives it.
  double first_survey_m() const { return first_survey_m_; }
  /// The standard deviation of a move by a knock, or of a gross error in the rig.
  double move_m() const;

  /// One step, from the solution that the present variances gave.
  void update(const ArrayParameters& parameters);
  /// The microphone whose unknowns start here has been moved, so the rig's survey no longer speaks for it.
  void release(size_t first);
  /// With marks, the array as a whole may turn out to stand elsewhere than the rig says.
  void allow_misregistration(bool allowed) { marked_ = allowed; }

 private:
  struct Entry {
    size_t first = 0;
    std::optional<double> survey_m;  ///< Where it is not learnt.
  };

  void update_places(const ArrayParameters& parameters);
  void update_delays(const ArrayParameters& parameters);
  void update_shared(const ArrayParameters& parameters);

  std::vector<Entry> entries_;
  std::vector<double> variances_;
  double speed_m_s_;
  double first_survey_m_;
  double survey_m_;
  double registration_m_;
  double height_factor_;  ///< The standard deviation of a height, over that of x or y.
  double longest_delay_m_;
  std::array<double, 3> delay_shares_;
  bool marked_ = false;
};

}  // namespace oa
