#include <array>
#include <utility>

#include <objectaudio/guard/sends.hpp>
#include <objectaudio/scene/mix_gains.hpp>

namespace oa {
namespace {

/// Replaces a huge gain, or NaN, by one that cannot make a sum overflow.
float bounded(float gain) {
  constexpr float max_gain = 1e20F;
  return std::abs(gain) < max_gain ? gain : max_gain;
}

/// Calls `action(run)` for each run of consecutive sends that have the same slot, channel and starting position.
template <class Action>
void for_each_run(std::span<const Send> sends, Action action) {
  while (!sends.empty()) {
    const Send& first = sends.front();
    const auto end = std::ranges::find_if(sends, [&](const Send& send) {
      return send.slot != first.slot || send.channel != first.channel || send.range.begin != first.range.begin;
    });
    action(std::span(sends.begin(), end));
    sends = std::span(end, sends.end());
  }
}

}  // namespace

void SendList::reset(const HeldScene::HeldFrame& held) {
  sends_.clear();
  earlier_.clear();
  std::ranges::fill(last_of_output_, none);
  frame_ = held.range();
  mixes_ = held.frame.mixes.size();
  mix_gains_.clear();
  if (!has_mix_gains(held.frame)) {
    return;
  }
  mix_gains_.resize(static_cast<size_t>(std::ranges::max(held.slots) + 1) * mixes_);
  for (size_t index = 0; index < held.slots.size(); ++index) {
    for (int mix = 0; mix < mixes_; ++mix) {
      mix_gains_[held.slots[index] * mixes_ + mix] = gain_in_mix(held.frame.tracks[index], mix);
    }
  }
}

GainRamp SendList::mix_gain(const Send& send, int mix) const {
  if (mix_gains_.empty()) {
    return {};
  }
  const GainRamp gain = mix_gains_[send.slot * mixes_ + (mix < mixes_ ? mix : 0)];
  return gain.first == gain.next
             ? gain
             : gain.part(static_cast<int>(send.range.begin - frame_.begin), send.range.size(), frame_.size());
}

Send SendList::in_mix(const Send& send, int mix) const {
  const GainRamp gain = mix_gain(send, mix);
  return {
      send.slot, send.channel, send.output, bounded(send.first_gain * gain.first), bounded(send.next_gain * gain.next),
      send.range};
}

void SendList::add(Send send) {
  if (send.first_gain != 0 || send.next_gain != 0) {
    send.first_gain = bounded(send.first_gain);
    send.next_gain = bounded(send.next_gain);
    if (send.output >= std::ssize(last_of_output_)) {
      last_of_output_.resize(std::max(2 * send.output, max_layout_channels), none);
    }
    earlier_.push_back(std::exchange(last_of_output_[send.output], static_cast<int>(sends_.size())));
    sends_.push_back(send);
  }
}

void SendList::add_bounds(const SendInput& input, SampleRange range, PeakCache& peaks, std::span<float> bounds) const {
  for_each_run(sends_, [&](std::span<const Send> run) {
    const Send& first = run.front();
    if (const SampleRange part = first.range.intersection(range); !part.empty()) {
      const float highest =
          input.gains[first.slot] * peaks.peak_of(input.scene, first.slot, first.channel, input.phase, part);
      const GainRamp level = mix_gain(first, input.mix);
      for (const Send& send : run) {
        bounds[send.output] +=
            highest * bounded(std::max(std::abs(level.first * send.first_gain), std::abs(level.next * send.next_gain)));
      }
    }
  });
}

void SendList::mix(const SendInput& input, SampleRange range, int output, Write write, std::span<float> to) const {
  // Sends that cover the same samples are summed in one pass. More than this number of input streams would defeat the
  // CPU's prefetcher.
  constexpr size_t max_sends_per_pass = 16;
  std::array<RampedInput, max_sends_per_pass> ramps;
  size_t count = 0;
  SampleRange shared;
  const auto flush = [&] {
    if (write == Write::replace && shared != range) {
      std::ranges::fill(to.first(range.size()), 0.0F);
    }
    if (count > 0) {
      mix_ramps(std::span(ramps).first(count), write, to.subspan(shared.begin - range.begin, shared.size()));
    }
    write = Write::add;
    count = 0;
  };
  for (int index = output < std::ssize(last_of_output_) ? last_of_output_[output] : none; index != none;
       index = earlier_[index]) {
    const Send send = mix_gains_.empty() ? sends_[index] : in_mix(sends_[index], input.mix);
    const SampleRange part = send.range.intersection(range);
    if (part.empty() || (send.first_gain == 0 && send.next_gain == 0)) {
      continue;
    }
    if (count == max_sends_per_pass || (count > 0 && part != shared)) {
      flush();
    }
    shared = part;
    const float gain = input.gains[send.slot];
    const float slope = send.slope();
    ramps[count++] = {input.scene.audio(send.slot, send.channel, input.phase, part).data(),
                      gain * (send.first_gain + slope * static_cast<float>(part.begin - send.range.begin)),
                      gain * slope};
  }
  flush();
}

void SendList::add_contributions(const SendInput& input, int64_t position, std::span<const float> weights,
                                 std::span<Contribution> contributions) const {
  // `Contribution::level` is the peak within this many samples on either side of the position.
  constexpr int around_samples = 128;
  for_each_run(sends_, [&](std::span<const Send> run) {
    const Send& first = run.front();
    if (!first.range.contains(position)) {
      return;
    }
    float gain = 0;
    for (const Send& send : run) {
      gain += weights[send.output] != 0 ? weights[send.output] * in_mix(send, input.mix).gain_at(position) : 0;
    }
    if (gain != 0) {
      const SampleRange around = first.range.intersection(
          {position - around_samples, std::min(position + around_samples, input.scene.known_until())});
      const auto audio = input.scene.audio(first.slot, first.channel, input.phase, around);
      Contribution& part = contributions[first.slot];
      part.value += gain * audio[position - around.begin];
      part.level = std::hypot(part.level, gain * peak(audio));
    }
  });
}

}  // namespace oa
