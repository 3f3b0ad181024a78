#pragma once

#include <optional>
#include <vector>

#include <objectaudio/locate/calibrate/marks.hpp>

namespace oa {

/// What the sounds have shown of one microphone. Each deviation is a standard deviation.
struct SurveyedMicrophone {
  /// Whether it heard enough sounds, from enough directions. If not, the rest is as the rig has it.
  bool known = false;
  int sounds = 0;
  Vec3 place_m;
  double place_deviation_m = 0;  ///< Along a horizontal line, on the pitch: it includes the array's registration.
  double delay_s = 0;
  double delay_deviation_s = 0;
  double gain_db = 0;
  std::optional<double> moved_at_s;  ///< The last time that it was moved. Its place is the one since then.
};

/// What self-calibration has learnt so far.
struct Survey {
  int64_t sounds = 0;
  Air air;
  Scatter scatter;
  /// The standard deviation of the rig's own positions.
  double plan_deviation_m = 0;
  /// That of the known microphones' places within the array, and that of where the array as a whole puts a sound.
  double shape_deviation_m = 0;
  double registration_m = 0;
  std::vector<SurveyedMicrophone> microphones;
  std::vector<MarkOutcome> marks;
};

/// The rig with what was learnt, rounded to what that is worth. With no microphone known, it is the rig itself.
Rig surveyed_rig(const Rig& plan, const Survey& survey);

}  // namespace oa
