#include "cli/support/message_text.hpp"

#include <fmt/format.h>

#include <objectaudio/io/file.hpp>

#include "base/gobject/handles.hpp"

namespace oa::cli {
namespace {

/// True for a source of this project, whose messages name the file in question themselves.
bool is_own_source(GstObject* object) {
  GstElementFactory* factory = GST_IS_ELEMENT(object) ? gst_element_get_factory(GST_ELEMENT_CAST(object)) : nullptr;
  return factory != nullptr && GST_OBJECT_FLAG_IS_SET(object, GST_ELEMENT_FLAG_SOURCE) &&
         g_strcmp0(gst_plugin_feature_get_plugin_name(GST_PLUGIN_FEATURE_CAST(factory)), "objectaudio") == 0;
}

/// The path of the file that a source or sink element uses, or an empty string if it uses none.
std::string location_of(GObject* element) {
  if (std::string_view(G_OBJECT_TYPE_NAME(element)) == "GstFdSink") {
    return standard_output_path;
  }
  gchar* location = nullptr;
  if (const GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(element), "location");
      spec != nullptr && spec->value_type == G_TYPE_STRING) {
    g_object_get(element, "location", &location, nullptr);
  }
  return location != nullptr ? gst::Owned<gchar>(location).get() : "";
}

constexpr const char* input_name_key = "objectaudio-input-name";

/// What `name_input_of` has given the object or a bin above it, with a colon after it, or else an empty string.
std::string input_prefix_of(GstObject* object) {
  for (GstObject* bin = object; bin != nullptr; bin = GST_OBJECT_PARENT(bin)) {
    if (const auto* name = static_cast<const char*>(g_object_get_data(G_OBJECT(bin), input_name_key))) {
      return fmt::format("{}: ", name);
    }
  }
  return "";
}

/// Replaces each use of `word` that is not part of a longer name, such as a file's.
void replace_word(std::string& text, const std::string& word, const std::string& replacement) {
  for (size_t start = text.find(word); start != std::string::npos; start = text.find(word, start + 1)) {
    const std::string after = text.substr(start + word.size(), 2) + " ";
    const bool ends_there = after[0] == ' ' || (g_ascii_ispunct(after[0]) && after[1] == ' ');
    if ((start == 0 || text[start - 1] == ' ') && ends_there) {
      text.replace(start, word.size(), replacement);
      if (start == 0 || (start > 1 && text[start - 2] == '.')) {
        text[start] = g_ascii_toupper(text[start]);
      }
      start += replacement.size() - 1;
    }
  }
}

/// An element's messages name its sink pads, which a user of the command never sees. This names their inputs instead.
std::string with_inputs_named(std::string text, GstObject* source) {
  const GstElementForeachPadFunc name_input = [](GstElement*, GstPad* pad, gpointer data) noexcept -> gboolean {
    const auto* given = static_cast<const char*>(g_object_get_data(G_OBJECT(pad), input_name_key));
    const std::string name = GST_PAD_NAME(pad);
    // "sink" alone is also an ordinary word.
    const std::string before = name == "sink" ? "on " : "";
    replace_word(*static_cast<std::string*>(data), before + name, before + (given != nullptr ? given : "the input"));
    return TRUE;
  };
  if (GST_IS_ELEMENT(source)) {
    gst_element_foreach_sink_pad(GST_ELEMENT_CAST(source), name_input, &text);
  }
  return text;
}

/// The advice of objectmux for a late input names its properties, for which the command has no options.
std::string with_advice_for_command(std::string text) {
  if (const size_t start = text.find("For a live input, raise this element's latency."); start != std::string::npos) {
    text.erase(start).append("Check the source, and lighten this machine's load.");
  }
  return text;
}

/// Recovers the `errno` of a sink's write error. GStreamer gives it only as text, at the end of the debug details.
std::optional<int> errno_of_write_error(const GError* error, std::string_view details) {
  if (g_error_matches(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT) != FALSE) {
    return ENOSPC;
  }
  for (const int reason : {ENOSPC, EDQUOT, EFBIG, EPIPE, EIO}) {
    if (details.ends_with(g_strerror(reason))) {
      return reason;
    }
  }
  return std::nullopt;
}

}  // namespace

const GstStructure* fault_in(GstMessage* message) {
  const GstStructure* details = nullptr;
  (GST_MESSAGE_TYPE(message) == GST_MESSAGE_INFO ? gst_message_parse_info_details : gst_message_parse_warning_details)(
      message, &details);
  return details != nullptr && gst_structure_has_field(details, "fault") != FALSE ? details : nullptr;
}

void name_input_of(GstElement* bin, const std::string& name) {
  g_object_set_data_full(G_OBJECT(bin), input_name_key, g_strdup(name.c_str()), g_free);
}

void name_input_of(GstPad* pad, const std::string& name) {
  g_object_set_data_full(G_OBJECT(pad), input_name_key, g_strdup(name.c_str()), g_free);
}

std::string text_of(GstMessage* message) {
  GError* given = nullptr;
  gchar* given_details = nullptr;
  const GstMessageType type = GST_MESSAGE_TYPE(message);
  const auto parse_other = type == GST_MESSAGE_INFO ? gst_message_parse_info : gst_message_parse_warning;
  (type == GST_MESSAGE_ERROR ? gst_message_parse_error : parse_other)(message, &given, &given_details);
  const gst::Owned<GError> error(given);
  const gst::Owned<gchar> details(given_details);
  // The errors of filesrc and filesink do not name the file, and give the system's reason only at the end of the debug
  // details. Both are added to the text here.
  GstObject* source = GST_MESSAGE_SRC(message);
  const std::string location = is_own_source(source) ? "" : location_of(G_OBJECT(source));
  if (location.empty()) {
    return input_prefix_of(source) + with_inputs_named(with_advice_for_command(error->message), source);
  }
  const std::string_view debug_text = details ? details.get() : "";
  if (const auto reason = errno_of_write_error(error.get(), debug_text);
      reason && GST_OBJECT_FLAG_IS_SET(source, GST_ELEMENT_FLAG_SINK)) {
    return write_error(location, *reason).what();
  }
  const size_t reason = debug_text.rfind(": ");
  const bool has_reason = reason != std::string_view::npos && debug_text.find('\n') < reason;
  return fmt::format("{}: {}{}", location, error->message,
                     has_reason ? fmt::format(" ({})", debug_text.substr(reason + 2)) : "");
}

}  // namespace oa::cli
