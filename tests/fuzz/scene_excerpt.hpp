// Feeds the start of a fuzzed scene to the code that would receive it in a pipeline: a renderer, SceneView, the clip
// guard, the muxer, the Opus encoder, the packetiser, the ADM writer, or one of scene_deliveries.hpp.
#pragma once

#include <vector>

#include <objectaudio/adm/adm_chunks.hpp>
#include <objectaudio/io/byte_sink.hpp>
#include <objectaudio/scene/frame.hpp>

#include "fuzz/targets.hpp"

namespace oa::fuzz {

/// The first few frames of a parsed scene, stored as packets. A few bytes of valid input can describe hours of audio,
/// so only short, consecutive frames with few channels are kept.
class SceneExcerpt {
 public:
  void add(const Frame& frame);
  bool full() const { return seen_ >= max_frames; }

  /// Feeds the frames to the code that `use` names. Throws std::logic_error if that code refuses the scene or changes
  /// its length.
  void play(Use use) const;

 private:
  static constexpr int max_frames = 12;

  int seen_ = 0;
  int rate_hz_ = 0;
  int64_t end_ = 0;
  std::vector<std::vector<std::byte>> packets_;
};

/// A file that is written to memory.
struct MemorySink : ByteSink {
  void append(Bytes more) override { bytes.insert(bytes.end(), more.begin(), more.end()); }
  void rewrite(uint64_t offset, Bytes part) override { std::ranges::copy(part, &bytes[offset]); }

  std::vector<std::byte> bytes;
};

/// Returns the chunks of a WAV file held in memory. The bytes must outlive the result.
AdmChunks chunks_of(Bytes file);

}  // namespace oa::fuzz
