// `objectaudio check`: runs a scene through clipguard, and reports where it would overload loudspeakers. It also gives
// the peak and the integrated loudness (ITU-R BS.1770) on each layout, and check/profile_report.cpp adds where an ADM
// file departs from a profile.
// To add an option, extend `CheckOptions` and `add_check_command`.

#include <deque>

#include <fmt/format.h>

#include <objectaudio/formats/layout_file.hpp>
#include <objectaudio/io/file.hpp>
#include <objectaudio/level/loudness_meter.hpp>
#include <objectaudio/plot/level_plot.hpp>
#include <objectaudio/scene/mix_list.hpp>
#include <objectaudio/text/text.hpp>
#include <objectaudio/text/time_text.hpp>

#include "base/audio/channel_positions.hpp"
#include "base/gobject/fields.hpp"
#include "cli/commands/check/profile_report.hpp"
#include "cli/commands/commands.hpp"
#include "cli/support/audio_tap.hpp"
#include "cli/support/interruption.hpp"
#include "cli/support/outputs.hpp"
#include "cli/support/scene_input.hpp"

namespace oa::cli {
namespace {

struct CheckOptions : InputOptions {
  std::string layouts = "stereo,5.1,7.1.4,22.2";
  std::string worst_case = "dodecahedron";
  double ceiling_db = 0;
  bool true_peak = false;
  std::optional<std::string> plot;
  std::optional<std::string> profile;
};

using gst::number_in;
using gst::text_in;

/// The level that stands for silence in the chart, far below any real signal.
constexpr float no_level_db = -300;

/// A branch of the pipeline that renders the scene to one layout and measures the loudness of the result.
class LoudnessBranch {
 public:
  LoudnessBranch(Pipeline& pipeline, GstElement* tee, const std::string& name, const Layout& layout)
      : roles_(loudness_roles(gst::in_gstreamer_order(layout).layout)),
        tap_(add_elements(pipeline, tee, name), [this](const gst::RawFormat& format, AudioView audio) {
          (meter_ ? *meter_ : meter_.emplace(roles_, format.rate_hz)).process(audio);
        }) {}

  std::optional<double> integrated_lufs() const { return meter_ ? meter_->integrated_lufs() : std::nullopt; }

 private:
  static GstElement* add_elements(Pipeline& pipeline, GstElement* tee, const std::string& name) {
    pipeline.branch_from(tee);
    set_property(pipeline.add("vbapdecode"), "layout", name);
    GstElement* sink = pipeline.add("fakesink");
    // All branches run in one thread, so a sink that waited in preroll would block the others.
    set_property(sink, "async", "false");
    return sink;
  }

  std::vector<LoudnessRole> roles_;
  std::optional<LoudnessMeter> meter_;
  AudioTap tap_;
};

/// Converts a `clipguard-overload` message to JSON. `time_of_day_s` is the time of day at stream time 0.
Json overload_json(const GstStructure* message, double time_of_day_s) {
  const double peak_db = number_in(message, "peak");
  Json overload = {{"time", number_in(message, "time")},
                   {"timecode", time_text(time_of_day_after(time_of_day_s, number_in(message, "time")))},
                   {"duration", number_in(message, "duration")},
                   {"peak", std::isfinite(peak_db) ? Json(peak_db) : Json()},
                   {"layout", text_in(message, "layout")},
                   {"loudspeaker", text_in(message, "loudspeaker")},
                   {"channel", std::lround(number_in(message, "channel"))},
                   {"azimuth", number_in(message, "azimuth")},
                   {"elevation", number_in(message, "elevation")},
                   {"preset", text_in(message, "preset")},
                   {"language", text_in(message, "language")},
                   {"layouts", Json::array()},
                   {"tracks", Json::array()}};
  for (const GstStructure* layout : gst::items_in(message, "layouts")) {
    overload["layouts"].push_back(text_in(layout, "name"));
  }
  for (const GstStructure* track : gst::items_in(message, "tracks")) {
    overload["tracks"].push_back({{"id", std::llround(number_in(track, "id"))},
                                  {"label", text_in(track, "label")},
                                  {"group", text_in(track, "group")},
                                  {"share", number_in(track, "share")}});
  }
  return overload;
}

/// One line of the text report for an overload, which names the first few tracks that contribute to it.
std::string overload_line(const Json& overload, std::string_view unit) {
  constexpr size_t max_tracks_named = 3;
  const Json& tracks = overload["tracks"];
  std::vector<std::string> names;
  for (size_t index = 0; index < std::min(tracks.size(), max_tracks_named); ++index) {
    const std::string label = tracks[index]["label"];
    names.push_back(fmt::format("{} {:.0f} %", label.empty() ? "track " + tracks[index]["id"].dump() : printable(label),
                                100 * tracks[index]["share"].get<double>()));
  }
  if (tracks.size() > max_tracks_named) {
    names.push_back(fmt::format("and {} more", tracks.size() - max_tracks_named));
  }
  const std::string what =
      overload["peak"].is_null()
          ? "samples that are no numbers"
          : fmt::format("{:+.1f} {} on {}, at azimuth {}° and elevation {}°", overload["peak"].get<double>(), unit,
                        printable(overload["layout"].get<std::string>()),
                        std::lround(overload["azimuth"].get<double>()),
                        std::lround(overload["elevation"].get<double>()));
  const std::string preset = overload["preset"];
  const std::string language = overload["language"];
  const std::string mix =
      preset == main_preset && language.empty()
          ? ""
          : fmt::format(", in the preset \"{}\"{}{}", preset, language.empty() ? "" : " in ", language);
  return fmt::format("{}  {:6.2f} s  {}{}: {}\n", overload["timecode"].get<std::string>(),
                     overload["duration"].get<double>(), what, printable(mix), fmt::join(names, ", "));
}

/// Runs the pipeline of `check`, and collects clipguard's messages into a chart and a report.
class Check {
 public:
  explicit Check(const CheckOptions& options) : options_(options), names_(split_layout_list(options.layouts)) {
    constexpr double report_interval_s = 0.1;  // The default of clipguard's `interval`.
    chart_ = {.title = options.input, .interval_s = report_interval_s, .ceiling_db = options.ceiling_db};
    if (options.worst_case != "none") {
      chart_.series.push_back({options.worst_case, {}});
    }
    Warnings ignored_warnings;  // clipguard reads the layouts too, and posts the same warnings.
    layouts_ = layouts_from(options.layouts, ignored_warnings);
    for (const Layout& layout : layouts_) {
      chart_.series.push_back({layout.name, {}});
    }
  }

  const std::vector<std::string>& layout_names() const { return names_; }
  const LevelChart& chart() const { return chart_; }

  void run() {
    Pipeline pipeline(options_.input);
    SceneInput(options_).add_to(pipeline);
    const SceneClock clock(pipeline.last());
    GstElement* guard = pipeline.add("clipguard");
    set_property(guard, "worst-case", options_.worst_case);
    set_property(guard, "layouts", options_.layouts);
    set_property(guard, "ceiling", fmt::format("{}", options_.ceiling_db));
    set_property(guard, "true-peak", fmt::format("{}", options_.true_peak));
    GstElement* tee = pipeline.add("tee");
    set_property(pipeline.add("fakesink"), "async", "false");
    for (size_t index = 0; index < layouts_.size(); ++index) {
      branches_.emplace_back(pipeline, tee, names_[index], layouts_[index]);
    }
    pipeline.run("Checking",
                 [&](const GstStructure* message) { handle_message(message, clock.at_zero_s().value_or(0)); });
  }

  Report report() const {
    const std::string_view unit = options_.true_peak ? "dBTP" : "dBFS";
    Report report{.json = {{"input", options_.input},
                           {"duration", end_s_ - chart_.start_s},
                           {"ceiling", options_.ceiling_db},
                           {"true-peak", options_.true_peak},
                           {"passed", overloads_.empty()},
                           {"layouts", Json::array()},
                           {"overloads", overloads_}},
                  .status = overloads_.empty() ? 0 : refusal_status};
    for (const Json& overload : overloads_) {
      report.text += overload_line(overload, unit);
    }
    for (size_t index = 0; index < chart_.series.size(); ++index) {
      describe_layout(index, unit, report);
    }
    report.text += fmt::format("{}: {} above {:g} {} in {}.", printable(options_.input),
                               overloads_.empty() ? "no overload" : count_text(overloads_.size(), "overload"),
                               options_.ceiling_db, unit, clock_text(end_s_ - chart_.start_s));
    return report;
  }

 private:
  void handle_message(const GstStructure* message, double time_of_day_s) {
    const double time_s = number_in(message, "time");
    const double duration_s = number_in(message, "duration");
    if (gst_structure_has_name(message, "clipguard-overload") != FALSE) {
      overloads_.push_back(overload_json(message, time_of_day_s));
      chart_.overloads.push_back({time_s, duration_s});
    } else if (gst_structure_has_name(message, "clipguard") != FALSE) {
      chart_.start_s = chart_.series.front().peaks_db.empty() ? time_s : chart_.start_s;
      end_s_ = time_s + duration_s;
      for (LevelChart::Series& series : chart_.series) {
        series.peaks_db.push_back(no_level_db);
      }
      for (const GstStructure* layout : gst::items_in(message, "layouts")) {
        chart_.series.at(std::lround(number_in(layout, "index"))).peaks_db.back() =
            static_cast<float>(number_in(layout, "dbfs"));
      }
    }
  }

  void describe_layout(size_t index, std::string_view unit, Report& report) const {
    const auto& [name, peaks_db] = chart_.series[index];
    const double peak_db = peaks_db.empty() ? no_level_db : std::ranges::max(peaks_db);
    // The chart's first series may be the worst-case layout, which has no loudness branch.
    const size_t first_measured = chart_.series.size() - branches_.size();
    const auto loudness_lufs =
        index >= first_measured ? branches_[index - first_measured].integrated_lufs() : std::nullopt;
    const bool has_signal = peak_db > no_level_db;
    report.text += fmt::format("{:<14} {}{}\n", printable(name),
                               has_signal ? fmt::format("peak {:+5.1f} {}", peak_db, unit) : "silent",
                               loudness_lufs ? fmt::format("  {:5.1f} LUFS", *loudness_lufs) : "");
    report.json["layouts"].push_back({{"name", name},
                                      {"peak", has_signal ? Json(peak_db) : Json()},
                                      {"loudness", loudness_lufs ? Json(*loudness_lufs) : Json()}});
  }

  const CheckOptions& options_;
  std::vector<std::string> names_;
  std::vector<Layout> layouts_;
  std::deque<LoudnessBranch> branches_;
  LevelChart chart_;
  Json overloads_ = Json::array();
  double end_s_ = 0;
};

Report check_levels(const CheckOptions& options) {
  Check check(options);
  std::vector<std::string> inputs = check.layout_names();
  inputs.push_back(options.input);
  Outputs outputs(inputs);
  const std::string plot = outputs.add_if_given(options.plot);
  write_all(outputs, [&] {
    check.run();
    if (options.plot) {
      write_file(plot, plot_levels(check.chart()));
    }
  });
  return check.report();
}

Report run_check(const CheckOptions& options) {
  const std::optional<Report> profile = report_on_profile(options.input, options.profile);
  if (!profile) {
    return check_levels(options);
  }
  Report report;
  try {
    report = check_levels(options);
    report.text += "\n";
  } catch (const Interrupted&) {
    throw;
  } catch (const Error& error) {
    if (!options.profile) {
      throw;
    }
    // The departures may show why the file cannot be played.
    report = {.json = {{"input", options.input}, {"passed", false}}, .failure = error.what()};
  }
  report.text += profile->text;
  report.json["profile"] = profile->json;
  if (profile->status != 0) {
    report.status = profile->status;
    report.json["passed"] = false;
  }
  return report;
}

}  // namespace

void add_check_command(CommandLine& command_line) {
  const auto [command, options] = command_line.add("check", "Find where a scene would clip on loudspeakers", run_check);
  command.footer(
      R"(It lists each overload by its time of day, and then the peak and the loudness on each layout. For an ADM file, it then lists the departures from the profile that the file claims. It exits with 3 if there is an overload, or a departure from --profile.
  objectaudio check match.oas --layouts stereo,5.1 --true-peak --ceiling -1
  objectaudio check master.wav --profile atmos)");
  add_scene_argument(command, options);
  as_layout(command.add_option("--layouts,--layout", options.layouts,
                               "Names and layout files to check exactly, with commas between them"))
      ->multi_option_policy(CLI::MultiOptionPolicy::Join)
      ->delimiter(',');
  as_choice(
      command.add_option("--worst-case", options.worst_case, "A regular layout that is turned whichever way is worst"),
      {"dodecahedron", "icosahedron", "cube", "octahedron", "tetrahedron", "none"});
  as_number(command.add_option("--ceiling", options.ceiling_db, "The most that a loudspeaker may get"), "DBFS", -120,
            60);
  command.add_flag("--true-peak", options.true_peak, "Count the peaks between samples too, as in ITU-R BS.1770");
  as_output(command.add_option("--plot", options.plot, "Draw the peaks over time, as SVG"), {".svg"});
  as_choice(command.add_option("--profile", options.profile,
                               "Check an ADM file as a Dolby Atmos master, or against ITU-R BS.2168"),
            {"atmos", "emission"});
  add_input_options(command, options);
}

}  // namespace oa::cli
