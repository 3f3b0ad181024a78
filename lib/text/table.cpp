#include <algorithm>
#include <set>
#include <utility>

#include <fmt/format.h>

#include <objectaudio/text/table.hpp>
#include <objectaudio/text/text.hpp>
#include <objectaudio/text/text_file.hpp>

namespace oa {
namespace {

// The labels of a spreadsheet's summary rows, in common spreadsheet languages.
constexpr std::array<std::string_view, 18> summary_words = {
    "total", "totals", "grand total", "subtotal", "sum",     "summe", "gesamt",  "gesamtergebnis", "ergebnis",
    "somme", "suma",   "totale",      "totaal",   "average", "mean",  "moyenne", "mittelwert",     "promedio"};

bool is_number(const std::string& cell) { return parse_bare_number(cell).has_value(); }

/// True for a row that starts with "#" and holds no number. A data row such as "#1,0,37" and a spreadsheet error such
/// as "#REF!" are not comments, because dropping such a row would shift every later channel.
bool is_comment(std::span<const std::string> cells) {
  const std::string& first = cells.front();
  const bool is_error = first.find(' ') == std::string::npos &&
                        (first.ends_with('!') || first.ends_with('?') || first == "#N/A" || first == "#NV");
  return first.starts_with('#') && !is_error && std::ranges::none_of(cells, is_number);
}

}  // namespace

Table::Table(const std::string& path, std::string_view text, const TableFormat& format, Warnings& warnings,
             std::string_view requested)
    : Table(path, text, format.columns, spelling_of(path, text, format), warnings, requested) {
  if (!format.has_needed_columns(*this)) {
    fail(format.missing_columns_error);
  }
}

Spelling Table::spelling_of(const std::string& path, std::string_view text, const TableFormat& format) {
  try {
    Warnings repeated_warnings;
    const Table table(path, text, format.columns, Spelling::usual, repeated_warnings, {});
    return format.has_needed_columns(table) ? Spelling::usual : Spelling::loose;
  } catch (const FormatError&) {
    return Spelling::loose;
  }
}

Table::Table(std::string path, std::string_view text, std::span<const Column> columns, Spelling spelling,
             Warnings& warnings, std::string_view requested)
    : path_(std::move(path)),
      warnings_(warnings),
      cursor_(find_header(path_, text, columns, spelling)),
      headings_(place(), "column", names_of(columns), warnings),
      header_line_(cursor_.rows.line()),
      header_cells_(cursor_.rows.cells().size() - (header_is_comment() ? 1 : 0)) {
  if (static_cast<size_t>(std::ranges::count(text, '\n')) > max_lines) {
    throw FormatError(
        fmt::format("{}: has over {} lines, which is the limit. Thin it out, or split it.", path_, max_lines));
  }
  bind_header(columns, spelling, requested);
  read_units_row();
}

/// True if spaces separate the cells, and the header starts with a "#" that has no column under it, as NumPy writes.
bool Table::header_is_comment() const {
  CsvRows next = cursor_.rows;
  return cursor_.separator == ' ' && cursor_.rows.cells().front() == "#" && next.read(' ') &&
         next.cells().size() < cursor_.rows.cells().size();
}

void Table::bind_header(std::span<const Column> columns, Spelling spelling, std::string_view requested) {
  const auto cells = std::span(cursor_.rows.cells()).last(header_cells_);
  std::vector<std::string> foreign_readings;
  std::vector<Heading> headings;
  std::set<const Column*> with_primary_name;
  for (const std::string& cell : cells) {
    if (const Heading& heading = headings.emplace_back(read_heading(cell, columns, spelling));
        heading.is_primary_name()) {
      with_primary_name.insert(heading.column);
    }
  }
  for (size_t index = 0; index < header_cells_; ++index) {
    const std::string& cell = cells[index];
    const Heading& heading = headings[index];
    // An alias is ignored if its column is already present. For example, if the table has a "name" column, then a "mic"
    // column means something else, such as the microphone's model. But of "Height" and a surveyor's "Elevation", either
    // may be meant, so those are the error of a column that appears twice.
    const bool is_second_alias = heading.column != nullptr && has(heading.column->name) &&
                                 (spelling == Spelling::usual || heading.column->foreign_names.front().empty());
    if (heading.column == nullptr ||
        (!heading.is_primary_name() && (with_primary_name.contains(heading.column) || is_second_alias))) {
      if (!cell.empty()) {
        headings_.ignore(cell, heading.name);
      }
      continue;
    }
    if (heading.column->on_request && heading.column->name != requested) {
      skipped_.push_back({heading.column, index});
      continue;
    }
    bind(heading, cell, index);
    if (heading.is_foreign) {
      foreign_readings.push_back(fmt::format("{} as {}", in_quotes(cell), heading.column->name));
    }
  }
  if (!foreign_readings.empty()) {
    warnings_.push_back(fmt::format("{}: the table is read with {}. Check the axes, and then rename those columns.",
                                    place(), fmt::join(foreign_readings, ", ")));
  }
}

void Table::bind(const Heading& heading, std::string_view heading_text, size_t cell) {
  const Column& column = *heading.column;
  headings_.match(column.name);
  bindings_.push_back({&column, cell, scale_of_unit(column.quantity, heading.unit)});
  if (bindings_.back().scale || heading.unit.empty()) {
    return;
  }
  if (column.quantity != Quantity::plain) {
    fail(fmt::format("the unit in {} is unknown. Use metres, degrees, seconds and dB.", in_quotes(heading_text)));
  }
  // Other words in brackets are only a remark, but these change what the numbers mean, as in "zoom (mm)".
  if (heading.unit == "%" || heading.unit == "hex" || scale_of_unit(Quantity::length, heading.unit)) {
    warnings_.push_back(
        fmt::format(R"({}: the unit in {} is ignored, since "{}" is a plain number. Convert the column.)", place(),
                    in_quotes(heading_text), column.name));
  }
}

void Table::read_units_row() {
  const CsvRows header = cursor_.rows;
  const auto cell_of = [&](const Binding& binding) {
    return binding.column->quantity == Quantity::plain ? std::string_view() : text(binding);
  };
  const auto scale_of = [&](const Binding& binding) {
    return scale_of_unit(binding.column->quantity, unit_in(cell_of(binding)));
  };
  const auto has_unit = [&](const Binding& binding) { return scale_of(binding).has_value(); };
  if (!next_filled_row() || std::ranges::any_of(cursor_.rows.cells(), is_number) ||
      (std::ranges::none_of(bindings_, has_unit) && std::ranges::none_of(skipped_, has_unit))) {
    cursor_.rows = header;
    return;
  }
  for (Binding& binding : bindings_) {
    if (cell_of(binding).empty()) {
      continue;
    }
    if (!scale_of(binding) || binding.scale.value_or(*scale_of(binding)) != scale_of(binding)) {
      fail(
          fmt::format(R"(the unit {} of "{}" is unknown, or is not the header's. Use metres, degrees, seconds and dB.)",
                      in_quotes(cell_of(binding)), binding.column->name));
    }
    binding.scale = scale_of(binding);
  }
  header_line_ = cursor_.rows.line();
}

bool Table::next_filled_row() {
  while (!cursor_.rows.at_end()) {
    if (!cursor_.rows.read(cursor_.separator)) {
      fail(fmt::format("is over {} KiB long. Check that it is the right file.", CsvRows::max_row_bytes >> 10));
    }
    const std::vector<std::string>& cells = cursor_.rows.cells();
    if (!cells.empty() && !is_comment(cells)) {
      return true;
    }
  }
  return false;
}

std::string_view Table::summary_label() const {
  const std::string_view first = *std::ranges::find_if_not(cursor_.rows.cells(), &std::string::empty);
  for (const std::string_view label : {first, text("name")}) {
    const std::string word = lower_case(trimmed(label.substr(0, label.size() - (label.ends_with(':') ? 1 : 0))));
    if (std::ranges::count(summary_words, word) > 0) {
      return label;
    }
  }
  return {};
}

bool Table::next_row() {
  for (int summary_line = 0; next_filled_row();) {
    if (const std::string_view label = summary_label(); !label.empty()) {
      if (std::exchange(summary_line, cursor_.rows.line()) == 0) {
        warnings_.push_back(fmt::format("{}: the row {} is taken for a spreadsheet's summary, and is left out. {}",
                                        place(), in_quotes(label), "Remove it, or rename it if it is real."));
      }
      continue;
    }
    if (summary_line > 0) {
      fail(fmt::format("follows what looks like a spreadsheet's summary, in line {}. Remove or rename that row.",
                       summary_line));
    }
    // Spaces cannot mark an empty cell, so a short row does not say which value it lacks.
    if (cursor_.separator == ' ' && cursor_.rows.cells().size() != header_cells_) {
      fail(fmt::format("has {} values under {} headings. Separate the columns with commas or tabs, and not spaces.",
                       cursor_.rows.cells().size(), header_cells_));
    }
    if (cursor_.rows.cells().size() > header_cells_) {
      fail(fmt::format("has {} values under {} headings. Put quotes round any value with a \"{}\" in it.",
                       cursor_.rows.cells().size(), header_cells_, cursor_.separator));
    }
    return true;
  }
  if (!mark_is_sure_ && !ambiguous_mark_error_.empty()) {
    throw FormatError(ambiguous_mark_error_);
  }
  return false;
}

const Table::Binding* Table::find(std::string_view column) const {
  const auto found = std::ranges::find(bindings_, column, [](const Binding& binding) { return binding.column->name; });
  return found == bindings_.end() ? nullptr : &*found;
}

std::string_view Table::text(std::string_view column) const {
  const Binding* binding = find(column);
  return binding != nullptr ? text(*binding) : std::string_view{};
}

std::string_view Table::text(const Binding& binding) const {
  return binding.cell < cursor_.rows.cells().size() ? cursor_.rows.cells()[binding.cell] : std::string_view{};
}

std::string Table::place() const { return fmt::format("{}, line {}", path_, cursor_.rows.line()); }

void Table::fail(std::string_view problem, SourceLocation where) const {
  if (cursor_.rows.line() <= header_line_) {
    headings_.fail(problem, where);
  }
  throw FormatError(fmt::format("{}: {}", place(), problem), where);
}

}  // namespace oa
