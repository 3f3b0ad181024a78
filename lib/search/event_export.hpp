#pragma once

#include <objectaudio/error.hpp>
#include <objectaudio/search/event_search.hpp>

/// Lists of events for other programs, and from our own logs.

namespace oa {

/// The fields of the event log. Text that a spreadsheet would take for a formula starts with an apostrophe.
std::string events_as_csv(const EventList& list);
std::string events_as_log(const EventList& list);
std::string events_as_audacity_labels(const EventList& list);
/// A cue lasts at least a second, so that it can be read.
std::string events_as_webvtt(const EventList& list);

/// Throws ReadError, or FormatError with the line. A last line that was cut off gets a warning.
EventList read_event_log(const std::string& path, Warnings& warnings);

}  // namespace oa
