#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

namespace oa {

using Bytes = std::span<const std::byte>;

/// Fills as much of the span as a file has from that offset, and says how much that was.
using ReadAt = std::function<size_t(uint64_t offset, std::span<std::byte> to)>;

}  // namespace oa
