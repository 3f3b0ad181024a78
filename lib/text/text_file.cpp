#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <cmath>
#include <filesystem>
#include <memory>

#include <fmt/format.h>
#include <iconv.h>

#include <objectaudio/io/file.hpp>
#include <objectaudio/text/text.hpp>
#include <objectaudio/text/text_file.hpp>

namespace oa {
namespace {

constexpr size_t text_block_bytes = 16384;

std::string read_bytes(const std::string& path, size_t max_bytes) {
  File file = File::open(path);
  std::string bytes;
  // A pipe has no size to check in advance, so the limit is also checked after each block.
  std::error_code unknown;
  if (const size_t size = std::filesystem::file_size(path, unknown); !unknown) {
    require_size_within(path, size, max_bytes);
    bytes.reserve(size);
  }
  std::array<char, text_block_bytes> block{};
  for (size_t count = block.size(); count == block.size();) {
    count = file.read(std::as_writable_bytes(std::span(block)));
    require_size_within(path, bytes.size() + count, max_bytes);
    bytes.append(block.data(), count);
  }
  return bytes;
}

bool is_utf8(std::string_view text) {
  for (size_t length = 1; length > 0 && !text.empty(); text.remove_prefix(length)) {
    length = first_character_bytes(text);
  }
  return text.empty();
}

std::optional<std::string> decode(const std::string& path, std::string bytes, Warnings& warnings) {
  // UTF-16 without a byte-order mark is recognised by the zero byte in its first character, if that is ASCII.
  const bool two_bytes = bytes.size() >= 2;
  if (bytes.starts_with("\xFF\xFE") || (two_bytes && bytes[1] == 0)) {
    return to_utf8(bytes, "UTF-16LE");
  }
  if (bytes.starts_with("\xFE\xFF") || (two_bytes && bytes[0] == 0)) {
    return to_utf8(bytes, "UTF-16BE");
  }
  if (is_utf8(bytes)) {
    return bytes;
  }
  warnings.push_back(
      fmt::format("{}: is not UTF-8, so it was read as Windows-1252. If names look wrong, save it as UTF-8.", path));
  // Windows-1252 leaves these five bytes undefined, but other code pages use them for letters. They become "?", so that
  // the numbers in such a file can still be read.
  constexpr std::string_view undefined_bytes = "\x81\x8D\x8F\x90\x9D";
  std::ranges::replace_if(
      bytes, [&](char byte) { return undefined_bytes.find(byte) != std::string_view::npos; }, '?');
  return to_utf8(bytes, "WINDOWS-1252");
}

/// Removes leading byte-order marks and a trailing DOS end-of-file byte, and converts CR LF and CR to LF.
void normalise_marks_and_line_ends(std::string& text) {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  constexpr char dos_end_of_file = '\x1A';
  std::string_view rest = text;
  while (rest.starts_with(byte_order_mark)) {
    rest.remove_prefix(byte_order_mark.size());
  }
  rest.remove_suffix(rest.ends_with(dos_end_of_file) ? 1 : 0);
  size_t kept = 0;
  for (; !rest.empty(); rest.remove_prefix(1)) {
    if (!rest.starts_with("\r\n")) {
      text[kept++] = rest.front() == '\r' ? '\n' : rest.front();
    }
  }
  text.resize(kept);
}

/// A power cut can leave zero bytes in place of a file's end, and some devices send the zero that ends a C string. This
/// removes them, with the line that they cut off.
void remove_trailing_zeros(const std::string& path, std::string& text, Warnings& warnings) {
  const size_t first_zero = text.find('\0');
  const size_t line_end = text.find_last_of("\r\n", first_zero);
  if (first_zero != std::string::npos && line_end != std::string::npos &&
      text.find_first_not_of('\0', first_zero) == std::string::npos) {
    text.resize(line_end + 1);
    warnings.push_back(path +
                       ": ends in zero bytes, so it is read up to its last whole line. Check that it is complete.");
  }
}

}  // namespace

size_t first_character_bytes(std::string_view text) {
  const auto byte = [&](size_t index) { return index < text.size() ? static_cast<unsigned char>(text[index]) : 0xFFU; };
  if (byte(0) < 0x80) {
    return 1;
  }
  const auto length = static_cast<size_t>(std::countl_one(static_cast<unsigned char>(byte(0))));
  if (length < 2 || length > 4) {
    return 0;
  }
  unsigned code = byte(0) & (0x7FU >> length);
  for (size_t index = 1; index < length; ++index) {
    if ((byte(index) & 0xC0U) != 0x80) {
      return 0;
    }
    code = (code << 6U) | (byte(index) & 0x3FU);
  }
  // RFC 3629 forbids overlong encodings (below these minima for 2, 3 and 4 bytes), surrogates, and code points above
  // U+10FFFF.
  constexpr std::array<unsigned, 3> min_code_points = {0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xD800 && code < 0xE000;
  return code < min_code_points[length - 2] || code > 0x10FFFF || surrogate ? 0 : length;
}

std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(opened) == -1) {
    return std::nullopt;
  }
  const std::unique_ptr<void, decltype(&iconv_close)> converter(opened, iconv_close);
  std::string text;
  std::array<char, text_block_bytes> block{};
  char* in = const_cast<char*>(bytes.data());
  for (size_t in_left = bytes.size(); in_left > 0;) {
    char* out = block.data();
    size_t out_left = block.size();
    if (iconv(converter.get(), &in, &in_left, &out, &out_left) == static_cast<size_t>(-1) && errno != E2BIG) {
      return std::nullopt;
    }
    text.append(block.data(), out);
  }
  return text;
}

void require_size_within(const std::string& path, size_t bytes, size_t max_bytes) {
  if (bytes > max_bytes) {
    const bool in_mebibytes = max_bytes >= size_t{1} << 20;
    throw FormatError(fmt::format("{}: is over {} {}, the limit for its kind of file. Check that it is the right one.",
                                  path, max_bytes >> (in_mebibytes ? 20 : 10), in_mebibytes ? "MiB" : "KiB"));
  }
}

void require_depth(const std::string& path, size_t depth) {
  constexpr size_t max_depth = 64;
  if (depth > max_depth) {
    throw FormatError(
        fmt::format("{}: is nested more than {} deep. Check that it is the right file.", path, max_depth));
  }
}

void require_version(const std::string& place, double version, int latest) {
  if (version < 1 || version != std::floor(version)) {
    throw FormatError(
        fmt::format("{}: has version {}, but the format's versions are whole numbers from 1. Make it {}, or remove it.",
                    place, version, latest));
  }
  if (version > latest) {
    throw UnsupportedError(fmt::format("{}: has version {}, and this release reads up to {}. Install a later one.",
                                       place, version, latest));
  }
}

std::string read_text_file(const std::string& path, size_t max_bytes, Warnings& warnings) {
  std::string bytes = read_bytes(path, max_bytes);
  // Recognise spreadsheets by their signatures: ZIP for .xlsx, .ods and .numbers, and OLE compound file for .xls.
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw FormatError(fmt::format("{}: is a workbook or an archive, not a text file. Save the sheet as CSV.", path));
  }
  if (bytes.starts_with("{\\rtf")) {
    throw FormatError(fmt::format("{}: is rich text (RTF). Save it as plain text.", path));
  }
  std::optional<std::string> text = decode(path, std::move(bytes), warnings);
  if (text) {
    remove_trailing_zeros(path, *text, warnings);
  }
  if (!text || text->find('\0') != std::string::npos) {
    throw FormatError(fmt::format("{}: is not a text file. Save it as JSON or CSV, in UTF-8.", path));
  }
  normalise_marks_and_line_ends(*text);
  return std::move(*text);
}

std::string read_text_file(const std::string& path, Warnings& warnings) {
  return read_text_file(path, max_text_file_bytes, warnings);
}

int whole_channel(const std::string& place, double number, int first, int count) {
  if (number != std::floor(number) || number < first || number >= first + count) {
    throw FormatError(fmt::format("{}: the channel is {}, but must be a whole number from {} to {}.", place, number,
                                  first, first + count - 1));
  }
  return static_cast<int>(number);
}

std::string in_quotes(std::string_view text) {
  constexpr size_t max_quoted_bytes = 60;
  size_t end = 0;
  while (end < std::min(text.size(), max_quoted_bytes)) {
    end += std::max<size_t>(first_character_bytes(text.substr(end)), 1);
  }
  return fmt::format("\"{}{}\"", printable(text.substr(0, end)), end < text.size() ? "..." : "");
}

}  // namespace oa
