#pragma once

#include <objectaudio/detect/analysis_audio.hpp>
#include <objectaudio/detect/candidate.hpp>
#include <objectaudio/locate/model/array_model.hpp>

namespace oa {

/// Whether a candidate clearly reached its microphone's second capsule first, and so came from the stands.
/// False if there is no such capsule, or if the two do not tell.
bool came_from_behind(const ArrayModel& array, const AnalysisAudio& audio, const Candidate& candidate);

}  // namespace oa
