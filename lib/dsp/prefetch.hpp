// A hint that fetches memory into the cache while other work goes on.
#pragma once

#include <span>

#include <objectaudio/dsp/aligned_vector.hpp>

namespace oa {

/// Starts to fetch `items`. Call it some hundred nanoseconds before they are read or written. It pays for short
/// stretches of a long history, which the processor's own prefetcher does not foresee.
template <class Item>
void prefetch(std::span<Item> items) {
  const std::span<const std::byte> bytes = std::as_bytes(items);
  for (size_t offset = 0; offset < bytes.size(); offset += cache_line_bytes) {
    __builtin_prefetch(&bytes[offset]);
  }
}

}  // namespace oa
