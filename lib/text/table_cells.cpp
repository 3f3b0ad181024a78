// The members of `Table` that read one cell as a number or as yes or no. table.hpp declares them.

#include <algorithm>
#include <charconv>
#include <cmath>

#include <fmt/core.h>

#include <objectaudio/text/table.hpp>
#include <objectaudio/text/text.hpp>
#include <objectaudio/text/text_file.hpp>
#include <objectaudio/text/time_text.hpp>

namespace oa {
namespace {

// The words for yes and no, in common spreadsheet languages.
constexpr std::array<std::string_view, 12> yes_words = {"true", "yes",  "y",   "1",         "x",    "wahr",
                                                        "ja",   "vrai", "oui", "verdadero", "vero", "waar"};
constexpr std::array<std::string_view, 11> no_words = {"",     "false", "no",  "n",     "0",     "falsch",
                                                       "nein", "faux",  "non", "falso", "onwaar"};

/// Parses a time such as 1:23.5 or 00:01:23,500.
std::optional<double> clock_time_s(std::string cell) {
  std::ranges::replace(cell, ',', '.');
  return parse_time(cell);
}

}  // namespace

void Table::check_decimal_mark(const Binding& binding, const TypedNumber& number, double scale) {
  const std::string_view column = binding.column->name;
  if (decimal_mark_ != 0 && decimal_mark_ != number.decimal_mark) {
    fail(fmt::format(R"("{}" is {}, but earlier numbers have "{}" as their decimal mark. Use one throughout.)", column,
                     in_quotes(text(column)), decimal_mark_));
  }
  decimal_mark_ = number.decimal_mark;
  mark_is_sure_ = mark_is_sure_ || !number.may_be_thousands;
  // A comma as the cell separator implies decimal points, and a semicolon implies decimal commas. If the separator does
  // not imply this mark, a number such as 1,250 is ambiguous when its unit is small (cm, mm, ms or a count) or the
  // cells are separated by commas.
  constexpr double max_small_unit_scale = 0.01;
  const bool implied_by_separator = cursor_.separator == (decimal_mark_ == '.' ? ',' : ';');
  if (!mark_is_sure_ && ambiguous_mark_error_.empty() && !implied_by_separator &&
      (scale <= max_small_unit_scale || binding.column->is_count || cursor_.separator == ',')) {
    ambiguous_mark_error_ =
        fmt::format(R"({}: "{}" is {}, which may be {:g} or {:g}. Write it with no mark, or with more decimals.)",
                    place(), column, in_quotes(text(column)), 1000 * number.value, number.value);
  }
}

/// Reads the forms that only a count can have: hexadecimal, or with a mark that cannot be the decimal one.
std::optional<double> Table::count_in(std::string_view cell) const {
  if (cell.starts_with("0x")) {
    uint32_t count = 0;
    const auto [end, error] = std::from_chars(cell.data() + 2, cell.data() + cell.size(), count, 16);
    return error == std::errc() && end == cell.data() + cell.size() ? std::optional<double>(count) : std::nullopt;
  }
  const auto number = parse_typed_number(cell);
  if (!number || !number->may_be_thousands || !number->unit.empty()) {
    return std::nullopt;
  }
  const bool is_other_mark = decimal_mark_ != 0 && decimal_mark_ != number->decimal_mark;
  const bool is_whole = number->value == std::floor(number->value);
  return is_other_mark || !is_whole ? std::optional(std::round(1000 * number->value)) : std::nullopt;
}

std::optional<double> Table::optional_number(std::string_view column) {
  const std::string_view cell = text(column);
  if (cell.empty()) {
    return std::nullopt;
  }
  const Binding& binding = *find(column);
  if (const auto count = binding.column->is_count ? count_in(cell) : std::nullopt) {
    return count;
  }
  if (binding.column->quantity == Quantity::time && cell.find(':') != std::string_view::npos) {
    const auto time_s = clock_time_s(std::string(cell));
    if (!time_s) {
      fail(fmt::format(R"("{}" is {}, which is not a time. Write it like 83.5 or 1:23.5, with no frames.)", column,
                       in_quotes(cell)));
    }
    return time_s;
  }
  const auto number = parse_typed_number(cell);
  const auto scale = !number || number->unit.empty() ? binding.scale.value_or(1)
                                                     : scale_of_unit(binding.column->quantity, number->unit);
  if (!number || !scale) {
    fail(fmt::format(R"("{}" is {}, which is not a number. Write it like -12.5.)", column, in_quotes(cell)));
  }
  if (number->decimal_mark != 0) {
    check_decimal_mark(binding, *number, *scale);
  }
  if (!std::isfinite(number->value * *scale)) {
    fail(fmt::format(R"("{}" is {}, which is too large. Correct it.)", column, in_quotes(cell)));
  }
  return number->value * *scale;
}

double Table::number(std::string_view column) {
  const auto value = optional_number(column);
  if (!value) {
    fail(fmt::format("\"{}\" has no value. Fill it in, or remove the row.", column));
  }
  return *value;
}

bool Table::flag(std::string_view column) const {
  const std::string word = lower_case(text(column));
  const bool set = std::ranges::count(yes_words, word) > 0;
  if (!set && std::ranges::count(no_words, word) == 0) {
    fail(fmt::format(R"("{}" is {}, but must be yes, no or empty.)", column, in_quotes(text(column))));
  }
  return set;
}

}  // namespace oa
