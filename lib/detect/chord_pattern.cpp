#include <objectaudio/detect/whistle_pattern.hpp>

namespace oa {
namespace {

/// Where a pealess whistle's tones lie, with room to spare. In recordings of four, they are at 3.5 to 4.4 kHz and 230
/// to 600 Hz apart.
struct ChordLimits {
  double lowest_hz = 3000;
  double highest_hz = 4700;
  double least_spacing_hz = 150;
  double most_spacing_hz = 700;
  double most_span_hz = 800;      ///< Of three tones.
  double usual_lowest_hz = 3500;  ///< Below this, more and more chords are two fans or a voice.

  // These three only save work: a peak that fails one is all but never part of a believed chord.
  float least_over_floor = 1.6F;    ///< A power ratio. It also leaves out a machine's whine, which is in the floor.
  float least_over_valleys = 1.7F;  ///< A power ratio.
  double least_prominence_db = 3;
};
constexpr ChordLimits chord_limits;

/// What each measure adds to a chord's log odds. Fitted to 700 scenes with a chord and 85 minutes without one, made
/// as in the tuning part of tests/bench/whistles.py, and with the whistles and commentary of its two broadcasts.
struct ChordWeights {
  double bias = -13.6;
  double per_doubled_prominence = 3.55;  ///< Of the weaker tone's prominence in dB.
  double per_doubled_length = 0.63;      ///< Of the number of blocks.
  double per_third_tone_db = 0.12;
  double per_contrast_db = 0.95;
  double per_roughness_db = -1.5;
  double per_harmonicity_db = -2.1;
  double per_drift_hz = -0.105;
  double per_hz_below_usual = -0.018;

  // Beyond these, a measure says no more.
  double most_prominence_db = 10;
  double most_contrast_db = 8;
  double most_drift_hz = 40;
  double least_drift_hz = 10;
};
constexpr ChordWeights chord_weights;

struct Tone {
  int bin = 0;
  double frequency_hz = 0;
  double prominence_db = 0;
};

/// Where a peak lies between bins. A Hann window's main lobe is close to a parabola in decibels.
double interpolated_bin(std::span<const float> power, int bin) {
  return bin + parabola_peak(std::log(power[bin - 1]), std::log(power[bin]), std::log(power[bin + 1]));
}

/// Whether a bin is the top of a narrow peak that the background does not have.
bool is_new_peak(const HeldSound& sound, int bin) {
  const float power = sound.power[bin];
  const auto beside = [&](int offset) { return sound.power[bin + offset]; };
  if (power < chord_limits.least_over_floor * sound.spectrogram.floor()[bin] ||
      power <= std::max({beside(-2), beside(-1), beside(1), beside(2)})) {
    return false;
  }
  const float valley =
      std::max(std::min({beside(-2), beside(-3), beside(-4)}), std::min({beside(2), beside(3), beside(4)}));
  return power >= chord_limits.least_over_valleys * valley;
}

/// The tones' mean level over the bins just beside them, frame by frame. Unlike prominence in the held spectrum, it is
/// low for a peak that is only the overlap of moving tones.
double contrast_db(const HeldSound& sound, const Tone& low, const Tone& high) {
  double sum_db = 0;
  for (int back = 0; back < sound.frames(); ++back) {
    const std::span<const float> frame = sound.frame(back);
    const auto squared_contrast = [&](int bin) {
      const auto pair = [&](int first) { return 0.5 * (frame[first] + frame[first + 1]) + NoiseFloor::least_power; };
      return square<double>(frame[bin] + NoiseFloor::least_power) / (pair(bin - 3) * pair(bin + 2));
    };
    sum_db += db_from_power(squared_contrast(low.bin) * squared_contrast(high.bin)) / 4;
  }
  return sum_db / sound.frames();
}

/// The RMS ripple of the rest of the upper spectrum. Among many peaks, as of speech or a whistling crowd, two that
/// happen to make a chord mean little.
double roughness_db(const HeldSound& sound, const Tone& low, const Tone& high) {
  constexpr double lowest_hz = 1500;  // Below this, even a steady crowd has the ripple of its chants.
  constexpr int own_bins = 8;         // A third tone, or a sum or difference tone, may be this near.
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

/// How far the lower harmonics stand above the gaps between them, in the harmonic series that fits both tones best.
/// It is 0 if there is no such series.
double harmonicity_db(const HeldSound& sound, const Tone& stronger, const Tone& weaker) {
  constexpr double lowest_fundamental_hz = 130;  // Closer harmonics merge in this window, and so make no tones.
  constexpr double fit_hz = 30;                  // Two thirds of a bin.
  constexpr double most_db = 10;                 // So that one unrelated peak does not make a series.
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
      sum_db += std::clamp(db_from_power(power(harmonic) / gaps), -most_db, most_db);
    }
    best_db = std::max(best_db, sum_db / below);
  }
  return best_db;
}

/// How far a tone moves from the first half of the blocks to the second. A chamber holds its pitch; a mouth does not.
double drift_hz(const HeldSound& sound, const Tone& tone) {
  const auto peak_bin = [&](const BlockRange& blocks) {
    std::array<float, 5> around{};
    sound.history.measure(blocks, around, tone.bin - 2);
    return interpolated_bin(around, 1 + index_of_largest(std::span(around).subspan(1, 3)));
  };
  const auto [first, end] = sound.blocks;
  const int half = (sound.blocks.size() + 1) / 2;
  return std::abs(peak_bin({end - half, end}) - peak_bin({first, first + half})) * sound.spectrogram.bin_hz();
}

/// The prominence of the clearest other tone that could be of the same whistle, or 0.
double third_tone_db(std::span<const Tone> tones, const Tone& low, const Tone& high) {
  double best_db = 0;
  for (const Tone& tone : tones) {
    const double span_hz =
        std::max(tone.frequency_hz, high.frequency_hz) - std::min(tone.frequency_hz, low.frequency_hz);
    if (tone.bin != low.bin && tone.bin != high.bin && span_hz < chord_limits.most_span_hz) {
      best_db = std::max(best_db, tone.prominence_db);
    }
  }
  return best_db;
}

std::optional<WhistlePattern> score_chord(const HeldSound& sound, std::span<const Tone> tones, const Tone& low,
                                          const Tone& high) {
  const ChordWeights& weights = chord_weights;
  const auto [weaker, stronger] =
      std::ranges::minmax(low, high, {}, [&](const Tone& tone) { return sound.power[tone.bin]; });
  const double prominence_db = std::min({low.prominence_db, high.prominence_db, weights.most_prominence_db});
  const double below_usual_hz = std::max(chord_limits.usual_lowest_hz - low.frequency_hz, 0.0);
  double log_odds = weights.bias + weights.per_doubled_prominence * std::log2(prominence_db) +
                    weights.per_doubled_length * std::log2(sound.blocks.size()) +
                    weights.per_third_tone_db * std::min(third_tone_db(tones, low, high), prominence_db) +
                    weights.per_hz_below_usual * below_usual_hz + weights.per_contrast_db * weights.most_contrast_db;
  // Each further measure can only lower those odds, so the cheapest come first, and the rest only while there is hope.
  const auto weigh = [&](double weight, auto measure) {
    log_odds += log_odds >= sound.least_log_odds ? weight * measure() : 0;
  };
  weigh(weights.per_drift_hz, [&] {
    const double drift = std::max(drift_hz(sound, low), drift_hz(sound, high));
    return std::clamp(drift, weights.least_drift_hz, weights.most_drift_hz) - weights.least_drift_hz;
  });
  weigh(weights.per_contrast_db,
        [&] { return std::min(contrast_db(sound, low, high) - weights.most_contrast_db, 0.0); });
  weigh(weights.per_roughness_db, [&] { return roughness_db(sound, low, high); });
  weigh(weights.per_harmonicity_db, [&] { return harmonicity_db(sound, stronger, weaker); });
  if (log_odds < sound.least_log_odds) {
    return std::nullopt;
  }
  return WhistlePattern{.shape = tone_shape,
                        .bins = {stronger.bin, weaker.bin},
                        .prominence_db = std::max(low.prominence_db, high.prominence_db),
                        .log_odds = log_odds};
}

}  // namespace

std::optional<WhistlePattern> find_chord(const HeldSound& sound) {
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
    tone.frequency_hz = interpolated_bin(sound.power, tone.bin) * sound.spectrogram.bin_hz();
    tone.prominence_db = db_from_power(sound.power[tone.bin] / tone_shape.flanks(sound.power, tone.bin).between());
  }
  std::optional<WhistlePattern> best;
  for (const Tone& low : tones) {
    for (const Tone& high : tones) {
      const double spacing_hz = high.frequency_hz - low.frequency_hz;
      if (spacing_hz >= chord_limits.least_spacing_hz && spacing_hz <= chord_limits.most_spacing_hz &&
          std::min(low.prominence_db, high.prominence_db) >= chord_limits.least_prominence_db) {
        best = likelier(best, score_chord(sound, tones, low, high));
      }
    }
  }
  return best;
}

}  // namespace oa
