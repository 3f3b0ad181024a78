// The fuzz target for short texts in properties and options. The input's first line names the kind of text that
// follows.

#include <map>

#include <objectaudio/formats/gain_list.hpp>
#include <objectaudio/mix/mix_text.hpp>
#include <objectaudio/search/pitch_areas.hpp>
#include <objectaudio/simulate/match.hpp>
#include <objectaudio/text/time_text.hpp>

#include "fuzz/targets.hpp"

namespace oa::fuzz {
namespace {

void typed_points(std::string_view text) {
  const std::string written = points_text(parse_points(text));
  require(must_succeed([&] { return points_text(parse_points(written)); }) == written, "points come back");
}

void typed_microphones(std::string_view text) {
  static const Rig ground = football_rig();
  const std::string written = microphones_text(parse_microphones(text, ground));
  must_succeed([&] { parse_microphones(written, ground); });
}

void typed_gains(std::string_view text) {
  const double gain = parse_group_gains(text).of("crowd");
  require(gain >= 0 && std::isfinite(gain), "a gain is finite");
}

void typed_area(std::string_view text) {
  const Area area = parse_area(text, football_pitch);
  require(area.left_m <= area.right_m && area.near_m <= area.far_m, "an area's edges are in order");
  area_name({area.left_m, area.far_m, 0}, football_pitch);
}

void typed_time(std::string_view text) {
  const std::optional<double> time_s = parse_time(text);
  if (!time_s) {
    throw SettingsError("It is not a time.");
  }
  constexpr double resolution_s = 0.001;
  require(std::abs(parse_time(time_text(*time_s)).value_or(-1) - *time_s) <= resolution_s, "a time comes back");
}

/// The text is a frame rate, a space and a timecode.
void typed_timecode(std::string_view text) {
  const size_t space = std::min(text.find(' '), text.size());
  const FrameRate rate = FrameRate::parse(text.substr(0, space)).as_written_in(text.substr(space));
  const int64_t frame = rate.frame_of(text.substr(space));
  require(must_succeed([&] { return rate.frame_of(rate.timecode(frame)); }) == frame, "a timecode comes back");
}

}  // namespace

void settings(const Input& input) {
  static const std::map<std::string_view, void (*)(std::string_view)> kinds = {
      {"points", typed_points}, {"microphones", typed_microphones}, {"gains", typed_gains}, {"area", typed_area},
      {"time", typed_time},     {"timecode", typed_timecode}};
  const size_t line_end = input.text().find('\n');
  const auto kind = kinds.find(input.text().substr(0, line_end));
  if (kind == kinds.end() || line_end == std::string_view::npos) {
    throw SettingsError("There is no such kind of text.");
  }
  kind->second(input.text().substr(line_end + 1));
}

}  // namespace oa::fuzz
