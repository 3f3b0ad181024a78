#include <algorithm>

#include <objectaudio/render/extent/direction_tiles.hpp>

namespace oa {

void sort_into_tiles(std::span<Vec3> directions) {
  for (std::vector unsplit = {directions}; !unsplit.empty();) {
    const std::span<Vec3> region = unsplit.back();
    unsplit.pop_back();
    if (region.size() <= tile_size) {
      continue;
    }
    const auto range_along = [&](double Vec3::*axis) {
      const auto [low, high] = std::ranges::minmax(region, {}, axis);
      return high.*axis - low.*axis;
    };
    const auto longest_axis = std::ranges::max({&Vec3::x, &Vec3::y, &Vec3::z}, {}, range_along);
    const auto half = static_cast<ptrdiff_t>(tiles_for(region.size()) / 2 * tile_size);
    std::ranges::nth_element(region, region.begin() + half, {}, longest_axis);
    unsplit.push_back(region.first(half));
    unsplit.push_back(region.subspan(half));
  }
}

std::vector<DirectionTile> pack_into_tiles(std::span<const Vec3> directions) {
  std::vector<DirectionTile> tiles(tiles_for(directions.size()));
  for (size_t index = 0; index < directions.size(); ++index) {
    DirectionTile& tile = tiles[index / tile_size];
    tile.x[index % tile_size] = static_cast<float>(directions[index].x);
    tile.y[index % tile_size] = static_cast<float>(directions[index].y);
    tile.z[index % tile_size] = static_cast<float>(directions[index].z);
  }
  return tiles;
}

}  // namespace oa
