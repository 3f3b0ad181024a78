#include <algorithm>

#include <objectaudio/transport/klv.hpp>

namespace oa {
namespace {

/// In the class for experimental use, since it is not registered.
constexpr std::array<uint8_t, 16> scene_key = {0x06, 0x0E, 0x2B, 0x34, 0x01, 0x01, 0x01, 0x01,
                                               0x0F, 'O',  'A',  'S',  1,    0,    0,    0};
constexpr uint8_t long_form = 0x80;

}  // namespace

KlvHead klv_head(size_t value_bytes) {
  const std::array<uint8_t, 3> length = {long_form + 2, static_cast<uint8_t>(value_bytes >> 8),
                                         static_cast<uint8_t>(value_bytes)};
  KlvHead head{};
  std::ranges::copy(length, std::ranges::copy(scene_key, head.begin()).out);
  return head;
}

std::optional<Bytes> take_klv_value(Bytes& units) {
  const auto take = [&](size_t count) {
    const Bytes taken = units.first(std::min(count, units.size()));
    units = units.subspan(taken.size());
    return taken;
  };
  const bool ours = std::ranges::equal(take(scene_key.size()), std::as_bytes(std::span(scene_key)));
  const Bytes form = take(1);
  size_t size = form.empty() ? 0 : static_cast<size_t>(form.front());
  if (size >= long_form) {
    const Bytes digits = take(size - long_form);
    size = 0;
    for (const std::byte digit : digits) {
      size = size << 8 | static_cast<size_t>(digit);
    }
  }
  const Bytes value = take(size);
  return ours && value.size() == size ? std::optional(value) : std::nullopt;
}

}  // namespace oa
