#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <objectaudio/error.hpp>

namespace oa {

/// Numbers come out in metres, degrees, seconds and dB, whichever unit the header names.
enum class Quantity : uint8_t { plain, length, angle, time, level };

struct Column {
  std::string_view name;
  Quantity quantity = Quantity::plain;
  std::array<std::string_view, 3> other_names{};
};

/// A CSV file as spreadsheets and people write it: commas, semicolons or tabs, `sep=` lines, quotes, decimal commas,
/// headers in any case and order or with units, titles above the header, empty rows and `#` comments.
/// Every complaint is a FormatError with the path and the line.
class Table {
 public:
  /// `text` comes from read_text_file, and outlives the table, as do the columns. Unknown columns get a warning.
  Table(std::string path, std::string_view text, std::span<const Column> columns, Warnings& warnings);

  bool has(std::string_view column) const { return find(column) != nullptr; }

  /// Moves to the next row that has anything in it. False at the end.
  bool next_row();

  /// Empty if there is no such column.
  std::string_view text(std::string_view column) const;
  std::optional<double> optional_number(std::string_view column);
  double number(std::string_view column);

  /// The path and the current line.
  std::string place() const;
  [[noreturn]] void fail(std::string_view problem) const;

 private:
  struct Bound {
    std::string_view name;
    size_t cell = 0;
    double scale = 1;
  };

  const Bound* find(std::string_view column) const;
  void read_cells();
  std::string read_quoted();
  void find_header(std::span<const Column> columns);
  void bind_header(std::span<const Column> columns, Warnings& warnings);

  std::string path_;
  std::string_view rest_;
  int line_ = 0;
  int next_line_ = 1;
  char separator_ = ',';
  char decimal_mark_ = 0;  ///< The first that was seen.
  size_t header_cells_ = 0;
  std::vector<Bound> bound_;
  std::vector<std::string> cells_;
};

}  // namespace oa
