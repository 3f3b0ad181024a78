// Notices a layout that is valid, but was written in another program's convention. layout_entries.hpp declares it.

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include <fmt/core.h>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/formats/layout_entries.hpp>
#include <objectaudio/text/text.hpp>
#include <objectaudio/text/text_file.hpp>

namespace oa {
namespace {

/// 1 if a loudspeaker's name says that it is on the left, -1 on the right, and otherwise 0.
int side_in_name(const std::string& name) {
  // "SL" and "SR" are not listed, since they also mean stage left and right, which the audience sees mirrored.
  constexpr std::array<std::string_view, 8> left = {"left", "l", "fl", "ls", "lss", "lrs", "ltf", "tfl"};
  constexpr std::array<std::string_view, 8> right = {"right", "r", "fr", "rs", "rss", "rrs", "rtf", "tfr"};
  const std::string lower = lower_case(name);
  const std::vector<std::string_view> words = split(lower, " _-");
  const auto has_any = [&](const auto& known) { return std::ranges::find_first_of(words, known) != words.end(); };
  return std::ranges::count(words, "stage") > 0 ? 0 : (has_any(left) ? 1 : 0) - (has_any(right) ? 1 : 0);
}

bool is_on_wrong_side(const LayoutEntry& entry) {
  constexpr double min_sine = 0.05;  // About 3 degrees from the median plane.
  return !is_lfe_name(entry.name) && side_in_name(entry.name) * std::sin(radians(entry.azimuth_deg)) < -min_sine;
}

bool seems_in_radians(const LayoutEntries& entries) {
  constexpr size_t min_loudspeakers = 3;
  return entries.size() >= min_loudspeakers && std::ranges::all_of(entries, [](const LayoutEntry& entry) {
           return std::max(std::abs(entry.azimuth_deg), std::abs(entry.elevation_deg)) < 2 * std::numbers::pi;
         });
}

}  // namespace

void warn_of_other_conventions(const std::string& path, const LayoutEntries& entries, Warnings& warnings) {
  if (const auto entry = std::ranges::find_if(entries, is_on_wrong_side); entry != entries.end()) {
    warnings.push_back(fmt::format(
        "{}: {} stands on the {}, at azimuth {:.3g}. Check the signs and the axes: azimuth is positive to the left.",
        entry->place, in_quotes(entry->name), side_in_name(entry->name) > 0 ? "right" : "left", entry->azimuth_deg));
  }
  if (seems_in_radians(entries)) {
    warnings.push_back(
        path + ": every loudspeaker is within 7 degrees of the front. If the angles are radians, convert them.");
  }
}

}  // namespace oa
