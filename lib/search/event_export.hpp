#pragma once

#include <objectaudio/error.hpp>
#include <objectaudio/search/event_search.hpp>

/// Lists of events for other programs, and from our own logs.

namespace oa {

/// For a person, with each event's part of the pitch. Empty if there are no events.
std::string events_as_table(const EventList& list, const Area& pitch);
/// The fields of the event log. Text that a spreadsheet would take for a formula starts with an apostrophe.
std::string events_as_csv(const EventList& list);
std::string events_as_log(const EventList& list);
std::string events_as_audacity_labels(const EventList& list);
/// A cue lasts at least a second, so that it can be read.
std::string events_as_webvtt(const EventList& list);

/// By its ending, .jsonl or .json, or because it is a regular file that starts as JSON does.
bool is_event_log(const std::string& path);
/// Throws ReadError, or FormatError with the line. A last line that was cut off gets a warning.
EventList read_event_log(const std::string& path, Warnings& warnings);

}  // namespace oa
