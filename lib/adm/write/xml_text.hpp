// Builds XML text, and passes it on in pieces, since ADM's may be too large to hold in memory.
#pragma once

#include <algorithm>
#include <functional>

#include <fmt/format.h>

#include <objectaudio/adm/adm_xml.hpp>
#include <objectaudio/text/text.hpp>

namespace oa {

class XmlText {
 public:
  explicit XmlText(std::function<void(std::string_view)> write) : write_(std::move(write)) {}

  template <class... Values>
  void add(fmt::format_string<Values...> format, Values&&... values) {
    fmt::format_to(std::back_inserter(text_), format, std::forward<Values>(values)...);
  }

  /// Like `add`, and ends the line.
  template <class... Values>
  void line(fmt::format_string<Values...> format, Values&&... values) {
    constexpr size_t piece_bytes = size_t{1} << 20;
    add(format, std::forward<Values>(values)...);
    text_.push_back('\n');
    if (text_.size() >= piece_bytes) {
      flush();
    }
  }

  /// Passes on the text so far. Call it at the end.
  void flush() {
    write_({text_.data(), text_.size()});
    text_.clear();
  }

 private:
  std::function<void(std::string_view)> write_;
  fmt::memory_buffer text_;
};

/// A number with the precision of a float. It never has an exponent, since not every ADM reader accepts one.
inline std::string number_in_xml(double value) {
  const auto held = static_cast<float>(std::clamp(value, -adm::max_magnitude, adm::max_magnitude));
  const std::string number = fmt::format("{}", held);
  return number.find('e') == std::string::npos ? number : fmt::format("{:.12f}", held);
}

inline std::string name_in_xml(std::string_view name, std::string_view otherwise) {
  return escape_xml(name.empty() ? otherwise : name);
}

}  // namespace oa
