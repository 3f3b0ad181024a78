// Finds the chord of a pealess whistle: picks the narrow peaks of the held spectrum (the spectrum of steady tones; see
// spectrum/held_spectrum.hpp), and scores each pair of them by logistic regression. whistle_pattern.hpp declares the
// interface.
#include <objectaudio/detect/whistle_pattern.hpp>

namespace oa {
namespace {

/// The frequencies of a pealess whistle's tones, with a margin. In recordings of four such whistles, the tones are at
/// 3.5 to 4.4 kHz and 230 to 600 Hz apart.
struct ChordLimits {
  double lowest_hz = 3000;
  double highest_hz = 4700;
  double min_spacing_hz = 150;
  double max_spacing_hz = 700;
  double max_span_hz = 800;  ///< The widest distance from the lowest to the highest of three tones.
  /// A chord that starts lower is penalised: it is often two spectators whistling, or a voice.
  double usual_lowest_hz = 3500;

  // The next three limits only save work: a peak that fails one is almost never part of a chord that is accepted.
  /// A peak's power ratio to the noise floor. This also rejects a machine's whine, which is part of the floor.
  float min_over_floor = 1.6F;
  float min_over_valleys = 1.7F;  ///< A peak's power ratio to the higher of the minima on its two sides.
  double min_prominence_db = 3;
};
constexpr ChordLimits chord_limits;

/// The coefficients of the logistic regression: what one unit of each feature adds to a chord's log odds. Fitted to 700
/// scenes with a chord and 85 minutes without one, made as in the tuning part of tests/bench/whistles.py, and with the
/// whistles and commentary of its two broadcasts.
struct ChordWeights {
  double bias = -13.6;
  double per_doubled_prominence = 3.55;  ///< For each doubling of the weaker tone's prominence in dB.
  double per_doubled_length = 0.63;      ///< For each doubling of the number of blocks.
  double per_third_tone_db = 0.12;
  double per_contrast_db = 0.95;
  double per_ripple_db = -1.5;
  double per_harmonicity_db = -2.1;
  double per_drift_hz = -0.105;
  double per_hz_below_usual = -0.018;

  // The features are clamped to these limits before they are weighted.
  double max_prominence_db = 10;
  double max_contrast_db = 8;
  double max_drift_hz = 40;
  double min_drift_hz = 10;
};
constexpr ChordWeights chord_weights;

struct Tone {
  int bin = 0;
  double frequency_hz = 0;
  double prominence_db = 0;
};

/// A peak's fractional bin, by parabolic interpolation of the log power. That fits a Hann window's main lobe closely.
double interpolated_bin(std::span<const float> power, int bin) {
  return bin + parabolic_peak_offset(std::log(power[bin - 1]), std::log(power[bin]), std::log(power[bin + 1]));
}

/// True if `bin` is the top of a narrow peak that is not in the noise floor.
bool is_new_peak(const HeldSegment& sound, int bin) {
  const float power = sound.power[bin];
  const auto beside = [&](int offset) { return sound.power[bin + offset]; };
  const float valley =
      std::max(std::min({beside(-2), beside(-3), beside(-4)}), std::min({beside(2), beside(3), beside(4)}));
  // In noise, each of these tests alone is unpredictable, so they are merged before any branch is taken.
  const float least =
      std::max(chord_limits.min_over_floor * sound.spectrogram.floor()[bin], chord_limits.min_over_valleys * valley);
  return power > std::max({least, beside(-2), beside(-1), beside(1), beside(2)});
}

/// The tones' mean level over the bins just beside them, frame by frame. Unlike prominence in the held spectrum, it is
/// low for a peak that is only the overlap of moving tones.
double contrast_db(const HeldSegment& sound, const Tone& low, const Tone& high) {
  double sum_db = 0;
  for (int back = 0; back < sound.frames(); ++back) {
    const std::span<const float> frame = sound.frame(back);
    const auto squared_contrast = [&](int bin) {
      const auto pair = [&](int first) { return 0.5 * (frame[first] + frame[first + 1]) + NoiseFloor::min_power; };
      return square<double>(frame[bin] + NoiseFloor::min_power) / (pair(bin - 3) * pair(bin + 2));
    };
    sum_db += db_from_power(squared_contrast(low.bin) * squared_contrast(high.bin)) / 4;
  }
  return sum_db / sound.frames();
}

/// The RMS ripple of the upper spectrum, leaving out the chord itself. In a spectrum with many peaks, such as that of
/// speech or a whistling crowd, two peaks may form a chord by chance.
double ripple_db(const HeldSegment& sound, const Tone& low, const Tone& high) {
  constexpr double lowest_hz = 1500;  // Below this, even steady crowd noise has ripple from chanting.
  constexpr int own_bins = 8;         // Bins this near the chord may hold its third tone or a combination tone.
  double sum = 0;
  int count = 0;
  for (auto bin = static_cast<int>(lowest_hz / sound.spectrogram.bin_hz()); bin + 2 < sound.spectrogram.bins(); ++bin) {
    if (bin < low.bin - own_bins || bin > high.bin + own_bins) {
      sum += square(std::log(sound.power[bin] / sound.power[bin - 2] * (sound.power[bin] / sound.power[bin + 2])));
      ++count;
    }
  }
  return db_from_gain(std::numbers::e) / 4 * std::sqrt(sum / count);
}

/// The mean level of the harmonics below the chord over the gaps between them, for the harmonic series through both
/// tones that scores highest. It is high for a voice or a horn, and 0 if no series fits.
double harmonicity_db(const HeldSegment& sound, const Tone& stronger, const Tone& weaker) {
  // The analysis window cannot resolve harmonics that are closer than this.
  constexpr double lowest_fundamental_hz = 130;
  constexpr double fit_hz = 30;  // How far the weaker tone may be from a harmonic: two thirds of a bin.
  constexpr double max_db = 10;  // Caps each harmonic, so that one unrelated peak cannot pass for a series.
  const double chord_hz = std::min(stronger.frequency_hz, weaker.frequency_hz);
  double best_db = 0;
  for (int number = 3; stronger.frequency_hz / number > lowest_fundamental_hz; ++number) {
    const double fundamental_hz = stronger.frequency_hz / number;
    if (std::abs(std::remainder(weaker.frequency_hz, fundamental_hz)) > fit_hz) {
      continue;
    }
    const auto power = [&](double harmonic) -> double {
      return sound.power[std::lround(harmonic * fundamental_hz / sound.spectrogram.bin_hz())];
    };
    const auto below = static_cast<int>(std::lround(chord_hz / fundamental_hz)) - 1;
    double sum_db = 0;
    for (int harmonic = 1; harmonic <= below; ++harmonic) {
      const double gaps = std::sqrt(power(harmonic - 0.5) * power(harmonic + 0.5));
      sum_db += std::clamp(db_from_power(power(harmonic) / gaps), -max_db, max_db);
    }
    best_db = std::max(best_db, sum_db / below);
  }
  return best_db;
}

/// How far a tone's frequency moves from the first half of the blocks to the second. A whistle's chamber holds its
/// pitch, whereas a person whistling drifts.
double drift_hz(const HeldSegment& sound, const Tone& tone) {
  const auto peak_bin = [&](const BlockRange& blocks) {
    std::array<float, 5> around{};
    sound.history.measure(blocks, around, tone.bin - 2);
    return interpolated_bin(around, 1 + index_of_largest(std::span(around).subspan(1, 3)));
  };
  const auto [first, end] = sound.blocks;
  const int half = (sound.blocks.size() + 1) / 2;
  return std::abs(peak_bin({end - half, end}) - peak_bin({first, first + half})) * sound.spectrogram.bin_hz();
}

/// The highest prominence of any other tone that is near enough to belong to the same whistle, or 0 if there is none.
double third_tone_db(std::span<const Tone> tones, const Tone& low, const Tone& high) {
  double best_db = 0;
  for (const Tone& tone : tones) {
    const double span_hz =
        std::max(tone.frequency_hz, high.frequency_hz) - std::min(tone.frequency_hz, low.frequency_hz);
    if (tone.bin != low.bin && tone.bin != high.bin && span_hz < chord_limits.max_span_hz) {
      best_db = std::max(best_db, tone.prominence_db);
    }
  }
  return best_db;
}

std::optional<WhistlePattern> score_chord(const HeldSegment& sound, std::span<const Tone> tones, const Tone& low,
                                          const Tone& high) {
  const ChordWeights& weights = chord_weights;
  const auto [weaker, stronger] =
      std::ranges::minmax(low, high, {}, [&](const Tone& tone) { return sound.power[tone.bin]; });
  const double prominence_db = std::min({low.prominence_db, high.prominence_db, weights.max_prominence_db});
  const double below_usual_hz = std::max(chord_limits.usual_lowest_hz - low.frequency_hz, 0.0);
  double log_odds = weights.bias + weights.per_doubled_prominence * std::log2(prominence_db) +
                    weights.per_doubled_length * std::log2(sound.blocks.size()) +
                    weights.per_third_tone_db * std::min(third_tone_db(tones, low, high), prominence_db) +
                    weights.per_hz_below_usual * below_usual_hz + weights.per_contrast_db * weights.max_contrast_db;
  // Each remaining feature can only lower the log odds. So the cheapest are computed first, and the rest are skipped
  // once the log odds are under the threshold.
  const auto add_feature = [&](double weight, auto measure) {
    log_odds += log_odds >= sound.min_log_odds ? weight * measure() : 0;
  };
  add_feature(weights.per_drift_hz, [&] {
    const double drift = std::max(drift_hz(sound, low), drift_hz(sound, high));
    return std::clamp(drift, weights.min_drift_hz, weights.max_drift_hz) - weights.min_drift_hz;
  });
  add_feature(weights.per_contrast_db,
              [&] { return std::min(contrast_db(sound, low, high) - weights.max_contrast_db, 0.0); });
  add_feature(weights.per_ripple_db, [&] { return ripple_db(sound, low, high); });
  add_feature(weights.per_harmonicity_db, [&] { return harmonicity_db(sound, stronger, weaker); });
  if (log_odds < sound.min_log_odds) {
    return std::nullopt;
  }
  return WhistlePattern{.shape = tone_shape,
                        .bins = {stronger.bin, weaker.bin},
                        .prominence_db = std::max(low.prominence_db, high.prominence_db),
                        .log_odds = log_odds};
}

}  // namespace

std::optional<WhistlePattern> find_chord(const HeldSegment& sound) {
  const Band band = sound.spectrogram.band(chord_limits.lowest_hz, chord_limits.highest_hz);
  std::array<Tone, 16> storage;  // Peaks are at least three bins apart, and the band has at most 48.
  size_t count = 0;
  for (int bin = band.first; bin < std::min(band.end, sound.spectrogram.bins() - 4); ++bin) {
    if (is_new_peak(sound, bin)) {
      storage[count++] = {.bin = bin};
    }
  }
  if (count < 2) {
    return std::nullopt;
  }
  const std::span<Tone> tones = std::span(storage).first(count);
  for (Tone& tone : tones) {
    tone.prominence_db = db_from_power(sound.power[tone.bin] / tone_shape.flanks(sound.power, tone.bin).between());
  }
  if (std::ranges::count_if(
          tones, [](const Tone& tone) { return tone.prominence_db >= chord_limits.min_prominence_db; }) < 2) {
    return std::nullopt;
  }
  for (Tone& tone : tones) {
    tone.frequency_hz = interpolated_bin(sound.power, tone.bin) * sound.spectrogram.bin_hz();
  }
  std::optional<WhistlePattern> best;
  for (const Tone& low : tones) {
    for (const Tone& high : tones) {
      const double spacing_hz = high.frequency_hz - low.frequency_hz;
      if (spacing_hz >= chord_limits.min_spacing_hz && spacing_hz <= chord_limits.max_spacing_hz &&
          std::min(low.prominence_db, high.prominence_db) >= chord_limits.min_prominence_db) {
        best = more_likely(best, score_chord(sound, tones, low, high));
      }
    }
  }
  return best;
}

}  // namespace oa
