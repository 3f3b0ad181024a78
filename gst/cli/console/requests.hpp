#pragma once

#include <objectaudio/mix/faders.hpp>

namespace oa::cli {

/// Enough for a rig of the most microphones.
inline constexpr size_t largest_message_bytes = size_t{256} << 10;

/// What one message from a page asks for, with each number in its range. docs/mixing.md lists the messages.
struct Requests {
  std::vector<PointOfInterest> points;  ///< None if they stay.
  std::optional<double> exponent;
  std::optional<double> sensitivity;
  std::optional<bool> follow;
  std::optional<bool> bypass;
  std::optional<std::vector<MicrophoneSetting>> microphones;  ///< All of them.
  std::optional<int> learn;                                   ///< A channel from 1, or 0 to stop.
  std::optional<Rig> save;
};

/// `microphones` is how the rig's are set now. Throws Error, with words for the page, if any part is wrong.
Requests parse_requests(std::string_view message, const Rig& rig, std::span<const MicrophoneSetting> microphones);

}  // namespace oa::cli
