// Reads a CSV table by column name, in the many ways that spreadsheets and people write one: with any of several
// separators, a title above the header, units, decimal commas, comments and summary rows. docs/files.md lists them.
// table_cells.cpp reads the cells' numbers, and table.cpp has the header and the rows.
// Every CSV format (rigs, layouts, trajectories) declares its `Column`s and reads its rows through `Table`.

#pragma once

#include <optional>

#include <objectaudio/text/keys.hpp>
#include <objectaudio/text/table_header.hpp>

namespace oa {

class Table;

struct TableFormat {
  std::span<const Column> columns;
  /// True if the table has the columns that the format cannot do without.
  bool (*has_needed_columns)(const Table&) = nullptr;
  /// The error for a table that does not have them.
  std::string_view missing_columns_error;
};

/// A cursor over a table's data rows. Numbers are converted to metres, degrees, seconds and dB. A mistake in the file
/// throws FormatError, with the path and the line.
class Table {
 public:
  static constexpr size_t max_lines = 5'000'000;

  /// `text` comes from read_text_file. The text, the format's columns and the warnings must outlive the table. Unknown
  /// columns get a warning. Columns marked `on_request` are skipped, except the one named `requested`.
  Table(const std::string& path, std::string_view text, const TableFormat& format, Warnings& warnings,
        std::string_view requested = {});

  bool has(std::string_view column) const { return find(column) != nullptr; }

  /// Moves to the next row of data. Returns false at the end of the table.
  bool next_row();

  /// The current row's cell in `column`. It is empty if the table has no such column.
  std::string_view text(std::string_view column) const;
  std::optional<double> optional_number(std::string_view column);
  double number(std::string_view column);
  /// Reads a yes-or-no cell. An empty cell counts as no.
  bool flag(std::string_view column) const;

  /// The path and the current line number, to start a message with.
  std::string place() const;
  [[noreturn]] void fail(std::string_view problem, SourceLocation where = SourceLocation::current()) const;

 private:
  /// Ties a known column to its index among a row's cells.
  struct Binding {
    const Column* column = nullptr;
    size_t cell = 0;
    /// The factor to the standard unit, if the table gives the column a unit.
    std::optional<double> scale;
  };

  /// Reads the header, and does not check that it has the needed columns.
  Table(std::string path, std::string_view text, std::span<const Column> columns, Spelling spelling, Warnings& warnings,
        std::string_view requested);
  static Spelling spelling_of(const std::string& path, std::string_view text, const TableFormat& format);

  const Binding* find(std::string_view column) const;
  std::string_view text(const Binding& binding) const;
  bool header_is_comment() const;
  void bind_header(std::span<const Column> columns, Spelling spelling, std::string_view requested);
  void bind(const Heading& heading, std::string_view heading_text, size_t cell);
  void read_units_row();
  bool next_filled_row();
  std::string_view summary_label() const;
  std::optional<double> count_in(std::string_view cell) const;
  void check_decimal_mark(const Binding& binding, const TypedNumber& number, double scale);

  std::string path_;
  Warnings& warnings_;
  TableStart cursor_;
  Keys headings_;
  int header_line_;
  size_t header_cells_;
  std::vector<Binding> bindings_;
  /// The `on_request` columns that were not requested. They are kept only to recognise a row of units below the header.
  std::vector<Binding> skipped_;
  char decimal_mark_ = 0;  ///< The first decimal mark seen in the table, or 0.
  bool mark_is_sure_ = false;
  /// The error to throw at the end, unless some number proves that the mark is decimal and not a thousands separator.
  std::string ambiguous_mark_error_;
};

}  // namespace oa
