#pragma once

#include <array>
#include <memory>
#include <vector>

#include <objectaudio/render/gain_calculator.hpp>
#include <objectaudio/scene/frame.hpp>

namespace oa {

/// Applies a calculator's gains to the tracks of a frame, with the crossfades that the frame asks for. Where a frame
/// follows one with another viewpoint, it crossfades from that over its length too.
class SceneMixer {
 public:
  /// The part of each track that is mixed.
  enum class Share : uint8_t { direct, diffuse };

  explicit SceneMixer(std::shared_ptr<GainCalculator> calculator, Share share = Share::direct)
      : calculator_(std::move(calculator)), share_(share) {}

  int outputs() const { return calculator_->outputs(); }

  /// Whether any of the frame is diffuse.
  static bool has_diffuse_sound(const Frame& frame);

  /// Overwrites `output`, which has `outputs()` channels and the frame's length.
  void render(const Frame& frame, MutableAudioView output);
  /// In place of that, for a frame that has nothing of its share.
  void pass_over(const Frame& frame);
  void reset() { next_position_.reset(); }

 private:
  struct KnownGains {
    bool valid = false;
    Placement placement;
    Viewpoint viewpoint;
    std::vector<float> gains;
  };

  /// The end of one crossfade is usually the start of the next. Two placements by two viewpoints are the most in use.
  struct Memory {
    TrackInfo track;
    std::array<KnownGains, 4> known;
    size_t oldest = 0;
  };

  /// Channels that reach most outputs, and are cheaper to mix together.
  struct Batch {
    int offset = 0;
    int samples = 0;
    bool ramped = false;
    std::vector<const float*> inputs;
    std::vector<float> gains;
    std::vector<float> slopes;
  };

  double level_of(const TrackInfo& track, const Placement& placement) const;
  std::span<const float> gains_for(Placement placement, const Listener& listener, Memory& memory);
  void gains_at(const Stretch& stretch, float progress, double view_progress, Memory& memory,
                std::vector<float>& gains);
  void mix(const Track& track, const Stretch& stretch, MutableAudioView output);
  void flush(MutableAudioView output);

  std::shared_ptr<GainCalculator> calculator_;
  Share share_;
  std::optional<int64_t> next_position_;
  Listener last_listener_;
  Listener listener_;
  std::vector<Memory> memories_;
  std::vector<float> first_gains_;
  std::vector<float> next_gains_;
  Batch batch_;
};

}  // namespace oa
