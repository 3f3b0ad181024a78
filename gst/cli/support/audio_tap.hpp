// Gets the audio out of a running pipeline.

#pragma once

#include <functional>

#include "base/audio/raw_audio.hpp"

namespace oa::cli {

/// A pad probe that calls `action(format, audio)` with each buffer of raw audio that enters an element, as planar
/// floats. The tap must outlive the pipeline's run.
class AudioTap {
 public:
  using Action = std::function<void(const gst::RawFormat&, MutableAudioView)>;

  AudioTap(GstElement* sink, Action action);
  AudioTap(const AudioTap&) = delete;
  AudioTap& operator=(const AudioTap&) = delete;
  ~AudioTap() = default;

 private:
  void process(GstPad* pad, GstBuffer* buffer);

  Action action_;
  AudioBuffer audio_;
};

}  // namespace oa::cli
