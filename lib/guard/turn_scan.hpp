#pragma once

#include <objectaudio/guard/sources.hpp>
#include <objectaudio/guard/turn_kernels.hpp>

namespace oa {

/// The audio of some sources: a channel for each, whose length is a multiple of `scan_samples`.
struct SourceAudio {
  std::span<const Source> sources;
  AudioView signals;
  int64_t position = 0;

  /// Where sources move, a steady sound has its worst turns at the two ends, so each half needs candidates.
  bool is_late(int sample) const { return 2 * sample >= signals.samples; }
};

/// A sample and a turn, and what the loudspeaker gets there.
struct TurnCandidate {
  float level = 0;
  int sample = 0;
  Turn turn{};
};

inline float along(const Source::Vector& one, const Source::Vector& other) {
  return one[0] * other[0] + one[1] * other[1] + one[2] * other[2];
}
inline Turn turn_of(const Axes& axes) { return {floats_of(axes.right), floats_of(axes.front), floats_of(axes.up)}; }

/// Looks at every sample, with the loudspeaker in each of some directions and its pattern averaged over all spins.
class TurnScan {
 public:
  static constexpr int directions = 110;

  static constexpr size_t hits_per_half = 2;
  static constexpr size_t most_hits = 2 * hits_per_half * directions;

  struct Hit {
    float level = 0;
    int first_sample = 0;  ///< Of the stretch that it is in.
    int direction = 0;
  };

  TurnScan();

  /// Each direction's highest few in each half, unless they are far below the floor or the highest of all, which comes
  /// first.
  std::span<const Hit> run(const SolidPatterns& patterns, const SourceAudio& audio, float floor);
  /// Of a hit of the last run.
  TurnCandidate candidate_of(const SourceAudio& audio, const Hit& hit) const;

  /// Moves a candidate to the sample that is the highest in its turn, with the pattern as it is. `near` has the sources
  /// that reach the loudspeaker.
  void find_best_sample(const SolidPatterns& patterns, const SourceAudio& audio, std::span<const int> near,
                        TurnCandidate& candidate);

 private:
  /// A source, as the scanned directions see it.
  struct Heading {
    std::array<uint8_t, directions> angles{};
    const float* gains = nullptr;  ///< At each angle.
    float least_gain = 0;
    int offset = 0;
  };

  void list_terms(const SolidPatterns& patterns, const SourceAudio& audio);

  std::vector<Turn> turns_;
  std::array<std::array<float, directions>, 3> fronts_{};  ///< x, y and z.
  std::vector<Heading> headings_;
  std::vector<Term> terms_;
  std::vector<Ramp> ramps_;
  std::array<TermRow, directions> rows_{};
  std::array<Hit, most_hits> hits_{};
};

}  // namespace oa
