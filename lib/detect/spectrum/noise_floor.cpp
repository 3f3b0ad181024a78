#include <array>
#include <cmath>

#include <objectaudio/detect/spectrum/noise_floor.hpp>
#include <objectaudio/detect/spectrum/spectrum_kernels.hpp>
#include <objectaudio/dsp/prefetch.hpp>
#include <objectaudio/dsp/simd/kernels.hpp>

namespace oa {
namespace {

/// The floor is the fourth lowest of the twelve stored blocks: their lower tercile.
constexpr int rank = 4;
static_assert(rank - 1 <= max_column_rank);
/// The floor is at least this fraction of its strongest bin. Anything lower is the window's spectral leakage, which
/// fluctuates.
constexpr float leakage = 1e-7F;
/// Bias compensation: in Gaussian noise, the lower tercile of the block means is about this many of their standard
/// deviations under the true mean.
constexpr float tercile_bias = 0.8F;
/// During the first blocks, each bin is limited to this many times the median of the bins around it.
constexpr float max_over_neighbours = 2;

}  // namespace

NoiseFloor::NoiseFloor(int bins, int spectra_per_block)
    : spectra_per_block_(spectra_per_block), sum_(bins), blocks_(history_blocks, bins), floor_(bins, min_power) {}

bool NoiseFloor::add(std::span<const float> power) {
  add_row(power, sum_);
  if (++spectra_ < spectra_per_block_) {
    if (spectra_ + 1 == spectra_per_block_) {
      prefetch(blocks_.all());
    }
    return false;
  }
  end_block();
  return true;
}

void NoiseFloor::flush() {
  if (!ready() && spectra_ > 0) {
    end_block();
  }
}

void NoiseFloor::end_block() {
  const float scale = 1 / static_cast<float>(spectra_);
  std::ranges::transform(sum_, blocks_[static_cast<int>(blocks_seen_++ % history_blocks)].begin(),
                         [scale](float sum) { return sum * scale; });
  const auto blocks = static_cast<int>(std::min<int64_t>(blocks_seen_, history_blocks));
  const int kept = (blocks * rank + history_blocks - 1) / history_blocks;

  std::array<const float*, history_blocks> rows{};
  for (int block = 0; block < blocks; ++block) {
    rows[block] = blocks_[block].data();
  }
  column_order_statistics(std::span(rows).first(blocks), kept - 1, floor_);

  const float bias = 1 + tercile_bias * std::sqrt(scale);
  const float lower_limit = std::max(min_power, leakage * peak(floor_));
  std::ranges::transform(floor_, floor_.begin(), [=](float low) { return std::max(low * bias, lower_limit); });
  if (blocks < history_blocks / 2) {
    remove_tones();
  }
  std::ranges::fill(sum_, 0.0F);
  spectra_ = 0;
}

/// Removes narrow peaks from the floor. A whistle that sounds from the start of the stream is in every block, so only
/// the neighbouring bins show the background. The lowest bins are left alone, since hum belongs to the floor.
void NoiseFloor::remove_tones() {
  constexpr int half_width_bins = 16;  // About 750 Hz, which is wider than a whistle.
  std::ranges::copy(floor_, sum_.begin());
  for (size_t bin = half_width_bins; bin + half_width_bins < floor_.size(); ++bin) {
    const std::span<const float> around(&sum_[bin - half_width_bins], 2 * half_width_bins + 1);
    // Counting is much faster than finding the median, and shows that most bins are not above the limit.
    const auto is_far_lower = [own = floor_[bin]](float other) { return max_over_neighbours * other < own; };
    if (std::ranges::count_if(around, is_far_lower) > half_width_bins) {
      floor_[bin] = max_over_neighbours * median_value(around);
    }
  }
}

}  // namespace oa
