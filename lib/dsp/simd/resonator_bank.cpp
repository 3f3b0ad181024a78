#include <algorithm>

#include <objectaudio/dsp/prefetch.hpp>
#include <objectaudio/dsp/simd/resonator_bank.hpp>

// Highway includes this file once more for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "objectaudio/dsp/simd/resonator_bank.cpp"
#include <hwy/foreach_target.h>
#include <objectaudio/dsp/simd/lanes.hpp>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace oa::HWY_NAMESPACE {

constexpr int hop = ResonatorBank::hop;
constexpr int bands = std::tuple_size_v<ResonatorBank::Bands>;
constexpr int band_lanes = std::min(lanes, bands);
constexpr int block_samples = 64 * hop;
using Drive = std::array<float, block_samples>;

/// Applies both resonators' zeros, (1 - z⁻²)², which are the same in every band.
HWY_INLINE void apply_zeros(std::span<const float> samples, std::array<float, 4>& history, Drive& drive) {
  const auto second_difference = [](float oldest, float middle, float newest) {
    return (newest - middle) - (middle - oldest);
  };
  for (size_t index = 0; index < history.size(); ++index) {
    drive[index] =
        second_difference(history[index], index < 2 ? history[index + 2] : samples[index - 2], samples[index]);
  }
  for (size_t index = history.size(); index < samples.size(); ++index) {
    drive[index] = second_difference(samples[index - 4], samples[index - 2], samples[index]);
  }
  std::ranges::copy(samples.last<4>(), history.begin());
}

/// Applies the poles to `Channels` channels at once, so that one's arithmetic fills the time that another waits for its
/// feedback. The resonators' gains are left to the end, and scale the power.
template <int Channels>
HWY_INLINE void apply_poles(const ResonatorBank& bank, int band, const std::array<Drive, Channels>& drives,
                            std::span<ResonatorBank::State> states, PlanarView<ResonatorBank::Bands> powers) {
  constexpr Floats<band_lanes> floats;
  const auto feedback = hn::LoadU(floats, &bank.feedback[band]);
  const auto damping = hn::LoadU(floats, &bank.damping[band]);
  const auto twice_cosine = hn::LoadU(floats, &bank.twice_cosine[band]);
  const auto gain = hn::Mul(hn::LoadU(floats, &bank.gain[band]), hn::LoadU(floats, &bank.gain[band]));
  const auto scale = hn::Mul(hn::LoadU(floats, &bank.energy_scale[band]), hn::Mul(gain, gain));
  std::array<std::array<hn::Vec<Floats<band_lanes>>, 2>, Channels> middle;
  std::array<std::array<hn::Vec<Floats<band_lanes>>, 2>, Channels> output;
#pragma GCC unroll 4
  for (int cell = 0; cell < 2 * Channels; ++cell) {
    middle[cell / 2][cell % 2] = hn::LoadU(floats, &states[cell / 2].middle[cell % 2][band]);
    output[cell / 2][cell % 2] = hn::LoadU(floats, &states[cell / 2].output[cell % 2][band]);
  }
  for (int index = 0; index < powers.samples; ++index) {
#pragma GCC unroll 2
    for (int channel = 0; channel < Channels; ++channel) {
      auto& first = middle[channel];
      auto& second = output[channel];
#pragma GCC unroll 4
      for (int step = 0; step < hop; ++step) {
        // Each new value replaces the older of the two.
        const int older = step % 2;
        const auto drive = hn::Set(floats, drives[channel][index * hop + step]);
        first[older] = hn::MulAdd(feedback, first[1 - older], hn::NegMulAdd(damping, first[older], drive));
        second[older] = hn::MulAdd(feedback, second[1 - older], hn::NegMulAdd(damping, second[older], first[older]));
      }
      const auto energy =
          hn::MulAdd(second[0], second[0], hn::Mul(second[1], hn::NegMulAdd(twice_cosine, second[0], second[1])));
      hn::StoreU(hn::Mul(scale, energy), floats, &powers[channel][index][band]);
    }
  }
#pragma GCC unroll 4
  for (int cell = 0; cell < 2 * Channels; ++cell) {
    hn::StoreU(middle[cell / 2][cell % 2], floats, &states[cell / 2].middle[cell % 2][band]);
    hn::StoreU(output[cell / 2][cell % 2], floats, &states[cell / 2].output[cell % 2][band]);
  }
}

/// Filters the channels from `first` on in groups of `Channels`, and returns the first channel that is left over.
template <int Channels>
HWY_INLINE int filter_groups(int first, const ResonatorBank& bank, AudioView audio,
                             std::span<ResonatorBank::State> states, PlanarView<ResonatorBank::Bands> powers) {
  for (; first + Channels <= audio.channels; first += Channels) {
    for (int done = 0; done < audio.samples; done += block_samples) {
      const AudioView block = audio.slice(done, std::min(block_samples, audio.samples - done));
      std::array<Drive, Channels> drives;
      for (int channel = 0; channel < Channels; ++channel) {
        prefetch(powers.slice(done / hop, block.samples / hop)[first + channel]);
        apply_zeros(block[first + channel], states[first + channel].input, drives[channel]);
      }
      for (int band = 0; band < bands; band += band_lanes) {
        apply_poles<Channels>(bank, band, drives, states.subspan(first),
                              powers.select(first, Channels).slice(done / hop, block.samples / hop));
      }
    }
  }
  return first;
}

void resonator_kernel(const ResonatorBank& bank, AudioView audio, std::span<ResonatorBank::State> states,
                      PlanarView<ResonatorBank::Bands> powers) {
  filter_groups<1>(filter_groups<2>(0, bank, audio, states, powers), bank, audio, states, powers);
}

}  // namespace oa::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace oa {

HWY_EXPORT(resonator_kernel);

void ResonatorBank::filter(AudioView audio, std::span<State> states, PlanarView<Bands> powers) const {
  HWY_DYNAMIC_DISPATCH(resonator_kernel)(*this, audio, states, powers);
}

}  // namespace oa
#endif
