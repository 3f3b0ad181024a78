#include <algorithm>
#include <array>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/text/quantity.hpp>
#include <objectaudio/text/text.hpp>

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
    Unit{Quantity::length, 0.0254, {"inch", "inches"}},
    Unit{Quantity::length, 0.3048, {"ft", "feet"}},
    Unit{Quantity::length, 0.9144, {"yd", "yards"}},
    Unit{Quantity::angle, 1, {"deg", "degrees", "degree", "°", "º"}},
    Unit{Quantity::angle, degrees(1), {"rad", "radians"}},
    Unit{Quantity::angle, 0.9, {"gon"}},
    Unit{Quantity::time, 1, {"s", "sec", "secs", "seconds"}},
    Unit{Quantity::time, 1, {"m:ss", "mm:ss", "h:mm:ss", "hh:mm:ss"}},
    Unit{Quantity::time, 0.001, {"ms"}},
    Unit{Quantity::time, 1e-6, {"\u00B5s", "\u03BCs"}},  // With the micro sign, and with the Greek letter.
    Unit{Quantity::level, 1, {"db"}},
};

constexpr std::string_view decimal_digits = "0123456789";
constexpr size_t group_digits = 3;

/// True if `digits` could stand before the first thousands separator: one to three digits, with no leading zero.
bool may_lead_groups(std::string_view digits) {
  return !digits.empty() && digits.size() <= group_digits && digits.front() != '0' &&
         digits.find_first_not_of(decimal_digits) == std::string_view::npos;
}

/// The digits of an integer, with any thousands separators removed. Returns nothing if `whole` is not a valid integer.
std::optional<std::string> ungrouped(std::string_view whole, char decimal_mark) {
  const size_t first_separator = std::min(whole.find_first_not_of(decimal_digits), whole.size());
  std::string digits(whole.substr(0, first_separator));
  const std::string_view separator =
      whole.substr(first_separator, whole.find_first_of(decimal_digits, first_separator) - first_separator);
  const bool is_separator = trimmed(separator).empty() || separator == "'" || separator == "\u2019" ||
                            separator == (decimal_mark == ',' ? "." : ",");
  if (!separator.empty() && !(is_separator && may_lead_groups(digits))) {
    return std::nullopt;
  }
  for (whole.remove_prefix(first_separator); !whole.empty(); whole.remove_prefix(separator.size() + group_digits)) {
    if (!whole.starts_with(separator) || whole.size() < separator.size() + group_digits) {
      return std::nullopt;
    }
    digits += whole.substr(separator.size(), group_digits);
  }
  return digits.find_first_not_of(decimal_digits) == std::string::npos ? std::optional(digits) : std::nullopt;
}

}  // namespace

std::optional<double> scale_of_unit(Quantity quantity, std::string_view unit) {
  const std::string name = lower_case(unit);
  const auto* found = std::ranges::find_if(
      units, [&](const Unit& each) { return each.quantity == quantity && std::ranges::count(each.names, name) > 0; });
  return found == units.end() || name.empty() ? std::nullopt : std::optional(found->scale);
}

std::optional<TypedNumber> parse_typed_number(std::string_view text) {
  text = trimmed(text);
  const size_t begin = text.find_first_of("0123456789.,");
  const size_t last_digit = text.find_last_of(decimal_digits);
  if (last_digit == std::string_view::npos) {
    return std::nullopt;
  }
  const size_t end = last_digit + (text.substr(last_digit + 1) == "." ? 2 : 1);
  const std::string_view body = text.substr(begin, end - begin);
  // Word processors replace a minus sign with an en dash (U+2013), so an en dash counts as a minus.
  std::string plain(text.substr(0, begin) == "\u2013" ? "-" : text.substr(0, begin));
  TypedNumber number{.unit = trimmed(text.substr(end))};
  const size_t mark = body.find_last_of(".,");
  const size_t whole_end = std::min({mark, body.find_first_of("eE"), body.size()});
  number.decimal_mark = mark == whole_end ? body[mark] : '\0';
  const std::string_view fraction = body.substr(whole_end + (mark == whole_end ? 1 : 0));
  const std::optional<std::string> whole = ungrouped(body.substr(0, whole_end), number.decimal_mark);
  const auto value =
      whole ? parse_number(plain.append(*whole).append(mark == whole_end ? "." : "").append(fraction)) : std::nullopt;
  if (!value) {
    return std::nullopt;
  }
  number.value = *value;
  number.may_be_thousands = mark == whole_end && may_lead_groups(body.substr(0, mark)) &&
                            fraction.size() == group_digits &&
                            fraction.find_first_not_of(decimal_digits) == std::string_view::npos;
  return number;
}

std::optional<double> parse_bare_number(std::string_view text) {
  const auto number = parse_typed_number(text);
  if (!number || !number->unit.empty() || (number->may_be_thousands && number->decimal_mark == ',')) {
    return std::nullopt;
  }
  return number->value;
}

}  // namespace oa
