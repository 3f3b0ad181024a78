#include <utility>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/iamf/decode/gain_curve.hpp>

namespace oa::iamf {
namespace {

/// IAMF has no gain of 0, so its lowest stands for that.
float linear_gain_of(double db) { return db <= Level{INT16_MIN}.db() ? 0 : static_cast<float>(gain_from_db(db)); }

}  // namespace

double GainCurve::Queued::db_at(int64_t sample) const {
  const auto now = static_cast<double>(sample);
  const auto length = static_cast<double>(samples);
  if (subblock.animation == Animation::step || sample == 0) {
    return subblock.start.db();
  }
  // A Bezier curve whose control point has the time 0 is a straight line.
  if (subblock.animation == Animation::linear || subblock.control_time == 0) {
    return std::lerp(subblock.start.db(), subblock.end.db(), now / length);
  }
  // The curve's parameter at which its time is `now`. This form of the quadratic's root holds when that is linear too.
  const double along =
      now / (control_sample + std::sqrt(control_sample * control_sample + (length - 2 * control_sample) * now));
  return std::lerp(std::lerp(subblock.start.db(), subblock.control.db(), along),
                   std::lerp(subblock.control.db(), subblock.end.db(), along), along);
}

void GainCurve::reset() {
  queue_.clear();
  elapsed_ = 0;
  gains_.clear();
  last_gain_ = linear_gain_of(definition_.default_gain.db());
}

void GainCurve::push(const MixGainBlock& block) {
  if (queue_.size() + block.subblocks.size() > max_subblocks) {
    return;
  }
  const auto to_samples = [this](int64_t ticks) { return ticks * rate_hz_ / definition_.parameter.rate_hz; };
  int64_t ticks = 0;
  for (const GainSubblock& subblock : block.subblocks) {
    const int64_t samples = to_samples(ticks + subblock.duration) - to_samples(ticks);
    const int64_t control = to_samples(std::llround(subblock.duration * (subblock.control_time / 256.0)));
    ticks += subblock.duration;
    if (samples > 0) {
      queue_.push_back({subblock, samples, static_cast<double>(std::min(control, samples))});
    }
  }
}

void GainCurve::advance(int samples, bool hold) {
  const float fallback = hold ? last_gain_ : linear_gain_of(definition_.default_gain.db());
  gains_.clear();
  if (queue_.empty()) {
    last_gain_ = fallback;
    return;
  }
  auto current = queue_.begin();
  while (current != queue_.end() && std::ssize(gains_) < samples) {
    const int64_t count = std::min(current->samples - elapsed_, samples - std::ssize(gains_));
    if (current->subblock.animation == Animation::step) {
      gains_.insert(gains_.end(), count, linear_gain_of(current->subblock.start.db()));
    } else if (current->subblock.animation == Animation::linear &&
               std::min(current->subblock.start.db(), current->subblock.end.db()) > Level{INT16_MIN}.db()) {
      // A straight line in decibels is a geometric series.
      const double ratio = gain_from_db(current->db_at(1) - current->db_at(0));
      double gain = gain_from_db(current->db_at(elapsed_));
      std::generate_n(std::back_inserter(gains_), count,
                      [&] { return static_cast<float>(std::exchange(gain, gain * ratio)); });
    } else {
      for (int64_t index = 0; index < count; ++index) {
        gains_.push_back(linear_gain_of(current->db_at(elapsed_ + index)));
      }
    }
    elapsed_ += count;
    if (elapsed_ == current->samples) {
      elapsed_ = 0;
      ++current;
    }
  }
  queue_.erase(queue_.begin(), current);
  gains_.resize(samples, fallback);
  last_gain_ = gains_.back();
  if (std::ranges::count(gains_, last_gain_) == samples) {
    gains_.clear();
  }
}

}  // namespace oa::iamf
