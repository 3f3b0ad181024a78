#include <utility>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/mix/faders.hpp>

namespace oa {

Faders::Faders(const Rig& rig, int outputs)
    : law_(rig),
      outputs_(outputs),
      faders_(rig.size()),
      states_(rig.size()),
      wanted_(faders_.size() * outputs),
      powers_(wanted_) {
  last_points_.reserve(max_points_of_interest);
}

double Faders::gain_in(std::span<const float> powers, int channel) const {
  return std::sqrt((powers[channel] + powers[powers.size() - faders_.size() + channel]) / 2.0);
}

void Faders::set_gain(int channel, double gain) {
  powers_[channel] = powers_[powers_.size() - faders_.size() + channel] = static_cast<float>(square(gain));
}

void Faders::touch(int channel, double gain, double now_s) {
  set_gain(channel, gain);
  faders_[channel].touched_s = now_s;
  faders_[channel].driven = false;
}

bool Faders::takes_back(int channel, const Takeover& takeover, bool moved, double since_s) const {
  // A motor should not fight a finger that is still moving.
  constexpr double still_moving_s = 0.25;
  if (takeover.rule == Takeover::Rule::time) {
    return since_s >= takeover.after_s;
  }
  // Two faders that are both as good as closed do not differ.
  static constexpr double nearly_closed_db = -60;
  const auto level_db = [](double gain) { return std::max(db_from_gain(gain), nearly_closed_db); };
  const bool strayed = std::abs(level_db(gain_in(wanted_, channel)) - level_db(gain(channel))) > takeover.beyond_db;
  return since_s >= still_moving_s && (takeover.rule == Takeover::Rule::move ? moved : strayed);
}

void Faders::steer(const FaderControls& controls, double now_s) {
  std::ranges::transform(controls.microphones, states_.begin(), &MicrophoneSetting::state);
  for (int output = 0; output < outputs_; ++output) {
    law_.find_powers(controls.points, {(output - (outputs_ - 1) / 2.0) * controls.pair_m, 0, 0}, controls.exponent,
                     states_, std::span(wanted_).subspan(output * faders_.size(), faders_.size()));
  }
  if (!std::exchange(started_, true)) {
    powers_ = wanted_;
  }
  const bool moved = !std::ranges::equal(controls.points, last_points_);
  last_points_.assign(controls.points.begin(), controls.points.end());
  for (int channel = 0; channel < size(); ++channel) {
    Fader& fader = faders_[channel];
    const MicrophoneSetting& setting = controls.microphones[channel];
    const bool switched = std::exchange(fader.setting, setting) != setting;
    if (switched && setting.gain) {
      set_gain(channel, *setting.gain);
    }
    if (fader.touched_s && (switched || takes_back(channel, controls.takeover, moved, now_s - *fader.touched_s))) {
      fader.touched_s.reset();
    }
    fader.driven = !controls.bypass && !fader.touched_s && setting.state != MicrophoneState::manual;
    for (size_t index = channel; fader.driven && index < powers_.size(); index += faders_.size()) {
      powers_[index] = wanted_[index];
    }
  }
}

}  // namespace oa
