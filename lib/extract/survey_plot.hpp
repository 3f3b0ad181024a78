#pragma once

#include <span>
#include <string>

#include <objectaudio/locate/calibrate/survey.hpp>

namespace oa {

/// An SVG picture of a survey from above: how far each microphone is from the plan and how well that is known, both
/// magnified, with the channels' delays, the marks, and the places of the sounds.
std::string plot_survey(const Rig& plan, const Survey& survey, std::span<const Vec3> sounds_m);

}  // namespace oa
