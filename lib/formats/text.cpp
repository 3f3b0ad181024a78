#include <algorithm>
#include <charconv>
#include <cmath>
#include <memory>
#include <numeric>

#include <fmt/format.h>
#include <iconv.h>

#include <objectaudio/formats/file.hpp>
#include <objectaudio/formats/text.hpp>

namespace oa {
namespace {

std::string read_bytes(const std::string& path) {
  File file = File::open(path);
  std::string bytes;
  for (size_t filled = 0; filled == bytes.size();) {
    if (filled >= max_text_file_bytes) {
      throw FormatError(fmt::format("{}: is over {} MB, which is too large for a text file. Check the path.", path,
                                    max_text_file_bytes >> 20));
    }
    bytes.resize(std::max<size_t>(2 * filled, 4096));
    filled += file.read(std::as_writable_bytes(std::span(bytes)).subspan(filled));
    if (filled < bytes.size()) {
      bytes.resize(filled);
      break;
    }
  }
  return bytes;
}

std::optional<std::string> decode(const std::string& path, std::string_view bytes, Warnings& warnings) {
  // Without a mark, UTF-16 shows in the zero half of its first character.
  const bool two_bytes = bytes.size() >= 2;
  if (bytes.starts_with("\xFF\xFE") || (two_bytes && bytes[1] == 0)) {
    return to_utf8(bytes, "UTF-16LE");
  }
  if (bytes.starts_with("\xFE\xFF") || (two_bytes && bytes[0] == 0)) {
    return to_utf8(bytes, "UTF-16BE");
  }
  if (auto text = to_utf8(bytes, "UTF-8")) {
    return text;
  }
  warnings.push_back(
      fmt::format("{}: is not UTF-8, so it was read as Windows-1252. If names look wrong, save it as UTF-8.", path));
  return to_utf8(bytes, "WINDOWS-1252");
}

size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    size_t diagonal = row[0]++;
    for (size_t column = 1; column < row.size(); ++column) {
      const size_t replaced = diagonal + (letter == to[column - 1] ? 0 : 1);
      diagonal = row[column];
      row[column] = std::min({replaced, row[column] + 1, row[column - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(opened) == -1) {
    return std::nullopt;
  }
  const std::unique_ptr<void, decltype(&iconv_close)> converter(opened, iconv_close);
  std::string text(3 * bytes.size(), '\0');
  char* in = const_cast<char*>(bytes.data());
  char* out = text.data();
  size_t in_left = bytes.size();
  size_t out_left = text.size();
  if (iconv(converter.get(), &in, &in_left, &out, &out_left) == static_cast<size_t>(-1)) {
    return std::nullopt;
  }
  text.resize(text.size() - out_left);
  return text;
}

std::string read_text_file(const std::string& path, Warnings& warnings) {
  const auto decoded = decode(path, read_bytes(path), warnings);
  if (!decoded || decoded->find('\0') != std::string::npos) {
    throw FormatError(fmt::format("{}: is not a text file. Save it as JSON or CSV, in UTF-8.", path));
  }
  std::string_view rest = *decoded;
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  while (rest.starts_with(byte_order_mark)) {
    rest.remove_prefix(byte_order_mark.size());
  }
  if (rest.ends_with('\x1A')) {  // The end-of-file mark of DOS.
    rest.remove_suffix(1);
  }
  std::string text;
  for (size_t index = 0; index < rest.size(); ++index) {
    if (rest.substr(index, 2) != "\r\n") {
      text += rest[index] == '\r' ? '\n' : rest[index];
    }
  }
  return text;
}

std::string_view trimmed(std::string_view text) {
  for (size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view space : {" ", "\t", "\n", "\u00A0", "\u202F", "\u200B", "\u3000"}) {
      text.remove_prefix(text.starts_with(space) ? space.size() : 0);
      text.remove_suffix(text.ends_with(space) ? space.size() : 0);
    }
  }
  return text;
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> parts;
  for (size_t begin = 0, end = 0; end != std::string_view::npos; begin = end + 1) {
    end = text.find_first_of(separators, begin);
    parts.push_back(trimmed(text.substr(begin, end - begin)));
  }
  return parts;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  }
  return lower;
}

std::optional<double> parse_number(std::string_view text) {
  constexpr std::string_view minus = "\u2212";
  text = trimmed(text);
  const bool negated = text.starts_with(minus);
  if (negated || text.starts_with('+')) {
    text.remove_prefix(negated ? minus.size() : 1);
    if (text.starts_with('-')) {
      return std::nullopt;
    }
  }
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size() || !std::isfinite(value)) {
    return std::nullopt;
  }
  return negated ? -value : value;
}

std::string suggest_name(std::string_view name, std::span<const std::string_view> known) {
  const std::string lower = lower_case(name.substr(0, 64));
  const auto distance_to = [&](std::string_view other) { return edit_distance(lower, lower_case(other)); };
  const auto nearest = std::ranges::min_element(known, {}, distance_to);
  if (nearest != known.end() && distance_to(*nearest) <= std::min<size_t>(2, (nearest->size() + 1) / 2)) {
    return fmt::format("Did you mean \"{}\"?", *nearest);
  }
  return fmt::format("The known ones are: {}.", fmt::join(known, ", "));
}

std::string printable(std::string_view text) {
  const bool valid = to_utf8(text, "UTF-8").has_value();
  std::string clean;
  for (size_t index = 0; index < text.size(); ++index) {
    const auto byte = static_cast<unsigned char>(text[index]);
    const bool high_control = valid && byte == 0xC2 && static_cast<unsigned char>(text[index + 1]) < 0xA0;
    if (byte < 0x20 || byte == 0x7F || high_control || (byte >= 0x80 && !valid)) {
      clean += "\uFFFD";
      index += high_control ? 1 : 0;
    } else {
      clean += text[index];
    }
  }
  return clean;
}

std::string escape_xml(std::string_view text) {
  std::string escaped;
  for (const char letter : printable(text)) {
    if (std::string_view("<>&\"'").find(letter) == std::string_view::npos) {
      escaped += letter;
    } else {
      escaped += fmt::format("&#{};", static_cast<int>(letter));
    }
  }
  return escaped;
}

void require_between(const std::string& place, std::string_view what, double value, double low, double high,
                     std::string_view unit) {
  if (value < low || value > high) {
    throw FormatError(fmt::format("{}: {} is {}, but must be from {} to {}{}.", place, what, value, low, high, unit));
  }
}

}  // namespace oa
