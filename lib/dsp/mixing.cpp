#include <objectaudio/dsp/mixing.hpp>

namespace oa {

void add_scaled(std::span<const float> from, float gain, std::span<float> to) {
  if (gain == 0) {
    return;
  }
  for (size_t index = 0; index < from.size(); ++index) {
    to[index] += gain * from[index];
  }
}

void add_ramped(std::span<const float> from, float first_gain, float next_gain, std::span<float> to) {
  if (first_gain == next_gain) {
    add_scaled(from, first_gain, to);
    return;
  }
  const auto count = static_cast<int>(from.size());
  const float step = (next_gain - first_gain) / static_cast<float>(count);
  for (int index = 0; index < count; ++index) {
    to[index] += (first_gain + step * static_cast<float>(index)) * from[index];
  }
}

void apply_ramp(std::span<float> samples, float first_gain, float next_gain) {
  const auto count = static_cast<int>(samples.size());
  const float step = (next_gain - first_gain) / static_cast<float>(count);
  for (int index = 0; index < count; ++index) {
    samples[index] *= first_gain + step * static_cast<float>(index);
  }
}

}  // namespace oa
