// Reads an event log, the JSON Lines file that formats/event_log.hpp writes, so that its events can be searched.

#pragma once

#include <objectaudio/error.hpp>
#include <objectaudio/search/event_search.hpp>

namespace oa {

/// True if the path ends in .jsonl or .json, or names a regular file whose first two characters are `{"`.
bool is_event_log(const std::string& path);
/// Reads the log's events, sorted by start time. Throws ReadError, or FormatError with the line number. A truncated
/// last line is skipped with a warning. The events may also be indented, or in one JSON array or report.
EventList read_event_log(const std::string& path, Warnings& warnings);

}  // namespace oa
