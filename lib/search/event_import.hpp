#pragma once

#include <objectaudio/error.hpp>
#include <objectaudio/search/event_search.hpp>

namespace oa {

/// By its ending, .jsonl or .json, or because it is a regular file that starts as JSON does.
bool is_event_log(const std::string& path);
/// Throws ReadError, or FormatError with the line. A last line that was cut off gets a warning.
EventList read_event_log(const std::string& path, Warnings& warnings);

}  // namespace oa
