#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include <objectaudio/formats/layout_entries.hpp>
#include <objectaudio/formats/layout_file.hpp>
#include <objectaudio/space/screen_edges.hpp>
#include <objectaudio/text/text.hpp>
#include <objectaudio/text/text_file.hpp>

namespace oa {
namespace {

/// Two loudspeakers whose directions differ by less than this angle are rejected as duplicates.
constexpr double same_direction_deg = 0.05;
constexpr double min_loudspeaker_distance_m = 0.05;

void check_entry(const LayoutEntry& entry) {
  // These limits are generous, and are meant only to catch typing mistakes.
  constexpr double max_azimuth_deg = 720;
  constexpr double max_linear_gain = 100;
  require_between(entry.place, "the azimuth", entry.azimuth_deg, -max_azimuth_deg, max_azimuth_deg, " degrees");
  require_between(entry.place, "the elevation", entry.elevation_deg, -90, 90, " degrees");
  require_between(entry.place, "the gain", entry.gain, -max_linear_gain, max_linear_gain, ", as a factor");
  require_between(entry.place, "the aim", entry.aim_deg.value_or(0), -360, 360, " degrees");
  if (!entry.imaginary) {
    require_between(entry.place, "the distance", entry.distance_m.value_or(1), min_loudspeaker_distance_m,
                    farthest_loudspeaker_m, " metres");
  }
}

int channel_of(const LayoutEntry& entry, int last, int first_number) {
  const double number = entry.channel.value_or(last + 1 + first_number);
  return whole_channel(entry.place, number, first_number, max_layout_channels) - first_number;
}

void check_is_new(const Layout& layout, const Loudspeaker& speaker, int channel, const std::string& place,
                  int first_number) {
  for (int other = 0; other < layout.size(); ++other) {
    const Loudspeaker& known = layout.loudspeakers[other];
    if (known.connected && other == channel) {
      throw FormatError(fmt::format("{}: channel {} has a loudspeaker already. Give each its own channel.", place,
                                    channel + first_number));
    }
    if (known.full_range() && speaker.full_range() &&
        angle_between_deg(unit_vector(known.direction), unit_vector(speaker.direction)) < same_direction_deg) {
      throw FormatError(fmt::format(
          "{}: azimuth {:g} and elevation {:g} duplicate the loudspeaker on channel {}. Remove or move one of them.",
          place, speaker.direction.azimuth_deg + 0.0, speaker.direction.elevation_deg, other + first_number));
    }
    if (known.name == speaker.name && speaker.full_range() && find_nominal_loudspeaker(speaker.name)) {
      throw FormatError(fmt::format("{}: the name {} duplicates that of channel {}. Rename one of them.", place,
                                    speaker.name, other + first_number));
    }
  }
}

/// If the loudspeakers stand where those of a named layout do, gives them that layout's ITU-R BS.2051 names. Panning
/// and the routing of beds then treat the layout as the named one.
void name_if_standard(Layout& layout) {
  constexpr double tolerance_deg = 0.5;
  if (named_layout_of(layout.loudspeakers) != nullptr) {
    return;
  }
  for (const Layout& standard : named_layouts()) {
    std::vector<Loudspeaker> renamed = layout.loudspeakers;
    for (Loudspeaker& speaker : renamed) {
      const auto same = std::ranges::find_if(standard.loudspeakers, [&](const Loudspeaker& nominal) {
        return !nominal.lfe &&
               angle_between_deg(unit_vector(nominal.direction), unit_vector(speaker.direction)) < tolerance_deg;
      });
      if (speaker.full_range()) {
        speaker.name = same == standard.loudspeakers.end() ? "" : same->name;
      }
    }
    if (named_layout_of(renamed) == &standard) {
      layout.loudspeakers = renamed;
      return;
    }
  }
}

/// Checks the entries and builds the layout. `first_number` is the format's number for its first channel: 0 or 1.
Layout assemble_layout(const std::string& path, const LayoutEntries& entries, int first_number, Warnings& warnings,
                       const std::optional<Screen>& screen = Screen{}) {
  if (screen && !is_usable(*screen)) {
    throw FormatError(
        fmt::format("{}: the screen, whose width is {:g} and aspect ratio {:g}, has no area, or reaches behind or over "
                    "the listener. Give it a width and a ratio above 0, and put it in front.",
                    path, screen->width, screen->aspect_ratio));
  }
  Layout layout{.name = path, .screen = screen};
  // A loudspeaker with no distance is put at the largest distance given, so that it gets no compensating delay.
  std::optional<double> default_distance_m;
  for (const LayoutEntry& entry : entries) {
    check_entry(entry);
    default_distance_m = entry.imaginary ? default_distance_m : std::max(default_distance_m, entry.distance_m);
  }
  int channel = -1;
  for (const LayoutEntry& entry : entries) {
    const Loudspeaker speaker{entry.name,
                              {wrap_degrees(entry.azimuth_deg), std::clamp(entry.elevation_deg, -90.0, 90.0),
                               entry.distance_m.value_or(default_distance_m.value_or(1))},
                              is_lfe_name(entry.name),
                              entry.gain,
                              entry.aim_deg};
    if (entry.imaginary) {
      require_between(path, "the number of imaginary loudspeakers", static_cast<double>(layout.imaginary.size() + 1), 0,
                      max_layout_channels);
      layout.imaginary.push_back(speaker);
      continue;
    }
    channel = channel_of(entry, channel, first_number);
    check_is_new(layout, speaker, channel, entry.place, first_number);
    layout.loudspeakers.resize(std::max(layout.size(), channel + 1), {.connected = false});
    layout.loudspeakers[channel] = speaker;
  }
  if (std::ranges::none_of(layout.loudspeakers, &Loudspeaker::full_range)) {
    throw FormatError(
        fmt::format("{}: the layout is empty: it has 0 full-range loudspeakers. Add at least one.", path));
  }
  warn_of_other_conventions(path, entries, warnings);
  name_if_standard(layout);
  return layout;
}

}  // namespace

void require_room_for_loudspeakers(const std::string& place, size_t count) {
  if (count > max_layout_channels) {
    throw FormatError(fmt::format("{}: there are more than {} channels. Split the array.", place, max_layout_channels));
  }
}

bool is_lfe_name(std::string_view name) {
  const std::string lower = lower_case(name);
  return lower.starts_with("lfe") || lower.starts_with("sub");
}

Layout read_layout(const std::string& path, Warnings& warnings) {
  const std::string text = read_text_file(path, max_description_bytes, warnings);
  const std::string ending = lower_case(std::filesystem::path(path).extension().string());
  const std::string_view start = trimmed(text);
  if (start.empty()) {
    throw FormatError(fmt::format("{}: the layout is empty: it has 0 loudspeakers. Add at least one.", path));
  }
  if (ending == ".asd" || start.starts_with("<?xml") || start.starts_with("<asdf") || start.starts_with("<!--")) {
    return assemble_layout(path, read_ssr_entries(path, text, warnings), 1, warnings);
  }
  std::optional<Screen> screen = Screen{};
  const bool like_yaml =
      start.starts_with("speakers:") || text.find("\nspeakers:") != std::string::npos || start.starts_with("- ");
  if (ending == ".yaml" || ending == ".yml" ||
      (ending != ".json" && ending != ".csv" && ending != ".tsv" && like_yaml)) {
    const LayoutEntries entries = read_yaml_entries(path, text, screen, warnings);
    return assemble_layout(path, entries, 0, warnings, screen);
  }
  const bool json = ending == ".json" || start.starts_with('{');
  const LayoutEntries entries =
      json ? read_iem_entries(path, text, screen, warnings) : read_csv_entries(path, text, warnings);
  return assemble_layout(path, entries, 1, warnings, screen);
}

Layout layout_from(const std::string& name_or_path, Warnings& warnings) {
  if (const Layout* named = find_named_layout(lower_case(trimmed(name_or_path)))) {
    return *named;
  }
  if (std::error_code unknown; !std::filesystem::exists(name_or_path, unknown) && !unknown) {
    throw SettingsError(
        fmt::format("There is no layout \"{}\", and no such file. Use a JSON, YAML or CSV file, or one of: {}.",
                    printable(name_or_path), list_layout_names()));
  }
  return read_layout(name_or_path, warnings);
}

std::vector<std::string> split_layout_list(std::string_view list) {
  std::vector<std::string> items(1);
  for (const char letter : list) {
    if (letter != ',') {
      items.back() += letter;
    } else if (items.back().ends_with('\\')) {
      items.back().back() = letter;
    } else {
      items.emplace_back();
    }
  }
  for (std::string& item : items) {
    item = std::string(trimmed(item));
  }
  std::erase(items, "");
  return items;
}

std::vector<Layout> layouts_from(std::string_view list, Warnings& warnings) {
  std::vector<Layout> layouts;
  std::ranges::transform(split_layout_list(list), std::back_inserter(layouts),
                         [&](const std::string& item) { return layout_from(item, warnings); });
  return layouts;
}

}  // namespace oa
