#include <array>

#include <objectaudio/detect/timbre.hpp>
#include <objectaudio/dsp/statistics.hpp>

namespace oa {
namespace {

/// The pea's trill and the chambers of a pealess whistle stay within this of the strongest tone.
constexpr double whistle_reach_hz = 250;
constexpr size_t max_frames = 16;

struct Course {
  double onset_frame = 0;
  double steadiness = 0;  ///< The median level over the mean: near 1 for a held sound, near 0 for a click.
  double glide_hz = 0;    ///< How far the band's centre moves from the first half to the second.
};

Course follow(const NewSound& sound, const Band& band) {
  const int64_t last = std::min(sound.last_frame, sound.spectrogram.count() - 1);
  const float before = sum_of(band.of(sound.before));
  std::array<float, max_frames> storage{};
  const std::span<float> levels = std::span(storage).first(std::max<int64_t>(last - sound.first_frame + 1, 1));
  for (size_t index = 0; index < levels.size(); ++index) {
    levels[index] =
        std::max(sum_of(band.of(sound.spectrogram[sound.first_frame + static_cast<int>(index)])) - before, 0.0F);
  }
  const float mean = std::max(mean_of(levels), NoiseFloor::least_power);
  const auto onset = std::ranges::find_if(levels, [&](float level) { return level >= 0.1F * mean; }) - levels.begin();

  const auto centre_bin = [&](int64_t first, int64_t end) {
    double moment = 0;
    double weight = 0;
    for (int64_t frame = first; frame < end; ++frame) {
      for (int bin = std::max(band.first - band.size(), 1);
           bin < std::min(band.end + band.size(), sound.spectrogram.bins()); ++bin) {
        const double power = std::max(sound.spectrogram[frame][bin] - 2 * sound.spectrogram.floor()[bin], 0.0F);
        moment += power * bin;
        weight += power;
      }
    }
    return weight > 0 ? moment / weight : band.first;
  };
  const int64_t first = sound.first_frame + onset;
  const int64_t middle = (first + last + 2) / 2;
  return {static_cast<double>(first), median_of(levels) / mean,
          (centre_bin(middle, last + 1) - centre_bin(first + 1, middle)) * sound.spectrogram.bin_hz()};
}

double strength_db(const NewSound& sound, int bin) {
  const Band top{bin - 1, std::min(bin + 2, sound.spectrogram.bins())};
  return db_from_power(1 + sum_of(top.of(sound.added)) / sum_of(top.of(sound.before)));
}

/// The strongest bin that has risen well above what was there.
int strongest_new_bin(const NewSound& sound) {
  const float least_ratio = std::min(sound.added[sound.rising_bin] / sound.before[sound.rising_bin] / 2, 10.0F);
  int best = sound.rising_bin;
  for (int bin = sound.searched.first; bin < sound.searched.end; ++bin) {
    if (sound.added[bin] > sound.added[best] && sound.added[bin] >= least_ratio * sound.before[bin]) {
      best = bin;
    }
  }
  return best;
}

/// What has been added to a band beyond its own fluctuation.
double clearly_added(const NewSound& sound, const Band& band) {
  double sum = 0;
  for (int bin = band.first; bin < band.end; ++bin) {
    sum += std::max(sound.added[bin] - 2 * sound.before[bin], 0.0F);
  }
  return sum;
}

}  // namespace

std::optional<Finding> judge_whistle(const NewSound& sound) {
  const Spectrogram& spectrogram = sound.spectrogram;
  const int bin = strongest_new_bin(sound);
  const double frequency_hz = bin * spectrogram.bin_hz();
  const Band band = spectrogram.band(frequency_hz - whistle_reach_hz, frequency_hz + whistle_reach_hz);
  const Course course = follow(sound, band);

  std::array<float, 128> storage{};
  const std::span<float> around = std::span(storage).first(sound.searched.size());
  for (size_t index = 0; index < around.size(); ++index) {
    around[index] = 1 + sound.searched.of(sound.added)[index] / sound.searched.of(sound.before)[index];
  }
  const double strength = strength_db(sound, bin);
  std::ranges::nth_element(around, around.begin() + std::ssize(around) / 3);
  const double prominence_db = strength - db_from_power(around[around.size() / 3]);
  if (course.steadiness < 0.15 || prominence_db < 6) {
    return std::nullopt;
  }
  const double purity_db = db_from_power(sum_of(band.of(sound.added))) -
                           db_from_power(clearly_added(sound, spectrogram.band(400, 0.72 * frequency_hz)));
  if (purity_db < -3) {
    return std::nullopt;
  }
  // A whistle climbs as the breath builds up, but does not fall until it ends.
  const double glide_margin_hz = std::min(course.glide_hz + 70, 350 - course.glide_hz);
  // The less steady it is, the more it has to stand out.
  const double needed_db = 18 + 25 * std::max(0.8 - course.steadiness, 0.0);
  return Finding{
      .type = SoundType::whistle,
      .onset_frame = course.onset_frame,
      .strength_db = strength,
      .belief_margin_db = std::min({strength - needed_db, prominence_db - 12, purity_db - 8, glide_margin_hz / 6}),
      .frequency_hz = frequency_hz,
      .band = band};
}

std::optional<Finding> judge_voice(const NewSound& sound) {
  const Spectrogram& spectrogram = sound.spectrogram;
  const Band band = spectrogram.band(250, 3000);
  const Course course = follow(sound, band);
  const int strongest = strongest_new_bin(sound);
  const double strength = strength_db(sound, strongest);
  // One harmonic alone is a horn or feedback, and something far stronger above is a whistle.
  const double strongest_power = clearly_added(sound, {std::max(strongest - 2, 0), strongest + 3});
  const double voiced_power = clearly_added(sound, sound.searched);
  const double richness_db = db_from_power(voiced_power - strongest_power) - db_from_power(strongest_power);
  const double above_db =
      db_from_power(clearly_added(sound, {sound.searched.end, spectrogram.bins()})) - db_from_power(voiced_power);
  if (course.steadiness < 0.35 || above_db > 6) {
    return std::nullopt;
  }
  return Finding{
      .type = SoundType::voice,
      .onset_frame = course.onset_frame,
      .strength_db = strength,
      .belief_margin_db = std::min({strength - 16, richness_db + 15, 3 - above_db, (course.steadiness - 0.5) * 40}),
      .frequency_hz = strongest * spectrogram.bin_hz(),
      .band = band};
}

}  // namespace oa
