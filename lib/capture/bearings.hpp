#pragma once

#include <array>

#include <objectaudio/dsp/audio_view.hpp>
#include <objectaudio/dsp/fft.hpp>
#include <objectaudio/space/coordinates.hpp>

namespace oa {

/// Where one frequency came from at one microphone, for one frame.
struct Bearing {
  std::array<float, 3> direction{};
  float weight = 0;   ///< From 0 to 1, by how like a plane wave it is. It says nothing of the level.
  uint16_t cell = 0;  ///< Its frequency and its frame, as one number that is the same at every microphone.
  bool taken = false;
};

/// Takes the active intensity in each bin at each microphone, and keeps the last few frames' bearings.
class BearingFinder {
 public:
  static constexpr int frames_kept = 5;
  static constexpr double window_s = 0.032;

  BearingFinder(int microphones, int rate_hz, double highest_hz);

  int window_samples() const { return fft_.size(); }
  int cells() const { return frames_kept * bins_; }

  /// The latest window of all the microphones, each as W, Y, Z and X in the world's axes.
  void add_frame(AudioView fields);

  /// Of all the frames that are kept, and none taken. They may be changed.
  std::span<Bearing> of(int microphone) { return bearings_[microphone]; }

 private:
  /// Three of intensity, and the energy.
  using Moments = std::array<float, 4>;

  void measure(AudioView field);
  void add_bearings(std::span<Moments> smoothed, std::vector<Bearing>& bearings) const;

  RealFft fft_;
  std::vector<float> window_;
  int first_bin_;
  int bins_;
  int slot_ = 0;
  std::vector<Complex> pressure_;
  std::vector<Moments> moments_;
  std::vector<Moments> smoothed_;
  std::vector<std::vector<Bearing>> bearings_;
};

}  // namespace oa
