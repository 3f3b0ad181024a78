#include <array>

#include <objectaudio/detect/cheer_meter.hpp>
#include <objectaudio/detect/spectrum/peak_shape.hpp>
#include <objectaudio/dsp/statistics.hpp>

namespace oa {
namespace {

/// Limits on the level of the formant band (450 to 1100 Hz) for a background to count as a crowd.
struct VoiceHump {
  /// How far the formant band may be under the rumble band. It is 4.7 dB under in pink noise, and more in most rooms.
  double max_under_rumble_db = 0;
  /// How far the formant band must be above the straight line, in dB against log frequency, from the rumble band to the
  /// hiss band. Any power-law noise lies on that line.
  double min_hump_db = 0;
};

/// The spectral limits are from 19 recordings of crowds, and from the noise of laboratories, classrooms and halls.
struct CheerTuning {
  HertzRange rumble{150, 380};
  HertzRange formant{450, 1100};
  HertzRange hiss{2800, 3800};
  /// The limits are looser for a murmuring crowd, which is mixed with traffic and wind, than for a roar.
  VoiceHump murmur{.max_under_rumble_db = 6, .min_hump_db = 2.5};
  VoiceHump roar{.max_under_rumble_db = 3, .min_hump_db = 3.5};
  /// The `roar` limits replace the `murmur` ones once the level is this far above the baseline, the crowd's usual
  /// level.
  double roar_from_db = 6;
  /// A crowd's level is within this many dB of its noise floor for three quarters of the last second. Speech and
  /// reverberation fluctuate more.
  double max_over_floor_db = 4.5;

  /// The baseline is set once the level has stayed within `plateau_db` for `plateau_s`, which a fade-in does not do.
  double plateau_db = 3;
  double plateau_s = 1.5;
  /// The baseline is forgotten after this long without a crowd. It must exceed the time that the noise floor takes to
  /// catch up with a roar, during which the roar fails the test of `max_over_floor_db`.
  double forget_s = 4;
  /// The baseline follows the level at this rate, which is slow enough to outlast a roar of up to 20 s.
  double drift_db_per_s = 0.5;
  /// A roar is at most this far above the murmur. A larger step is a fader move, and resets the baseline.
  double max_step_db = 30;
};
constexpr CheerTuning cheer_tuning;

/// The median of the noise floor over a range of frequencies. Unlike the mean, it ignores hum or a held note.
double median_db(const Spectrogram& spectrogram, const HertzRange& range) {
  return db_from_power(median_value(spectrogram.band(range).of(spectrogram.floor())));
}

double centre_octaves(const HertzRange& range) { return std::log2(range.low_hz * range.high_hz) / 2; }

}  // namespace

bool CheerMeter::sounds_like_crowd(const Spectrogram& spectrogram, double level_db) const {
  const CheerTuning& tuning = cheer_tuning;
  static const double share = (centre_octaves(tuning.formant) - centre_octaves(tuning.rumble)) /
                              (centre_octaves(tuning.hiss) - centre_octaves(tuning.rumble));
  const VoiceHump& voices =
      baseline_db_ && level_db > *baseline_db_ + tuning.roar_from_db ? tuning.roar : tuning.murmur;
  const double rumble_db = median_db(spectrogram, tuning.rumble);
  const double hump_db = level_db - std::lerp(rumble_db, median_db(spectrogram, tuning.hiss), share);
  const float floor = mean_of(spectrogram.band(tuning.formant).of(spectrogram.floor()));
  const float upper_quartile = order_statistic(block_powers_, 3 * NoiseFloor::history_blocks / 4 - 1);
  const double over_floor_db = db_from_power(upper_quartile / floor);
  return rumble_db - level_db < voices.max_under_rumble_db && hump_db > voices.min_hump_db &&
         over_floor_db < tuning.max_over_floor_db;
}

void CheerMeter::update_baseline(double level_db, double step_s) {
  const CheerTuning& tuning = cheer_tuning;
  if (baseline_db_) {
    *baseline_db_ +=
        std::clamp(level_db - *baseline_db_, -tuning.drift_db_per_s * step_s, tuning.drift_db_per_s * step_s);
  } else if (plateau_s_ == 0 || std::abs(level_db - plateau_db_) > tuning.plateau_db) {
    plateau_db_ = level_db;
    plateau_s_ = step_s;
  } else if (plateau_s_ += step_s; plateau_s_ >= tuning.plateau_s) {
    baseline_db_ = level_db;
    plateau_s_ = 0;
  }
}

void CheerMeter::update(const Spectrogram& spectrogram) {
  const CheerTuning& tuning = cheer_tuning;
  const Band formant = spectrogram.band(tuning.formant);
  std::array<float, 32> storage{};
  const std::span<float> block = std::span(storage).first(formant.size());
  spectrogram.mean(spectrogram.count() - 1, Spectrogram::frames_per_block, formant.first, block);
  block_powers_[blocks_++ % block_powers_.size()] = mean_of(block);

  const double step_s = Spectrogram::frames_per_block * spectrogram.frame_s();
  const double level_db = median_db(spectrogram, tuning.formant);
  const bool crowd = sounds_like_crowd(spectrogram, level_db);
  absent_s_ = crowd ? 0 : absent_s_ + step_s;
  if (baseline_db_ && (absent_s_ > tuning.forget_s || std::abs(level_db - *baseline_db_) > tuning.max_step_db)) {
    baseline_db_.reset();
  }
  if (crowd) {
    update_baseline(level_db, step_s);
  } else {
    // The claps of a chant interrupt the crowd briefly, so the plateau's timer counts down instead of restarting.
    plateau_s_ = std::max(plateau_s_ - step_s, 0.0);
  }
  // The result is the excess that the crowd has kept up for two thirds of the last second, so that a burst of
  // reverberation does not count.
  const double held_db = crowd && baseline_db_ ? level_db - *baseline_db_ : 0;
  crowd_excesses_db_[blocks_ % crowd_excesses_db_.size()] = static_cast<float>(held_db);
  excess_db_ = lower_tercile(crowd_excesses_db_);
}

}  // namespace oa
