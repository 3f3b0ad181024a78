// The meters and faders of an assisted mix as the pages show them, from the reports that poimix posts.

#pragma once

#include <gst/gst.h>

#include "cli/console/interval.hpp"
#include "cli/console/page_json.hpp"
#include "cli/console/state/microphone_match.hpp"

namespace oa::cli {

class MixMeters {
 public:
  MixMeters(bool has_audio, double report_interval_s) : has_audio_(has_audio), standing_in_(report_interval_s) {}

  /// Reads a `poimix` message. Returns false, and ignores it, if it is of a rig with another number of microphones.
  /// Such reports last until that rig's audio has drained.
  bool read(const GstStructure* report, int microphones);
  /// A page's meters fall with each report, so the reports must go on while the audio is stalled. Returns true if one
  /// is due, and then `message` has silent meters.
  bool stand_in();
  /// Follows the microphones to their channels in a new rig.
  void reorder(const MicrophoneOrigins& match);

  PageJson message() const { return {{"mix", last_mix_}}; }
  /// The faders in the last report.
  const std::vector<double>& gains() const { return gains_; }
  bool is_reporting() const { return !awaiting_report_.is_over(); }

 private:
  void silence_peaks();

  bool has_audio_;
  PageJson last_mix_;
  std::vector<double> gains_;
  Interval awaiting_report_{0.25};
  Interval standing_in_;
};

}  // namespace oa::cli
