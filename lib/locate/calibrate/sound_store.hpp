#pragma once

#include <vector>

#include <objectaudio/locate/solve/multilateration.hpp>

namespace oa {

/// A located sound, as self-calibration keeps it.
struct StoredSound {
  /// In a larger array, these many are the most exact ones.
  static constexpr size_t max_arrivals = 32;

  SourceEstimate fit;
  SourcePrior prior;
  std::vector<TimeOfArrival> arrivals;
  /// Arrivals that came near the expected time, but too far from it to count. They do if their microphone has moved.
  std::vector<TimeOfArrival> strays;
  bool pinned = false;  ///< A mark may refer to it, so it is never dropped.
};

/// The sounds that self-calibration learns from. It needs them spread over the ground more than it needs many, so when
/// the store is full, the older of the two sounds that lie nearest to each other makes room.
class SoundStore {
 public:
  /// With this many, the array's shape is known better than the wind lets any one sound be placed.
  static constexpr size_t capacity = 256;

  explicit SoundStore(int microphones);

  /// The caller sets all of it.
  StoredSound& add();
  std::span<StoredSound> sounds() { return std::span(sounds_).first(count_); }
  std::span<const StoredSound> sounds() const { return std::span(sounds_).first(count_); }

  /// A microphone was moved just before `time_s`: its earlier arrivals are dropped, and its later strays count.
  void note_move(int channel, double time_s);

 private:
  std::vector<StoredSound> sounds_;
  size_t count_ = 0;
};

}  // namespace oa
