#include <algorithm>
#include <array>

#include <fmt/format.h>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/formats/table.hpp>
#include <objectaudio/formats/text.hpp>

namespace oa {
namespace {

struct Unit {
  Quantity quantity;
  double scale;
  std::array<std::string_view, 5> names;
};

constexpr std::array units = {
    Unit{Quantity::length, 1, {"m", "metres", "meters", "metre", "meter"}},
    Unit{Quantity::length, 0.01, {"cm"}},
    Unit{Quantity::length, 0.001, {"mm"}},
    Unit{Quantity::length, 0.3048, {"ft", "feet"}},
    Unit{Quantity::length, 0.9144, {"yd", "yards"}},
    Unit{Quantity::angle, 1, {"deg", "degrees", "degree", "°"}},
    Unit{Quantity::angle, degrees(1), {"rad", "radians"}},
    Unit{Quantity::time, 1, {"s", "sec", "secs", "seconds"}},
    Unit{Quantity::time, 0.001, {"ms"}},
    Unit{Quantity::level, 1, {"db"}},
};

const Unit* find_unit(Quantity quantity, std::string_view name) {
  const auto* unit = std::ranges::find_if(units, [&](const Unit& each) {
    return each.quantity == quantity && std::ranges::find(each.names, name) != each.names.end();
  });
  return unit == units.end() ? nullptr : unit;
}

struct Heading {
  const Column* column = nullptr;
  std::string unit;
};

/// Reads "X (m)", "x [m]", "x/m", "x_m" and "x m".
Heading read_heading(std::string_view cell, std::span<const Column> columns) {
  const std::string lower = lower_case(trimmed(cell.substr(cell.starts_with('#') ? 1 : 0)));
  const size_t name_end = std::min(lower.find_first_of("([/_ "), lower.size());
  const std::string_view name = std::string_view(lower).substr(0, name_end);
  const auto column = std::ranges::find_if(columns, [&](const Column& each) {
    return each.name == name || (!name.empty() && std::ranges::count(each.other_names, name) > 0);
  });
  if (column == columns.end()) {
    return {};
  }
  std::string unit = lower.substr(name_end);
  const bool bracketed = unit.find_first_of("([") != std::string::npos;
  std::erase_if(unit, [](char letter) { return std::string_view("()[]/_ ").find(letter) != std::string_view::npos; });
  if (!unit.empty() && !bracketed && find_unit(column->quantity, unit) == nullptr) {
    return {};  // Such as "x offset": another column altogether.
  }
  return {&*column, unit};
}

std::vector<std::string_view> names_of(std::span<const Column> columns) {
  std::vector<std::string_view> names;
  std::ranges::transform(columns, std::back_inserter(names), &Column::name);
  return names;
}

}  // namespace

Table::Table(std::string path, std::string_view text, std::span<const Column> columns, Warnings& warnings)
    : path_(std::move(path)), rest_(text) {
  find_header(columns);
  bind_header(columns, warnings);
}

void Table::find_header(std::span<const Column> columns) {
  constexpr int most_title_lines = 100;
  while (!rest_.empty() && next_line_ <= most_title_lines) {
    const std::string_view from_here = rest_;
    const int line = next_line_;
    const size_t line_end = std::min(from_here.find('\n'), from_here.size());
    for (const char separator : {',', ';', '\t', '|'}) {
      separator_ = separator;
      rest_ = from_here;
      next_line_ = line;
      read_cells();
      const auto is_heading = [&](const std::string& cell) { return read_heading(cell, columns).column != nullptr; };
      // A ring of loudspeakers needs only one column.
      const bool lone_azimuth =
          cells_.size() == 1 && is_heading(cells_[0]) && read_heading(cells_[0], columns).column->name == "azimuth";
      if (std::ranges::count_if(cells_, is_heading) >= 2 || (lone_azimuth && separator == '|')) {
        return;
      }
    }
    rest_ = from_here.substr(std::min(line_end + 1, from_here.size()));
    next_line_ = line + 1;
  }
  throw FormatError(fmt::format("{}: has no header row. Start the table with one that names its columns, from: {}.",
                                path_, fmt::join(names_of(columns), ", ")));
}

void Table::bind_header(std::span<const Column> columns, Warnings& warnings) {
  for (size_t cell = 0; cell < cells_.size(); ++cell) {
    if (cells_[cell].empty()) {
      continue;
    }
    header_cells_ = cell + 1;
    const auto [column, unit_name] = read_heading(cells_[cell], columns);
    if (column == nullptr) {
      warnings.push_back(fmt::format("{}: the column \"{}\" is ignored. {}", place(), printable(cells_[cell]),
                                     suggest_name(cells_[cell], names_of(columns))));
      continue;
    }
    const Unit* unit = unit_name.empty() ? nullptr : find_unit(column->quantity, unit_name);
    if (unit == nullptr && !unit_name.empty() && column->quantity != Quantity::plain) {
      fail(fmt::format("the unit in \"{}\" is unknown. Use metres, degrees, seconds and dB.", printable(cells_[cell])));
    }
    if (has(column->name)) {
      fail(fmt::format("there are two \"{}\" columns. Remove one.", column->name));
    }
    bound_.push_back({column->name, cell, unit != nullptr ? unit->scale : 1});
  }
}

std::string Table::read_quoted() {
  std::string cell;
  size_t index = 1;
  for (; index < rest_.size(); ++index) {
    if (rest_[index] == '"' && rest_.substr(++index, 1) != "\"") {
      next_line_ += static_cast<int>(std::ranges::count(cell, '\n'));
      rest_.remove_prefix(index);
      return cell;
    }
    cell += rest_[index];
  }
  return {};  // It never closes, so the quote is an ordinary letter.
}

void Table::read_cells() {
  line_ = next_line_++;
  cells_.clear();
  const std::array ends = {separator_, '\n'};
  for (bool more = true; more;) {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size()));
    std::string cell = rest_.starts_with('"') ? read_quoted() : "";
    const size_t end = std::min(rest_.find_first_of(std::string_view(ends.data(), ends.size())), rest_.size());
    cell += rest_.substr(0, end);
    cells_.emplace_back(trimmed(cell));
    more = end < rest_.size() && rest_[end] == separator_;
    rest_.remove_prefix(std::min(end + 1, rest_.size()));
  }
}

bool Table::next_row() {
  while (!rest_.empty()) {
    read_cells();
    while (!cells_.empty() && cells_.back().empty()) {
      cells_.pop_back();
    }
    // A row such as "#1,0,37" is data, since dropping it would shift every channel after it.
    const bool comment =
        !cells_.empty() && cells_[0].starts_with('#') &&
        std::ranges::none_of(cells_, [](const std::string& cell) { return parse_number(cell).has_value(); }) &&
        cells_.size() < header_cells_;
    if (cells_.empty() || comment) {
      continue;
    }
    if (cells_.size() > header_cells_) {
      fail(fmt::format("has {} values under {} headings. Put quotes round any value with a \"{}\" in it.",
                       cells_.size(), header_cells_, separator_));
    }
    return true;
  }
  return false;
}

const Table::Bound* Table::find(std::string_view column) const {
  const auto found = std::ranges::find(bound_, column, &Bound::name);
  return found == bound_.end() ? nullptr : &*found;
}

std::string_view Table::text(std::string_view column) const {
  const Bound* bound = find(column);
  return bound != nullptr && bound->cell < cells_.size() ? cells_[bound->cell] : std::string_view{};
}

std::optional<double> Table::optional_number(std::string_view column) {
  const std::string_view cell = text(column);
  if (cell.empty()) {
    return std::nullopt;
  }
  std::string digits(cell);
  const size_t mark = digits.find_first_of(".,");
  if (mark != std::string::npos) {
    digits[mark] = '.';
  }
  const auto value = parse_number(digits);
  if (!value) {
    fail(fmt::format(R"("{}" is "{}", which is not a number. Write it like -12.5, with no unit or thousands mark.)",
                     column, printable(cell)));
  }
  if (mark != std::string::npos) {
    if (decimal_mark_ != 0 && decimal_mark_ != cell[mark]) {
      fail(fmt::format(R"("{}" is "{}", but earlier numbers have "{}" as their decimal mark. Use one throughout.)",
                       column, cell, decimal_mark_));
    }
    decimal_mark_ = cell[mark];
  }
  return *value * find(column)->scale;
}

double Table::number(std::string_view column) {
  const auto value = optional_number(column);
  if (!value) {
    fail(fmt::format("\"{}\" has no value. Fill it in, or remove the row.", column));
  }
  return *value;
}

std::string Table::place() const { return fmt::format("{}, line {}", path_, line_); }

void Table::fail(std::string_view problem) const { throw FormatError(fmt::format("{}: {}", place(), problem)); }

}  // namespace oa
