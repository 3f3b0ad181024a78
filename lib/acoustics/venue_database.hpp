#pragma once

#include <functional>

#include <objectaudio/acoustics/room_profile.hpp>

namespace oa {

/// One recording or impulse response of a venue. A venue may have many, from different seats.
struct Enrolment {
  std::string venue;
  std::string source;
  bool from_impulse_response = false;
  RoomProfile profile;
};
using VenueDatabase = std::vector<Enrolment>;

/// Throws ReadError, FormatError if it is damaged, or UnsupportedError if it is from a later release.
VenueDatabase read_venues(const std::string& path);

/// Reads it if it is there, and replaces it whole. Other processes that change it wait their turn.
void change_venues(const std::string& path, const std::function<void(VenueDatabase&)>& change);

}  // namespace oa
