#include <objectaudio/detect/spectrum/held_spectrum.hpp>

namespace oa {

bool HeldSpectrum::add(const Spectrogram& spectrogram, int64_t frame) {
  if ((frame + 1) % frames_per_block != 0) {
    return false;
  }
  const std::span<float> block = reciprocals_[count_++];
  prefetch(reciprocals_[count_]);
  spectrogram.mean(frame, frames_per_block, 0, block);
  to_reciprocal_magnitudes(block, NoiseFloor::min_power);
  return true;
}

void HeldSpectrum::measure(const BlockRange& blocks, std::span<float> power, int first_bin) const {
  mean_of_rows(reciprocals_, blocks.end - 1, blocks.size(), first_bin, power);
  to_reciprocal_squares(power);
}

}  // namespace oa
