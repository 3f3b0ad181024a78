// Caches the parsed value of a text property, such as a list of gains or a file name, that may change while playing.

#pragma once

#include <optional>
#include <string>
#include <utility>

#include "base/gobject/bus.hpp"

namespace oa::gst {

/// Parses a property's text again whenever the text changes. A bad first text is an error. A bad later text is only a
/// warning and the old value stays, because a typing mistake on air must not stop the programme.
template <class Value>
class LiveSetting {
 public:
  /// Returns the value of `text`. `read(text, warnings)` is the parser. An empty text is not parsed, and gives the
  /// default value. With `on_air`, a bad first text is a warning too.
  template <class Read>
  const Value& get(GstElement* element, const std::string& text, Read read, bool on_air = false) {
    if (text == text_) {
      return value_;
    }
    const bool first = !std::exchange(has_value_, true);
    text_ = text;
    try {
      Warnings warnings;
      value_ = text.empty() ? default_ : read(text, warnings);
      post_warnings(element, warnings);
    } catch (const Error& error) {
      if (first && !on_air) {
        throw;
      }
      post_warning(element, std::string(error.what()) + " It goes on as it was.", nullptr, error.where());
    }
    return value_;
  }

  const Value& value() const { return value_; }

  /// Makes the next `get` parse its text again, for a text whose meaning has changed. `value` holds until then, and
  /// afterwards if the text is bad.
  void read_again(Value value, Value default_value) {
    value_ = std::move(value);
    default_ = std::move(default_value);
    has_value_ = true;
    text_.reset();
  }

 private:
  std::optional<std::string> text_;
  bool has_value_ = false;
  Value value_{};
  Value default_{};
};

}  // namespace oa::gst
