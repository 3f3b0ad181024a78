#include <array>
#include <cmath>
#include <limits>

#include <objectaudio/detect/noise_floor.hpp>
#include <objectaudio/dsp/kernels.hpp>
#include <objectaudio/dsp/statistics.hpp>

namespace oa {
namespace {

constexpr int remembered_blocks = 12;
constexpr int rank = 4;
/// Below this share of the strongest bin lies only the window's leakage, which flickers.
constexpr float leakage = 1e-7F;

}  // namespace

NoiseFloor::NoiseFloor(int bins, int spectra_per_block)
    : spectra_per_block_(spectra_per_block),
      sum_(bins),
      blocks_(remembered_blocks, bins),
      lowest_(rank, bins),
      floor_(bins, least_power) {}

bool NoiseFloor::add(std::span<const float> power) {
  std::ranges::transform(sum_, power, sum_.begin(), std::plus{});
  if (++spectra_ < spectra_per_block_) {
    return false;
  }
  end_block();
  return true;
}

void NoiseFloor::settle() {
  if (!ready() && spectra_ > 0) {
    end_block();
  }
}

void NoiseFloor::end_block() {
  const float scale = 1 / static_cast<float>(spectra_);
  std::ranges::transform(sum_, blocks_[static_cast<int>(blocks_seen_++ % remembered_blocks)].begin(),
                         [scale](float sum) { return sum * scale; });
  const auto blocks = static_cast<int>(std::min<int64_t>(blocks_seen_, remembered_blocks));
  const int kept = (blocks * rank + remembered_blocks - 1) / remembered_blocks;

  // An insertion sort without branches, of all bins at once.
  for (int place = 0; place < kept; ++place) {
    std::ranges::fill(lowest_[place], std::numeric_limits<float>::max());
  }
  for (int block = 0; block < blocks; ++block) {
    std::ranges::copy(blocks_[block], sum_.begin());
    for (int place = 0; place < kept; ++place) {
      const std::span<float> low = lowest_[place];
      for (size_t bin = 0; bin < low.size(); ++bin) {
        const float held = low[bin];
        const float offered = sum_[bin];
        low[bin] = std::min(held, offered);
        sum_[bin] = std::max(held, offered);
      }
    }
  }

  // In Gaussian noise this quantile lies about half a standard deviation under the mean.
  const float bias = 1 + 0.8F * std::sqrt(scale);
  const float least = std::max(least_power, leakage * peak(lowest_[kept - 1]));
  std::ranges::transform(lowest_[kept - 1], floor_.begin(), [=](float low) { return std::max(low * bias, least); });
  if (blocks < remembered_blocks / 2) {
    leave_out_tones();
  }
  std::ranges::fill(sum_, 0.0F);
  spectra_ = 0;
}

/// A whistle that is there from the start is in every block, and only the bins around it show the background.
/// The lowest bins are left alone, since hum belongs to the floor.
void NoiseFloor::leave_out_tones() {
  constexpr int reach = 16;
  std::ranges::copy(floor_, sum_.begin());
  for (size_t bin = reach; bin + reach < floor_.size(); ++bin) {
    std::array<float, 2 * reach + 1> around{};
    std::copy_n(&sum_[bin - reach], around.size(), around.begin());
    floor_[bin] = std::min(floor_[bin], 2 * median_of(around));
  }
}

}  // namespace oa
