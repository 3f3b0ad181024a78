#include <utility>

#include <objectaudio/detect/spectrum/peak_shape.hpp>
#include <objectaudio/detect/sustained_detector.hpp>
#include <objectaudio/detect/timbre.hpp>
#include <objectaudio/dsp/statistics.hpp>

namespace oa {
namespace {

constexpr int span_frames = SustainedDetector::span_frames;
/// A rise counts as the peak once this many further frames have brought no larger one.
constexpr int rise_wait_frames = SustainedDetector::delay_frames - span_frames;
/// The number of frames between the ends of the two spans that are compared. One frame between the spans is skipped,
/// because it holds the onset itself.
constexpr int span_distance = span_frames + 1;
/// The rise that makes a candidate. Tuned on recorded crowds, where it gives a candidate every few seconds per channel.
constexpr double candidate_rise_db = 9;

/// The range of a shout's strongest harmonics, which are those in its first two formants.
constexpr HertzRange voice_range{250, 1800};

/// The power that a rise is measured against. The noise floor steadies the estimate, but it lags behind the decaying
/// reverberation of an earlier whistle, so it is limited to twice the power of the span before. `rise_ratios`
/// follows the same rule.
float background(float before, float floor) {
  return std::max({before, std::min(floor, 2 * before), NoiseFloor::min_power});
}

}  // namespace

SustainedDetector::SustainedDetector(const Spectrogram& spectrogram, SoundType type)
    : type_(type),
      band_(spectrogram.band(type == SoundType::whistle ? whistle_range : voice_range)),
      means_(band_.size()),
      ratios_(band_.size() - 2),
      total_(spectrogram.bins()),
      before_(spectrogram.bins()) {}

void SustainedDetector::measure(const Spectrogram& spectrogram, int64_t frame) {
  prefetch(means_[frame + 1]);
  spectrogram.mean(frame, span_frames, band_.first, means_[frame]);
}

SustainedDetector::Rise SustainedDetector::strongest_rise(const Spectrogram& spectrogram, int64_t frame) {
  const std::span<const float> floor = band_.of(spectrogram.floor());
  const std::span<const float> after = means_[frame];
  const std::span<const float> before = frame < span_distance ? floor : means_[frame - span_distance];
  const float ratio = rise_ratios({after.data(), before.data(), floor.data(), NoiseFloor::min_power}, ratios_);
  static const double min_ratio = power_from_db(candidate_rise_db - candidate_threshold_range_db);
  return ratio < min_ratio ? Rise{} : Rise{ratio, band_.first + 1 + index_of_largest(ratios_), frame};
}

std::optional<Detection> SustainedDetector::classify(const Spectrogram& spectrogram, const Rise& rise) {
  spectrogram.mean(rise.last_frame, span_frames, 0, total_);
  spectrogram.mean(rise.last_frame - span_distance, span_frames, 0, before_);
  for (int bin = 0; bin < spectrogram.bins(); ++bin) {
    before_[bin] = background(before_[bin], spectrogram.floor()[bin]);
  }
  const OnsetSegment sound{
      spectrogram, rise.last_frame - span_frames + 1, rise.last_frame + rise_wait_frames, total_, before_, band_,
      rise.bin};
  std::optional<Detection> detection = type_ == SoundType::whistle ? classify_whistle(sound) : classify_voice(sound);
  if (detection) {
    detection->candidate_margin_db = db_from_power(rise.ratio) - candidate_rise_db;
  }
  return detection;
}

std::optional<Detection> SustainedDetector::step(const Spectrogram& spectrogram, int64_t frame) {
  // Past the last frame, the spectrogram returns the noise floor, which may still contain a whistle that has ended.
  // That must not count as a rise.
  const Rise rise = frame < spectrogram.count() ? strongest_rise(spectrogram, frame) : Rise{};
  if (rise.ratio > best_.ratio && frame >= hold_off_until_) {
    best_ = rise;
  }
  if (best_.ratio == 0 || frame < best_.last_frame + rise_wait_frames) {
    return std::nullopt;
  }
  const std::optional<Detection> detection = classify(spectrogram, std::exchange(best_, {}));
  // Hold off until the earlier span contains this sound too, or the same onset would be detected again.
  hold_off_until_ = detection ? frame + span_frames / 2 : frame;
  return detection;
}

}  // namespace oa
