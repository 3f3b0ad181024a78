#include <fmt/format.h>

#include <objectaudio/formats/rig_file.hpp>
#include <objectaudio/formats/wav_writer.hpp>
#include <objectaudio/locate/ground.hpp>
#include <objectaudio/simulate/crowd_field.hpp>
#include <objectaudio/simulate/match.hpp>
#include <objectaudio/simulate/simulator.hpp>

#include "cli/command.hpp"
#include "cli/outputs.hpp"

namespace oa::cli {
namespace {

double crowd_db(const std::string& crowd) {
  if (crowd == "empty") {
    return 40;
  }
  return crowd == "loud" ? 78 : 70;
}

/// No survey is exact, and no forecast.
Venue venue_near(const Rig& rig, const SimulateOptions& options) {
  Random random(~options.seed);
  Venue venue{.rig = rig, .wind_m_s = {random.normal(), random.normal(), 0}, .crowd_db = crowd_db(options.crowd)};
  venue.rig.temperature_c += random.between(-2, 2);
  for (Microphone& microphone : venue.rig.microphones) {
    microphone.place_m = microphone.place_m + Vec3{random.normal(), random.normal(), random.normal()} * 0.04;
  }
  return venue;
}

template <class Source>
void record(Source& simulator, const std::string& path, int channels, const SimulateOptions& options) {
  WavWriter writer(path, {.rate_hz = options.rate_hz, .channels = channels});
  Progress progress("Simulating");
  AudioBuffer audio;
  const int64_t total = to_samples(options.seconds, options.rate_hz);
  for (int64_t done = 0; done < total; done += audio.samples()) {
    progress.update(to_seconds(done, options.rate_hz), options.seconds);
    simulator.render(audio.resize(channels, static_cast<int>(std::min<int64_t>(total - done, options.rate_hz / 10))));
    writer.write(audio.view());
  }
  writer.close();
}

}  // namespace

Report simulate(const SimulateOptions& options) {
  if (options.output == "-") {
    throw SettingsError("The rig and the truth go beside the recording, so it needs a name. Give one with -o.");
  }
  Warnings warnings;
  const Rig rig = options.rig ? read_rig(*options.rig, warnings) : football_rig();
  warn(warnings);
  static_cast<void>(Ground(rig));  // It refuses a rig in the wrong units, whose echoes would fill the memory.
  const auto beside = [&](const char* ending) {
    return std::filesystem::path(options.output).replace_extension(ending).string();
  };
  const std::string truth_name = beside(".truth.jsonl");
  const std::string rig_name = beside(".rig.json");
  std::error_code unknown;
  const bool rig_is_there = options.rig && std::filesystem::equivalent(*options.rig, rig_name, unknown);

  Outputs outputs({options.rig.value_or("")});
  const std::string audio_path = outputs.add(options.output);
  const std::string truth_path = outputs.add(truth_name);
  const std::string rig_path = rig_is_there ? "" : outputs.add(rig_name);
  const std::string field_path = options.crowd_field ? outputs.add(*options.crowd_field) : "";
  std::vector<SimulatedSound> sounds = script_match(rig, options.seconds, options.crowd != "empty", options.seed);
  Venue venue = venue_near(rig, options);
  venue.roars = add_goals(rig.area(), options.seconds, options.goals, options.seed, sounds);
  write_all(outputs, [&] {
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
          fmt::format(R"({{"type":"{}","time":{:.5f},"duration":{:.3f},"x":{:.3f},"y":{:.3f},"z":0}})"
                      "\n",
                      roar.goal ? "goal" : "near-miss", roar.time_s, roar.duration_s, roar.shot_m.x, roar.shot_m.y);
    }
    write_file(truth_path, truth);
    if (!rig_is_there) {
      write_file(rig_path, rig_to_json(rig));
    }
  });

  const auto on_pitch = static_cast<size_t>(std::ranges::count_if(sounds, &SimulatedSound::on_pitch));
  return {fmt::format("Wrote {}: {}, {}, {} on the pitch and {} in the stands.\nIts rig is {}, and the truth is {}.",
                      options.output, count_text(rig.size(), "microphone"), clock_text(options.seconds),
                      count_text(on_pitch, "sound"), sounds.size() - on_pitch, rig_name, truth_name),
          {{"recording", options.output},
           {"rig", rig_name},
           {"truth", truth_name},
           {"channels", rig.size()},
           {"rate", options.rate_hz},
           {"duration", options.seconds},
           {"on-pitch", on_pitch},
           {"in-stands", sounds.size() - on_pitch}}};
}

}  // namespace oa::cli
