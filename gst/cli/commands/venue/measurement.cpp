#include "cli/commands/venue/measurement.hpp"

#include <utility>

#include <fmt/format.h>

#include <objectaudio/acoustics/room_analyser.hpp>
#include <objectaudio/dsp/pcm/pcm.hpp>
#include <objectaudio/dsp/simd/mixing.hpp>
#include <objectaudio/dsp/units.hpp>

#include "cli/support/audio_tap.hpp"
#include "cli/support/interruption.hpp"
#include "cli/support/pipeline.hpp"

namespace oa::cli {
namespace {

void decode(const std::string& path, const AudioTap::Action& action) try {
  Pipeline pipeline(path);
  pipeline.add_decoder(path);
  const AudioTap tap(pipeline.add("fakesink"), action);
  pipeline.run("Listening");
} catch (const Interrupted&) {
  throw;
} catch (const Error& error) {
  const std::string text = error.what();
  throw Error(text.find(path) != std::string::npos
                  ? text
                  : fmt::format("{}: {}{} Check that it is audio, and that its decoder is installed.", path, text,
                                text.ends_with('.') ? "" : "."));
}

/// Measures an impulse response. A stereo response gives three profiles (left, right and their sum), because a
/// recording that is matched later may have come through any of them.
std::vector<RoomProfile> profiles_of_response(const std::string& path) {
  constexpr double max_duration_s = 60;
  AudioFifo response;
  int rate_hz = 0;
  decode(path, [&](const gst::RawFormat& format, MutableAudioView audio) {
    if (std::exchange(rate_hz, format.rate_hz) == 0) {
      response.reset(audio.channels == 2 ? 2 : 1, 0);
    }
    if (response.end() > to_samples(max_duration_s, rate_hz) || audio.channels < response.channels()) {
      throw FormatError(
          fmt::format("{} is over {} s long, or changes, so it is no impulse response. Leave out --impulse-response.",
                      path, max_duration_s));
    }
    silence_invalid_samples(audio);
    response.append(audio.select(0, response.channels()));
  });
  if (response.end() == 0) {
    return {RoomProfile{}};
  }
  const MutableAudioView all = response.view(0, static_cast<int>(response.end()));
  std::vector<RoomProfile> profiles = {measure_impulse_response(all[0], rate_hz)};
  if (all.channels == 2) {
    profiles.push_back(measure_impulse_response(all[1], rate_hz));
    add_scaled(all[1], 1, all[0]);
    profiles.push_back(measure_impulse_response(all[0], rate_hz));
  }
  std::ranges::stable_partition(profiles, [](const RoomProfile& profile) { return profile.rt60_s().has_value(); });
  return profiles;
}

}  // namespace

std::vector<RoomProfile> profiles_of(const std::string& path, bool impulse_response) {
  if (impulse_response) {
    return profiles_of_response(path);
  }
  std::optional<RoomAnalyser> analyser;
  decode(path, [&](const gst::RawFormat& format, AudioView audio) {
    (analyser ? *analyser : analyser.emplace(format.rate_hz, audio.channels)).process(audio);
  });
  return {analyser ? analyser->profile() : RoomProfile{RoomProfile::Outcome::too_short}};
}

}  // namespace oa::cli
