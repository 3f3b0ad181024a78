#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include <objectaudio/locate/decision.hpp>

namespace oa {

/// Keeps a live locator within real time, by setting `LocatorControls::least_strength_db`. It raises that threshold
/// while locating takes too large a share of the audio's duration, and lowers it step by step afterwards. It reads no
/// clock: the caller measures the time.
class LoadShedder {
 public:
  /// A candidate that is this far above the background is never shed: it is a clear kick or whistle, and to lose those
  /// too would leave the element with no purpose.
  static constexpr int highest_threshold_db = 30;

  enum class Change : uint8_t { none, started, ended };

  /// For each of the locator's decisions.
  void count(const Decision& decision);
  /// It took `busy_s` to process `audio_s` of audio.
  Change add_work(double busy_s, double audio_s);

  /// Nothing while no candidate is to be shed.
  std::optional<double> least_strength_db() const { return threshold_db_; }
  /// The share of real time that the work took, when that was last judged.
  double load() const { return load_; }
  /// Since shedding last started.
  uint64_t shed_count() const { return shed_count_; }

 private:
  /// What has happened since the load was last judged.
  struct Window {
    double busy_s = 0;
    double audio_s = 0;
    std::array<int, highest_threshold_db + 1> searches{};  ///< By the candidate's strength, in whole dB.

    /// The lowest threshold that would have left at most this share of the searches, or else only the strongest.
    /// Nothing if there were none.
    std::optional<double> threshold_db_for(double share) const;
  };

  Window window_;
  int overloaded_windows_ = 0;  ///< In a row.
  double load_ = 0;
  std::optional<double> threshold_db_;
  uint64_t shed_count_ = 0;
};

}  // namespace oa
