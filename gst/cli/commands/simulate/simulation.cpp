#include "cli/commands/simulate/simulation.hpp"

#include <fmt/format.h>

#include <objectaudio/formats/wav/wav_writer.hpp>
#include <objectaudio/simulate/commentator.hpp>
#include <objectaudio/simulate/crowd_field.hpp>
#include <objectaudio/simulate/flaws.hpp>
#include <objectaudio/simulate/match.hpp>
#include <objectaudio/simulate/room.hpp>
#include <objectaudio/simulate/simulator.hpp>
#include <objectaudio/text/text.hpp>

#include "cli/support/terminal.hpp"

namespace oa::cli {
namespace {

/// The crowd's sound pressure level at the microphones, in dB, for a value of `--crowd`.
double crowd_db(const std::string& crowd) {
  constexpr double empty_spl_db = 40;
  constexpr double match_spl_db = 70;
  constexpr double loud_spl_db = 78;
  if (crowd == "empty") {
    return empty_spl_db;
  }
  return crowd == "loud" ? loud_spl_db : match_spl_db;
}

/// The venue to simulate: the rig with random errors in its temperature and microphone positions, and a random wind. A
/// real venue never matches its rig exactly either.
Venue perturbed_venue(const Rig& rig, const SimulateOptions& options) {
  constexpr double max_temperature_error_c = 2;
  constexpr double position_sigma_m = 0.04;
  Random random(~options.seed);
  Venue venue{.rig = rig, .wind_m_s = {random.normal(), random.normal(), 0}, .crowd_db = crowd_db(options.crowd)};
  venue.rig.temperature_c += random.uniform(-max_temperature_error_c, max_temperature_error_c);
  for (Microphone& microphone : venue.rig.microphones) {
    microphone.place_m =
        microphone.place_m + Vec3{random.normal(), random.normal(), random.normal()} * position_sigma_m;
  }
  return venue;
}

std::vector<Flaw> flaws_of(const SimulateOptions& options) {
  std::vector<Flaw> flaws;
  std::ranges::copy_if(all_flaws, std::back_inserter(flaws),
                       [&](Flaw flaw) { return std::ranges::count(options.flaws, name_of(flaw)) > 0; });
  return flaws;
}

/// Removes the position uncertainties from a rig. They describe the plan, and do not apply to the true positions.
Rig without_survey(Rig rig) {
  rig.survey_m = rig.registration_m = std::nullopt;
  for (Microphone& microphone : rig.microphones) {
    microphone.survey_m.reset();
  }
  return rig;
}

/// Renders `options.seconds` of audio from `simulator` into a WAV file.
template <class Source>
void record(Source& simulator, const std::string& path, int channels, const SimulateOptions& options) {
  WavWriter writer(path, {.rate_hz = options.rate_hz, .channels = channels});
  Progress progress("Simulating");
  AudioBuffer audio;
  constexpr int blocks_per_second = 10;
  const int64_t total = to_samples(options.seconds, options.rate_hz);
  for (int64_t done = 0; done < total; done += audio.samples()) {
    progress.update(to_seconds(done, options.rate_hz), options.seconds);
    simulator.render(
        audio.resize(channels, static_cast<int>(std::min<int64_t>(total - done, options.rate_hz / blocks_per_second))));
    writer.write(audio.view());
  }
  writer.close();
}

}  // namespace

SimulationResult make_match(const Rig& rig, const SimulateOptions& options, const std::string& audio_path,
                            const std::string& field_path) {
  std::vector<SimulatedSound> sounds = script_match(rig, options.seconds, options.crowd != "empty", options.seed);
  Venue venue = perturbed_venue(rig, options);
  venue.roars = add_goals(rig.area(), options.seconds, options.goals, options.seed, sounds);
  add_flaws(flaws_of(options), options.seconds, options.seed, venue, sounds);
  Simulator simulator(venue, sounds, options.rate_hz, options.seed);
  record(simulator, audio_path, rig.size(), options);
  if (options.crowd_field) {
    CrowdField crowd(crowd_db(options.crowd), options.rate_hz, options.seed, venue.roars);
    record(crowd, field_path, CrowdField::channels, options);
  }
  std::string truth;
  for (const SimulatedSound& sound : sounds) {
    truth += truth_to_json(sound, simulator.audible(sound)) + "\n";
  }
  for (const Roar& roar : venue.roars) {
    truth +=
        fmt::format(R"({{"type":"{}","time":{:.5f},"duration":{:.3f},"x":{:.3f},"y":{:.3f},"z":0}}{})",
                    roar.goal ? "goal" : "near-miss", roar.time_s, roar.duration_s, roar.shot_m.x, roar.shot_m.y, "\n");
  }
  for (const MicrophoneMove& move : venue.moves) {
    truth += truth_to_json(move, venue) + "\n";
  }
  const auto on_pitch = static_cast<size_t>(std::ranges::count_if(sounds, &SimulatedSound::on_pitch));
  return {truth,
          fmt::format("{} on the pitch and {} in the stands", count_text(on_pitch, "sound"), sounds.size() - on_pitch),
          {{"channels", rig.size()}, {"on-pitch", on_pitch}, {"in-stands", sounds.size() - on_pitch}},
          without_survey(venue.rig),
          options.panorama ? std::optional(Choreography(rig.area(), sounds, venue.roars)) : std::nullopt};
}

SimulationResult make_room(const Rig& rig, const SimulateOptions& options, const std::string& audio_path) {
  if (options.goals > 0 || options.crowd_field) {
    throw SettingsError("A room has no goals and no crowd. Leave out --goals and --crowd-field.");
  }
  if (!options.flaws.empty()) {
    throw SettingsError("The flaws are a match day's, and a room has none of them. Leave out --flaws.");
  }
  constexpr int channels_per_microphone = 4;  // First-order Ambisonics.
  constexpr int truth_rows_per_second = 10;
  RoomSimulator room(rig, options.rate_hz, options.seed);
  record(room, audio_path, channels_per_microphone * rig.size(), options);
  std::string truth = "time,talker,x,y,z,talking\n";
  for (int row = 0; row < std::lround(truth_rows_per_second * options.seconds); ++row) {
    const double time_s = (row + 0.5) / truth_rows_per_second;
    for (int player = 0; player < RoomSimulator::players; ++player) {
      const auto [x, y, z] = room.place_m(player, time_s);
      truth += fmt::format("{:.2f},{},{:.3f},{:.3f},{:.3f},{:d}\n", time_s, player + 1, x, y, z,
                           RoomSimulator::is_playing(player, time_s));
    }
  }
  return {truth,
          count_text(RoomSimulator::players, "player"),
          {{"channels", channels_per_microphone * rig.size()}, {"players", RoomSimulator::players}}};
}

void make_commentary(int voice, const SimulateOptions& options, const std::string& path) {
  Commentator commentator(voice, options.rate_hz, options.seed);
  record(commentator, path, 1, options);
}

}  // namespace oa::cli
