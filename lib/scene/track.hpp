#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <objectaudio/dsp/audio_view.hpp>
#include <objectaudio/space/ambisonics.hpp>
#include <objectaudio/space/coordinates.hpp>
#include <objectaudio/space/layout.hpp>

namespace oa {

inline constexpr double default_field_radius_m = 10;

enum class TrackKind : uint8_t { object, field, bed };

/// All of a track that can change within a frame.
struct Placement {
  Position position;  ///< Of a field or a bed, a Direction means that it has none.
  double gain = 1;    ///< Linear.
  Extent extent;
  double diffuse = 0;       ///< The share of the power, from 0 to 1.
  Orientation orientation;  ///< Of a field, or of an object's directivity.

  bool operator==(const Placement&) const = default;
};

/// From `offset` until the next change, the track crossfades between the gains of two placements, then holds `to`.
/// It says how far along it is, so that a frame renders the same whether or not the one before was seen.
struct Change {
  int offset = 0;  ///< In samples from the start of the frame.
  Placement to;
  Placement from;
  int64_t fade_samples = 0;
  int64_t elapsed_samples = 0;  ///< Of the fade, at `offset`.

  static Change hold(const Placement& placement) { return {0, placement, {}, 0, 0}; }
  static Change fade(const Placement& from, const Placement& to, int64_t samples) {
    return from == to ? hold(to) : Change{0, to, from, samples, 0};
  }

  int64_t samples_left() const { return fade_samples - elapsed_samples; }
  bool operator==(const Change&) const = default;
};

/// Marks an object that stands for a loudspeaker of a recorded sound field.
struct VirtualLoudspeaker {
  Direction axis;
  double radius_m = 0;

  bool operator==(const VirtualLoudspeaker&) const = default;
};

/// All of a track that holds for a whole frame. Its id, kind and channels stay from birth to death.
struct TrackInfo {
  uint64_t id = 0;
  TrackKind kind = TrackKind::object;
  std::string label;
  std::string group;
  FieldFormat field;                               ///< Of a field.
  double field_radius_m = default_field_radius_m;  ///< How far from its position a field's sounds are taken to be.
  std::vector<Loudspeaker> bed;                    ///< Of a bed: one for each channel.
  std::vector<float> directivity;  ///< Of an object, optionally: its gain over direction, as AmbiX coefficients.
  std::optional<VirtualLoudspeaker> virtual_loudspeaker;

  int channels() const {
    if (kind == TrackKind::object) {
      return 1;
    }
    return kind == TrackKind::field ? field.channels() : static_cast<int>(bed.size());
  }
  bool is_binaural() const;
  bool operator==(const TrackInfo&) const = default;
};

/// The bed that stands for a binaural recording. By its names it goes straight to a stereo pair, and by its directions
/// to each side of any other layout.
inline const std::vector<Loudspeaker>& ears_bed() {
  static const std::vector<Loudspeaker> bed = {{"M+030", {90}}, {"M-030", {-90}}};
  return bed;
}

inline bool TrackInfo::is_binaural() const {
  return kind == TrackKind::bed && std::ranges::is_permutation(bed, ears_bed());
}

/// One frame of a track.
struct Track {
  TrackInfo info;
  bool born = false;            ///< This is its first frame.
  bool dies = false;            ///< This is its last.
  std::vector<Change> changes;  ///< In order of time, the first at offset 0.
  AudioView audio;              ///< As long as the frame. Whoever made the frame owns it.
};

/// A stretch of a frame over which a track's gains move in a straight line.
struct Stretch {
  int offset = 0;
  int samples = 0;
  const Placement* from = nullptr;
  const Placement* to = nullptr;
  double first_progress = 1;  ///< The share of `to` at the first sample.
  double next_progress = 1;   ///< And one past the last.

  float gain_at(double progress) const { return static_cast<float>(std::lerp(from->gain, to->gain, progress)); }
};

/// Calls `action(stretch)` for the stretches that make up the frame, in order.
template <class Action>
void for_each_stretch(const Track& track, Action action) {
  for (size_t index = 0; index < track.changes.size(); ++index) {
    const Change& change = track.changes[index];
    const int end = index + 1 < track.changes.size() ? track.changes[index + 1].offset : track.audio.samples;
    const auto fading = static_cast<int>(std::clamp<int64_t>(change.samples_left(), 0, end - change.offset));
    if (fading > 0) {
      const auto progress = [&](int samples) {
        return static_cast<double>(change.elapsed_samples + samples) / static_cast<double>(change.fade_samples);
      };
      action(Stretch{change.offset, fading, &change.from, &change.to, progress(0), progress(fading)});
    }
    if (change.offset + fading < end) {
      action(Stretch{change.offset + fading, end - change.offset - fading, &change.to, &change.to});
    }
  }
}

}  // namespace oa
