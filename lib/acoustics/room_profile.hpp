#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace oa {

/// Rooms are measured at this rate, in these octaves.
inline constexpr int acoustics_rate_hz = 16000;
inline constexpr std::array<double, 5> decay_bands_hz = {250, 500, 1000, 2000, 4000};

/// The paper's equation 6: the amplitude falls as the sum of two exponentials, each given by its reverberation time.
struct DecayCurve {
  double early_share = 0;
  double early_s = 1;
  double late_s = 1;

  /// Of the power, which is 1 at the start.
  double at(double time_s) const;
  /// As in ISO 3382: the time that a line through this part of it takes to fall by 60 dB.
  double decay_time_s(double from_db, double to_db) const;
};

struct BandDecay {
  DecayCurve curve;
  double rt60_s = 0;
  double edt_s = 0;
  double doubt = 0;  ///< The standard deviation of the logarithm of `rt60_s`.
};

/// What one recording, or one impulse response, says of its room.
struct RoomProfile {
  enum class Outcome : uint8_t { measured, dry, silent, too_short, no_decays };

  Outcome outcome = Outcome::silent;
  std::array<std::optional<BandDecay>, decay_bands_hz.size()> bands;
  std::vector<int8_t> ripple;  ///< From a RippleMeter.

  /// The means of the octaves at 500 Hz and 1 kHz, if it was measured.
  std::optional<double> rt60_s() const { return middle(&BandDecay::rt60_s); }
  std::optional<double> edt_s() const { return middle(&BandDecay::edt_s); }
  /// The chance that `rt60_s` is within 15 %.
  double confidence() const;
  /// The kind of room, or "dry". Empty if there is no estimate.
  std::string_view room() const;
  /// Why it was not measured.
  std::string_view reason() const;

 private:
  std::optional<double> middle(double BandDecay::*part) const;
};

}  // namespace oa
