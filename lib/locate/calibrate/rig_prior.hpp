#pragma once

#include <vector>

#include <objectaudio/locate/calibrate/delay_prior.hpp>

namespace oa {

/// How far each of the `ArrayParameters` is expected to depart from the rig.
///
/// A rig may be good to centimetres or to a metre, with one microphone far out, so the prior is hierarchical. The
/// survey's standard deviation is learnt by MacKay's evidence update, and each unknown has a mixture round that.
class RigPrior {
 public:
  RigPrior(const Rig& rig, const ArrayModel& plan, const ArrayParameters& parameters);

  /// Adds the inverse of the prior's covariance to the lower triangle of the parameters' row-major matrix.
  void add_information(std::span<double> matrix) const;
  /// The diagonal of that.
  double information(size_t index) const;
  /// The standard deviation of the rig's positions, as given or learnt.
  double survey_m() const { return survey_m_; }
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
  void update_shared(const ArrayParameters& parameters);

  std::vector<Entry> entries_;
  DelayPrior delays_;
  std::vector<double> variances_;  ///< Those of the delays are not used.
  double first_survey_m_;
  double survey_m_;
  double registration_m_;
  double height_factor_;  ///< The standard deviation of a height, over that of x or y.
  bool marked_ = false;
};

}  // namespace oa
