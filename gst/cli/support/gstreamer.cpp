#include "cli/support/gstreamer.hpp"

#include <mutex>
#include <utility>

#include <fmt/format.h>

#include <objectaudio/error.hpp>

#include "elements.hpp"

namespace oa::cli {

void start_gstreamer() {
  static std::mutex starting;
  static bool started = false;
  const std::lock_guard lock(starting);
  if (std::exchange(started, true)) {
    return;
  }
  gst_init(nullptr, nullptr);
  const gst::Owned<GstPlugin> installed(gst_registry_find_plugin(gst_registry_get(), "objectaudio"));
  if (!installed || gst_plugin_is_loaded(installed.get()) == FALSE) {
    // The licence is given as GPL because the binary links FFTW, which is under the GPL.
    gst_plugin_register_static(GST_VERSION_MAJOR, GST_VERSION_MINOR, "objectaudio", gst::plugin_description,
                               gst::register_all, VERSION, "GPL", PACKAGE, PACKAGE, PACKAGE);
  }
}

GstElement* make_element(const char* factory) {
  GstElement* element = gst_element_factory_make(factory, nullptr);
  if (element == nullptr) {
    throw Error(fmt::format("GStreamer has no element \"{}\". Install its core plugins, and build with every feature.",
                            factory));
  }
  return element;
}

gst::Owned<GstElement> bin_from_option(const char* option, const std::string& line) {
  GError* failure = nullptr;
  GstElement* bin =
      gst_parse_bin_from_description_full(line.c_str(), TRUE, nullptr, GST_PARSE_FLAG_FATAL_ERRORS, &failure);
  if (const gst::Owned<GError> error(failure); bin == nullptr) {
    throw SettingsError(fmt::format("{} \"{}\": {}. Write it as for gst-launch-1.0.", option, line,
                                    error ? error->message : "it is empty"));
  }
  return gst::Owned<GstElement>(GST_ELEMENT_CAST(gst_object_ref_sink(bin)));
}

void set_property(gpointer element, const char* name, const std::string& value) {
  const GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(element), name);
  // Strings are set directly, because GStreamer's parser would treat quotation marks in a path as its own syntax.
  if (spec->value_type == G_TYPE_STRING) {
    g_object_set(element, name, value.c_str(), nullptr);
  } else {
    gst_util_set_object_arg(G_OBJECT(element), name, value.c_str());
  }
}

}  // namespace oa::cli
