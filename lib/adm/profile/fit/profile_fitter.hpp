// Fits a scene to a profile of ADM, frame by frame, and knows nothing of files or of XML. It gives each track its slots
// (slot_assigner.hpp), applies every gain to the samples, renders fields and rotated beds to loudspeaker feeds
// (bed_fit.hpp), and records where the objects are. block_timing.hpp makes blocks of that record.
#pragma once

#include <objectaudio/adm/profile/fit/slot_assigner.hpp>

namespace oa {

inline constexpr double max_headroom_db = 120;

struct FitOptions {
  AdmProfile profile = AdmProfile::atmos;
  /// Channels for tracks that start later, in addition to those of the first frame. If unset, all that the profile has.
  std::optional<int> spare_channels;
  double headroom_db = 0;  ///< All samples are lowered by this much.
};

class ProfileFitter {
 public:
  /// Gives the tracks of the first frame their channels. Throws SettingsError if the profile lacks the frame's rate.
  ProfileFitter(const FitOptions& options, const Frame& first);

  /// Returns the channels that are in use so far, which are valid until the next call. Samples that would pass full
  /// scale are limited. A gap before the frame counts towards the time, and ends all tracks.
  AudioView process(const Frame& frame);
  /// Adds objects that never sound, until this many channels are in use.
  void fill_with_silent_objects(int channels);
  /// For serial ADM, which describes each frame by itself. It forgets the positions, the gains and the peak so far, and
  /// counts time from here. The tracks keep their slots.
  void start_again();
  void set_capacity(int channels) { plan_.set_capacity(channels); }

  struct Shortage {
    std::string label;
    bool is_mixed_in =
        false;  ///< True if the track plays in the nearest object's channel, and false if it is left out.
  };
  /// The tracks that lacked a channel in the latest frame.
  const std::vector<Shortage>& shortages() const { return shortages_; }
  /// What the profile itself has cost so far, whatever the number of channels.
  const Losses& losses() const { return losses_; }
  const SlotPlan& plan() const { return plan_; }
  /// How many channels have been taken since the first frame.
  int spare_channels_used() const { return plan_.used_channels() - first_channels_; }
  /// The most channels that tracks have wanted at once and not found, and the first time at which they did.
  int missing_channels() const { return missing_channels_; }
  double missing_at_s() const { return missing_at_s_; }
  /// The least headroom at which nothing would have been limited, rounded up to 0.1 dB.
  double needed_headroom_db() const;
  /// Names all that has been approximated or lost so far, apart from what state_fit.hpp and block_timing.hpp change.
  void add_warnings_to(Warnings& warnings) const;

 private:
  using ActiveTrack = SlotAssigner::ActiveTrack;

  void follow_tracks(const Frame& frame);
  AudioView samples_of(const Frame& frame, const Track& track, ActiveTrack& active);
  std::optional<size_t> nearest_slot(const Track& track) const;
  void store(const Frame& frame, const Track& track, ActiveTrack& active);
  void record_position(size_t slot);
  void limit();

  FitOptions options_;
  int rate_hz_;
  SlotPlan plan_;
  MixHistory offered_;  ///< The scene's mixes, whether or not the profile can hold them.
  Losses losses_;
  SlotAssigner assigner_{options_.profile, plan_, losses_};
  Losses shortage_losses_;
  std::vector<Shortage> shortages_;
  int64_t position_ = 0;
  int64_t next_scene_position_;
  FrameListeners listeners_;
  int first_channels_ = 0;
  int missing_channels_ = 0;
  double missing_at_s_ = 0;
  float peak_gain_ = 0;
  std::vector<float> limiter_gains_;
  Frame single_;  ///< The track that is being stored, with its own gains and no mix's.
  AudioBuffer track_audio_;
  AudioBuffer audio_;
};

}  // namespace oa
