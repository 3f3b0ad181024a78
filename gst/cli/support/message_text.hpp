// Puts the errors, warnings and faults on a pipeline's bus into words for the user of the command.

#pragma once

#include <string>

#include <gst/gst.h>

namespace oa::cli {

/// Makes `text_of` start with `name` for the messages of the elements inside `bin`, which do not know what they read.
void name_input_of(GstElement* bin, const std::string& name);
/// Makes `text_of` say `name`, such as "the commentary (en)", where an element's message names this sink pad. A pad
/// that is given no name is called "the input".
void name_input_of(GstPad* pad, const std::string& name);
/// The text to show the user for an error, warning or info message from the bus.
std::string text_of(GstMessage* message);
/// The details of a warning or info message that begins or ends an element's fault, or null for any other message.
const GstStructure* fault_in(GstMessage* message);

}  // namespace oa::cli
