// Describes the columns of a CSV format, and finds a table's header row and separator below any title lines.

#pragma once

#include <array>
#include <span>

#include <objectaudio/text/csv_rows.hpp>
#include <objectaudio/text/quantity.hpp>

namespace oa {

/// A column that a format knows. Its name and its aliases are in lower case, and an alias may have several words.
struct Column {
  std::string_view name;
  Quantity quantity = Quantity::plain;
  std::array<std::string_view, 3> aliases{};
  /// If true, the column does not count when the header is searched for, and `Table` skips it without a warning unless
  /// it is requested. This suits a column added to a format later, whose name older files may use for something else.
  bool on_request = false;
  /// Names that other trades use, such as a surveyor's "easting". They count only with `Spelling::loose`, and get a
  /// warning, since their axes may not be ours.
  std::array<std::string_view, 5> foreign_names{};
  /// If true, the values are whole numbers, so that 16.384 has a thousands separator. They may be hexadecimal.
  bool is_count = false;
};

/// How freely a header is read. `loose` adds foreign names, filler words as in "Position X" or "x in cm", and spaces as
/// the separator. It is only for a table that lacks a needed column otherwise, so it changes no other table's meaning.
enum class Spelling : uint8_t { usual, loose };

std::vector<std::string_view> names_of(std::span<const Column> columns);

/// One cell of the header row, split into a name and a unit.
struct Heading {
  const Column* column = nullptr;  ///< Null if the heading matches no known column.
  std::string name;                ///< The heading in lower case, without its unit.
  std::string unit;
  bool is_foreign = false;  ///< True if `name` is one of the column's `foreign_names`.

  /// True if the heading uses the column's own name, and not an alias.
  bool is_primary_name() const { return column != nullptr && column->name == name; }
};

/// Parses a header cell such as "X (m)", "x [m]", "x/m", "x_m" or "x m".
Heading read_heading(std::string_view cell, std::span<const Column> columns, Spelling spelling);

/// The unit in text such as "(m)" or "_ms", without brackets, slashes, underscores and spaces.
std::string unit_in(std::string_view text);

struct TableStart {
  CsvRows rows;  ///< A cursor whose current row is the header.
  char separator = ',';
};

/// Finds the header: of the rows above the first numbers, the one that names the most columns. Throws FormatError if
/// there is none, and UnsupportedError if a line above it declares a later version of the format.
TableStart find_header(const std::string& path, std::string_view text, std::span<const Column> columns,
                       Spelling spelling);

}  // namespace oa
