#pragma once

#include <vector>

#include <objectaudio/locate/model/array_model.hpp>
#include <objectaudio/locate/model/evidence.hpp>

namespace oa {

/// The sounds of the last few seconds that have been accounted for, on the pitch or off it. Their arrivals at other
/// microphones are not news, and nor are their echoes.
class KnownSounds {
 public:
  struct Sound {
    SoundType type = SoundType::kick;
    double frequency_hz = 0;
    Vec3 place_m;
    double time_s = 0;
    double deviation_s = 0;  ///< Of the arrivals that follow from the place alone.
    double strength_db = 0;
    std::vector<double> arrivals_s;
    std::vector<bool> heard;  ///< Elsewhere, the arrival is only foreseen.
  };

  explicit KnownSounds(const ArrayModel& array);

  /// The caller sets all of it. The oldest makes room.
  Sound& add();

  /// Whether the candidate is one of them arriving.
  bool explains(const Candidate& candidate) const;
  /// Whether it could be an echo of one.
  bool overshadows(const Candidate& candidate) const;
  /// Whether one was made so near this place and time that it is the same.
  bool has(SoundType type, Vec3 place_m, double time_s) const;
  /// Marks the arrivals that are theirs.
  void claim(Evidence& evidence) const;

 private:
  const ArrayModel& array_;
  std::vector<Sound> sounds_;
  size_t next_ = 0;
};

}  // namespace oa
