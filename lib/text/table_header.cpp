#include <algorithm>
#include <tuple>

#include <fmt/format.h>

#include <objectaudio/text/keys.hpp>
#include <objectaudio/text/table_header.hpp>
#include <objectaudio/text/text.hpp>
#include <objectaudio/text/text_file.hpp>

namespace oa {
namespace {

constexpr int table_version = 1;
constexpr int max_title_lines = 100;
constexpr std::string_view usual_separators = ",;\t|";
constexpr std::string_view loose_separators = ",;\t| ";

/// How much a row resembles a header: how many of its cells are known or misspelt column names.
struct HeaderScore {
  int known = 0;
  int misspelt = 0;
  bool has_numbers = false;

  /// True if the row can serve as the header. One known column can be enough, because a ring of loudspeakers needs only
  /// an azimuth.
  bool is_acceptable() const { return known >= 2 || (!has_numbers && (known == 1 || misspelt >= 2)); }
  auto rank() const { return std::tuple(is_acceptable(), known, misspelt); }
};

HeaderScore header_score_of(std::span<const std::string> cells, std::span<const Column> columns, Spelling spelling) {
  constexpr size_t max_cells_tried = 256;
  const std::vector<std::string_view> names = names_of(columns);
  HeaderScore score;
  for (const std::string& cell : cells.first(std::min(cells.size(), max_cells_tried))) {
    if (parse_bare_number(cell)) {
      score.has_numbers = true;
    } else if (const Heading heading = read_heading(cell, columns, spelling); heading.column != nullptr) {
      ++score.known;
    } else if (!cell.empty() && nearest_name(heading.name, names)) {
      ++score.misspelt;
    }
  }
  return score;
}

bool has_separator(std::string_view cell) { return cell.find_first_of(usual_separators) != std::string_view::npos; }

std::string_view first_cell(const CsvRows& rows) {
  return rows.cells().empty() ? std::string_view() : rows.cells().front();
}

/// Checks the version in a title line such as "objectaudio format 1". A plain "version 2" is not checked, because it
/// more likely refers to the user's own survey.
void check_version_line(const std::string& path, CsvRows rows) {
  constexpr std::string_view words = "objectaudio format";
  rows.read('\n');
  const std::string line = lower_case(first_cell(rows));
  const size_t begin = line.find_first_not_of(" :=,;\t|\"", std::min(line.find(words), line.size()) + words.size());
  if (begin == std::string::npos) {
    return;
  }
  if (const auto version = parse_number(line.substr(begin, line.find_first_not_of("0123456789", begin) - begin))) {
    require_version(fmt::format("{}, line {}", path, rows.line()), *version, table_version);
  }
}

/// Rewrites a heading such as "position x", "x-coordinate (in)" or "x in cm" as "x", "x (inch)" or "x cm".
std::string without_filler_words(std::string heading) {
  const auto replace = [&](std::string_view words, std::string_view replacement) {
    if (const size_t start = heading.find(words); start != std::string::npos) {
      heading.replace(start, words.size(), replacement);
    }
  };
  for (const char* filler :
       {"position", "pos", "coordinate", "koordinate", "coord", "location", "horizontal", "encoder", "stamp"}) {
    replace(filler, "");
  }
  replace(" in ", " ");
  replace("(in)", "(inch)");
  replace("[in]", "[inch]");
  std::ranges::replace_if(
      heading, [](char letter) { return letter == '-' || letter == '.'; }, ' ');
  return heading.erase(0, heading.find_first_not_of(" _"));
}

/// `lower` is the header's cell in lower case.
Heading match_heading(const std::string& lower, std::span<const Column> columns, Spelling spelling) {
  size_t name_end = std::min(lower.find_first_of("([/_ "), lower.size());
  for (const Column& each : columns) {
    for (const std::string_view alias : each.aliases) {
      const bool is_phrase = alias.find(' ') != std::string_view::npos;
      name_end = is_phrase && lower.starts_with(alias) ? alias.size() : name_end;
    }
  }
  Heading heading{.name = std::string(trimmed(std::string_view(lower).substr(0, name_end))),
                  .unit = unit_in(std::string_view(lower).substr(name_end))};
  const auto is_among = [&](const auto& names) {
    return !heading.name.empty() && std::ranges::count(names, heading.name) > 0;
  };
  const auto column = std::ranges::find_if(columns, [&](const Column& each) {
    return each.name == heading.name || is_among(each.aliases) ||
           (spelling == Spelling::loose && is_among(each.foreign_names));
  });
  if (column == columns.end()) {
    return heading;
  }
  const bool bracketed = lower.find_first_of("([", name_end) != std::string::npos;
  if (!heading.unit.empty() && !bracketed && !scale_of_unit(column->quantity, heading.unit)) {
    return {.name = lower};  // The suffix is not a unit, as in "x offset", so the column is unknown.
  }
  heading.column = &*column;
  heading.is_foreign = is_among(column->foreign_names);
  return heading;
}

}  // namespace

std::vector<std::string_view> names_of(std::span<const Column> columns) {
  std::vector<std::string_view> names;
  std::ranges::transform(columns, std::back_inserter(names), &Column::name);
  return names;
}

std::string unit_in(std::string_view text) {
  std::string unit(text);
  std::erase_if(unit, [](char letter) { return std::string_view("()[]/_ ").find(letter) != std::string_view::npos; });
  return std::string(trimmed(unit));
}

Heading read_heading(std::string_view cell, std::span<const Column> columns, Spelling spelling) {
  const std::string lower = lower_case(trimmed(cell.substr(cell.starts_with('#') ? 1 : 0)));
  if (spelling == Spelling::loose) {
    if (Heading heading = match_heading(without_filler_words(lower), columns, spelling); heading.column != nullptr) {
      return heading;
    }
  }
  return match_heading(lower, columns, spelling);
}

TableStart find_header(const std::string& path, std::string_view text, std::span<const Column> columns,
                       Spelling spelling) {
  std::vector<Column> scored_columns;
  std::ranges::remove_copy_if(columns, std::back_inserter(scored_columns), &Column::on_request);
  TableStart best{CsvRows(text)};
  HeaderScore best_score;
  CsvRows above(text);
  for (int line = 1; line <= max_title_lines + 1 && !above.at_end(); ++line, above.skip_line()) {
    check_version_line(path, above);
    const bool found = best_score.known >= 2;
    // Try each separator. On a tie, the later row wins; within a row, the separator that gives the shortest first cell
    // wins.
    for (const char separator : spelling == Spelling::loose ? loose_separators : usual_separators) {
      CsvRows rows = above;
      rows.read(separator);
      if (separator == ' ' && std::ranges::any_of(rows.cells(), has_separator)) {
        continue;
      }
      const HeaderScore score = header_score_of(rows.cells(), scored_columns, spelling);
      if (found && score.has_numbers && separator == best.separator && best.rows.line() < line) {
        return best;
      }
      const bool worse_separator = best.rows.line() == line && first_cell(rows).size() > first_cell(best.rows).size();
      if (score.rank() > best_score.rank() || (score.rank() == best_score.rank() && !worse_separator)) {
        best = {std::move(rows), separator};
        best_score = score;
      }
    }
  }
  if (!best_score.is_acceptable()) {
    throw FormatError(fmt::format(
        "{}: has no header row. Start the table with one that names its columns, with commas between, from: {}.", path,
        fmt::join(names_of(columns), ", ")));
  }
  return best;
}

}  // namespace oa
