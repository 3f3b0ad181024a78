#pragma once

#include <objectaudio/dsp/audio_fifo.hpp>
#include <objectaudio/dsp/sample_range.hpp>
#include <objectaudio/scene/frame.hpp>

namespace oa {

/// The last few frames of a scene, with each track's audio in one piece across them. A track keeps one slot for life.
class HeldScene {
 public:
  struct Slot {
    uint64_t id = 0;
    std::string label;
    std::string group;
    SampleRange life;  ///< So far.
    bool used = false;
    AudioFifo samples;
    AudioFifo between;  ///< For true peaks: three channels for each of its own.
  };

  struct HeldFrame {
    Frame frame;             ///< Its tracks' audio is in their slots.
    std::vector<int> slots;  ///< Of each track.
    struct Fault {
      int slot = 0;
      int64_t position = 0;
    };
    std::vector<Fault> faults;  ///< The first sample of each track that was no number, and has been silenced.

    SampleRange range() const { return {frame.position, frame.end()}; }
  };

  explicit HeldScene(bool true_peak) : true_peak_(true_peak) {}

  /// It follows on from the last, unless it is the first.
  const HeldFrame& push(const Frame& frame);
  /// Only silence follows.
  void finish();
  void drop_before(int64_t position);
  void reset();

  /// Phase 0 is the samples themselves, and the others lie between them.
  int phases() const;
  /// Up to here, every phase is known.
  int64_t known_until() const { return known_until_; }
  std::span<const float> audio(int slot, int channel, int phase, SampleRange range) const;

  std::span<const Slot> slots() const { return slots_; }
  RecyclingVector<HeldFrame>& frames() { return frames_; }
  const RecyclingVector<HeldFrame>& frames() const { return frames_; }

 private:
  int slot_for(const Track& track, size_t index, int64_t position);
  void extend_to(int64_t position);

  bool true_peak_;
  std::vector<Slot> slots_;
  RecyclingVector<HeldFrame> frames_;
  int64_t end_ = 0;
  int64_t known_until_ = 0;
};

}  // namespace oa
