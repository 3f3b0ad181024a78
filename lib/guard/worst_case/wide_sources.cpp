#include <bit>
#include <limits>

#include <objectaudio/guard/worst_case/wide_sources.hpp>

namespace oa {
namespace {

/// Two footprints make one source if they have at least this fraction in common. For an object 30 degrees wide, that
/// is a move of about 8 degrees.
constexpr float min_footprint_overlap = 0.75F;

}  // namespace

bool Blend::suits(float first_gain, float next_gain) {
  constexpr float max_gain_ratio = 1000;
  return first_gain < max_gain_ratio * next_gain && next_gain < max_gain_ratio * first_gain;
}

float Blend::share_at(int64_t position) const {
  const float progress =
      std::clamp(static_cast<float>(position - range.begin) / static_cast<float>(range.size()), 0.0F, 1.0F);
  return (first_share + (next_share * gain_ratio - first_share) * progress) / (1 + (gain_ratio - 1) * progress);
}

void WideSources::reset(const HeldScene::HeldFrame& held) {
  sources_.clear();
  sends_.reset(held);
  tiles_.clear();
  tile_indices_.clear();
  in_use_ = {};
}

void WideSources::add_source(const Send& send, const GridValues& from, float from_total, const GridValues& to,
                             float to_total) {
  if (std::min(from_total, to_total) < std::numeric_limits<float>::min()) {
    return;
  }
  sends_.add({send.slot, send.channel, size(), send.first_gain, send.next_gain, send.range});
  Source& source = sources_.emplace_back(Source{{send.range, 0, 1, to_total / from_total}, tiles_.size()});
  // Room for footprints that cover the grid, so that nothing is allocated as objects move or grow.
  tiles_.reserve(sources_.capacity() * grid_tiles);
  tile_indices_.reserve(tiles_.capacity());
  for (size_t word = 0; word < in_use_.size(); ++word) {
    const size_t start = word * nonzero_mask_bits;
    uint64_t touched = nonzero_mask(std::span(from).subspan(start)) | nonzero_mask(std::span(to).subspan(start));
    in_use_[word] |= touched;
    for (size_t first = start; touched != 0; first += tile_size, touched >>= tile_size) {
      if (touched % (1 << tile_size) == 0) {
        continue;
      }
      tile_indices_.push_back(static_cast<uint8_t>(first / tile_size));
      FootprintTile& tile = tiles_.emplace_back();
      for (size_t member = 0; member < tile_size; ++member) {
        tile.from[member] = from[first + member] * (1 / from_total);
        tile.to[member] = to[first + member] * (1 / to_total);
      }
    }
  }
  source.tile_count = tiles_.size() - source.first_tile;
}

bool WideSources::add(Send send, const GridValues& first, const GridValues& next) {
  const auto with_gains = [&](float first_gain, float next_gain) {
    return Send{send.slot, send.channel, 0, first_gain, next_gain, send.range};
  };
  const float first_total = sum_of_magnitudes(first, 1, next, 0);
  const float next_total = sum_of_magnitudes(first, 0, next, 1);
  if (!std::isfinite(first_total + next_total)) {
    return false;
  }
  if (Blend::suits(first_total, next_total) &&
      1 - sum_of_magnitudes(first, 1 / first_total, next, -1 / next_total) / 2 >= min_footprint_overlap) {
    add_source(with_gains(first_total, next_total), first, first_total, next, next_total);
  } else {
    add_source(with_gains(first_total, 0), first, first_total, first, first_total);
    add_source(with_gains(0, next_total), next, next_total, next, next_total);
  }
  return true;
}

int WideSources::points_in_use() const {
  int count = 0;
  for (const uint64_t word : in_use_) {
    count += std::popcount(word);
  }
  return count;
}

FootprintTiles WideSources::tiles_of(int source) const {
  const auto& [blend, first, count] = sources_[source];
  return {std::span(tiles_).subspan(first, count), tile_indices_.data() + first};
}

GridValues WideSources::middle_footprint(int source) const {
  const Blend& crossfade = blend(source);
  const float share = crossfade.share_at(crossfade.range.begin + crossfade.range.size() / 2);
  GridValues values{};
  add_footprints(tiles_of(source), {1 - share, share}, values);
  return values;
}

void WideSources::project(AudioView signals, int sample, int64_t position, GridValues& values) const {
  values = {};
  for (int source = 0; source < size(); ++source) {
    if (const float value = signals[source][sample]; value != 0) {
      const float share = blend(source).share_at(position);
      add_footprints(tiles_of(source), {value * (1 - share), value * share}, values);
    }
  }
}

FootprintPair WideSources::gains_for(int source, const GridValues& grid_gains) const {
  return dot_footprints(tiles_of(source), grid_gains);
}

}  // namespace oa
