#pragma once

#include <objectaudio/search/event_search.hpp>

/// Lists of events for other programs.

namespace oa {

/// For a person, with each event's part of the pitch. Empty if there are no events.
std::string events_as_table(const EventList& list, const Area& pitch);
/// The fields of the event log. Text that a spreadsheet would take for a formula starts with an apostrophe.
std::string events_as_csv(const EventList& list);
std::string events_as_log(const EventList& list);
std::string events_as_audacity_labels(const EventList& list);
/// A cue lasts at least a second, so that it can be read.
std::string events_as_webvtt(const EventList& list);

}  // namespace oa
