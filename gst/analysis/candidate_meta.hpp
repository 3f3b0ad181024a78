#pragma once

#include <span>
#include <vector>

#include <gst/gst.h>

#include <objectaudio/detect/candidate.hpp>

/// Candidates travel on raw audio in a GstCustomMeta. docs/elements.md lists its fields.
namespace oa::gst {

void register_candidate_meta();

/// The name of a custom query that only a detector answers.
inline constexpr const char* detector_query = "OpaeDetectorPresent";

/// The buffer must be writable. Any candidates that it has already are kept.
void attach_candidates(GstBuffer* buffer, std::span<const Candidate> candidates);

std::vector<Candidate> candidates_of(GstBuffer* buffer);

/// The meta's times follow the timestamps of the buffer that carries it, and an element's follow its own count of
/// samples. This goes from one to the other, onto the nearest sample if there is a rate.
Candidate shifted(Candidate candidate, double shift_s, int rate_hz = 0);

}  // namespace oa::gst
