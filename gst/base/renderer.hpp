#pragma once

#include <objectaudio/scene/packet_reader.hpp>

#include "base/filter.hpp"
#include "base/raw_audio.hpp"

namespace oa::gst {

/// A filter from a scene to raw audio. It agrees on a format with downstream, and clips to the segment.
class Renderer : public Filter {
 public:
  explicit Renderer(GstElement* element) : Filter(element, Output::made_here) {}

 protected:
  /// The format is one of `possible_output()`.
  virtual void prepare(const RawFormat& format) = 0;
  /// Overwrites `output`, which has the format's channels and the frame's length.
  virtual void render(const Frame& frame, MutableAudioView output) = 0;

 private:
  void configure(const GstCaps* caps) final;
  void process(Owned<GstBuffer> buffer) final;
  void negotiate(int rate_hz);

  RawFormat format_;
  PacketReader reader_;
  AudioBuffer output_;
};

}  // namespace oa::gst
