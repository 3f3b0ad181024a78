#include <numeric>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/level/weighted_power.hpp>

namespace oa {
namespace {

/// From BS.1770: the offset that makes up for the weighting's gain at 1 kHz, and the weight of a `side` channel.
constexpr double loudness_offset_db = -0.691;
constexpr double side_channel_weight = 1.41;

}  // namespace

WeightedPower::WeightedPower(const std::vector<LoudnessRole>& roles, int rate_hz) : rate_hz_(rate_hz) {
  for (int channel = 0; channel < std::ssize(roles); ++channel) {
    if (roles[channel] == LoudnessRole::unused) {
      continue;
    }
    const double weight =
        power_from_db(loudness_offset_db) * (roles[channel] == LoudnessRole::side ? side_channel_weight : 1);
    if (pairs_.empty() || pairs_.back().weights[1] != 0) {
      pairs_.push_back({{channel, channel}, {weight, 0}, KWeighting(rate_hz)});
    } else {
      pairs_.back().channels[1] = channel;
      pairs_.back().weights[1] = weight;
    }
  }
}

int WeightedPower::add_within_step(AudioView audio) {
  const auto start_of = [this](int64_t step) { return convert_rate(step, 1000 / step_ms, rate_hz_); };
  const int64_t step_end = start_of(steps_ + 1);
  audio = audio.slice(0, static_cast<int>(std::min<int64_t>(audio.samples, step_end - position_)));
  position_ += audio.samples;
  for (ChannelPair& pair : pairs_) {
    pair.filter.process(audio[pair.channels[0]], audio[pair.channels[1]]);
  }
  if (position_ == step_end) {
    double energy = 0;
    for (ChannelPair& pair : pairs_) {
      const KWeighting::Pair energies = pair.filter.pop_energies();
      energy += pair.weights[0] * energies[0] + pair.weights[1] * energies[1];
    }
    powers_[steps_ % kept_steps] = energy / static_cast<double>(step_end - start_of(steps_));
    ++steps_;
  }
  return audio.samples;
}

double WeightedPower::over(double window_s) const {
  const int64_t count = std::clamp<int64_t>(std::llround(window_s / step_s), 1, kept_steps);
  // The window is a run of the ring up to the latest step, and where it wraps, a run at the ring's end. Entries that
  // no step has reached are 0.
  const std::span ring(powers_);
  const std::span recent = ring.first(steps_ % kept_steps).last(std::min(count, steps_ % kept_steps));
  const std::span wrapped = ring.last(count - recent.size());
  const double sum = std::reduce(recent.begin(), recent.end()) + std::reduce(wrapped.begin(), wrapped.end());
  return sum / static_cast<double>(count);
}

double WeightedPower::since_start_over(double window_s) const {
  return over(std::min(window_s, static_cast<double>(steps_) * step_s));
}

}  // namespace oa
