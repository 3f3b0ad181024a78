// Starts GStreamer, and makes and sets up single elements, with errors that suit the user of the command.

#pragma once

#include <string>

#include "base/gobject/handles.hpp"

namespace oa::cli {

/// Initialises GStreamer and registers the elements that are linked into the command, so the command works whether or
/// not the plugin is installed.
void start_gstreamer();
/// Creates an element, and returns a floating reference to it. Throws Error if GStreamer has no such factory.
GstElement* make_element(const char* factory);
/// Makes a bin of the launch description `line`, with a ghost pad for each unlinked end. Throws SettingsError, which
/// names the command's `option`.
gst::Owned<GstElement> bin_from_option(const char* option, const std::string& line);
/// Sets a property of an element or a pad from text, written as for gst-launch-1.0.
void set_property(gpointer element, const char* name, const std::string& value);

}  // namespace oa::cli
