#include "elements.hpp"

// FFTW is under the GPL, which makes the binary so.
GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, objectaudio, oa::gst::plugin_description, oa::gst::register_all,
                  VERSION, "GPL", PACKAGE, "Unknown package origin")
