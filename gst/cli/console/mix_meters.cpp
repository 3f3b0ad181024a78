#include "cli/console/mix_meters.hpp"

#include <objectaudio/dsp/units.hpp>

#include "base/gobject/fields.hpp"

namespace oa::cli {
namespace {

std::vector<double> rounded_to(std::vector<double> numbers, double steps_per_unit) {
  for (double& number : numbers) {
    number = std::round(number * steps_per_unit) / steps_per_unit;
  }
  return numbers;
}

}  // namespace

void MixMeters::silence_peaks() {
  last_mix_["peaks"] = std::vector(has_audio_ ? gains_.size() : 0, db_from_gain(0));
  last_mix_["peak"] = db_from_gain(0);
}

bool MixMeters::read(const GstStructure* report, int microphones) {
  // Rounding keeps the messages short: gains go to four decimals, and peaks to half a decibel.
  constexpr double gain_steps_per_unit = 1e4;
  constexpr double peak_steps_per_db = 2;
  std::vector<double> gains = gst::numbers_in(report, "gains");
  if (std::ssize(gains) != microphones) {
    return false;
  }
  gains_ = std::move(gains);
  last_mix_ = {{"x", gst::number_in(report, "x")},
               {"y", gst::number_in(report, "y")},
               {"gains", rounded_to(gains_, gain_steps_per_unit)},
               {"driven", gst::numbers_in(report, "driven")},
               {"peaks", rounded_to(gst::numbers_in(report, "peaks"), peak_steps_per_db)},
               {"peak", std::round(gst::number_in(report, "peak"))}};
  if (gst_structure_has_field(report, "peak") == FALSE) {
    silence_peaks();
  }
  awaiting_report_.restart();
  return true;
}

bool MixMeters::stand_in() {
  if (is_reporting() || last_mix_.is_null() || !standing_in_.is_due()) {
    return false;
  }
  silence_peaks();
  return true;
}

void MixMeters::reorder(const MicrophoneOrigins& match) {
  last_mix_ = nullptr;
  gains_ = gains_.empty() ? gains_ : carried_over(gains_, match, std::vector<double>(match.size()));
}

}  // namespace oa::cli
