#pragma once

#include <objectaudio/capture/field_converter.hpp>
#include <objectaudio/capture/source_separator.hpp>
#include <objectaudio/scene/frame.hpp>

namespace oa {

struct RoomOptions {
  enum class Residual : uint8_t { loudspeakers, fields, none };

  Residual residual = Residual::loudspeakers;
  double radius_m = 4;  ///< From each microphone to its virtual loudspeakers.
  int seed = 1;
};

/// Turns first-order microphones that stand about a room into a scene that a listener can walk through: an object for
/// each source, and the rest as ambience. Frames start where the audio does, and do not depend on how it is cut.
/// "The paper" in this folder is Blochberger and Zotter's, which docs/capture.md names, and "the thesis" is Cengarle's.
class RoomExtractor {
 public:
  /// `start` is the position of the first sample. Throws SettingsError.
  RoomExtractor(const Rig& rig, const RoomOptions& options, int rate_hz, int64_t start);
  RoomExtractor(const RoomExtractor&) = delete;
  RoomExtractor& operator=(const RoomExtractor&) = delete;
  ~RoomExtractor() = default;

  static constexpr const char* sources_group = "sources";
  /// At the most, from the first sample of a frame going in to that frame coming out.
  static constexpr double latency_s = (SourceTracker::look_ahead_frames + 3) * default_frame_s;

  void process(AudioView audio, double sensitivity, FrameSink& sink);
  /// Gives the rest, so that the frames add up to exactly the input's length.
  void finish(FrameSink& sink);

 private:
  void lay_out_residual(const Rig& rig);
  void feed(AudioView audio);
  void analyse();
  void give_frame(int samples, bool last, FrameSink& sink);
  void add_source(const SourceSeparator::Source& source, bool last);

  RoomOptions options_;
  Stage stage_;
  std::optional<Viewpoint> viewpoint_;
  int rate_hz_;
  int frame_samples_;
  int64_t start_;
  std::vector<FieldConverter> converters_;
  AudioBuffer cleaned_;
  AudioBuffer silence_;
  AudioFifo fields_;
  BearingFinder bearings_;
  PeakPicker picker_;
  SourceTracker tracker_;
  SourceSeparator separator_;
  std::vector<Track> ambience_;
  std::vector<std::array<float, 16>> to_loudspeakers_;
  AudioBuffer loudspeakers_;
  std::vector<Event> open_events_;
  Frame frame_;
  double sensitivity_ = 0;
  int64_t heard_ = 0;     ///< Samples.
  int64_t analysed_ = 0;  ///< Frames.
  int64_t given_ = 0;
};

}  // namespace oa
