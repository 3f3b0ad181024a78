// The tag-length-value (TLV) records of a packet's description (docs/scene-format.md, "The description").
// Unsigned integers are base-128 varints (LEB128), signed integers are zigzag-coded first, and reals are 32-bit floats.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <utility>
#include <vector>

#include <objectaudio/dsp/pcm/pcm.hpp>
#include <objectaudio/error.hpp>

namespace oa::records {

enum class FrameTag : uint8_t {
  viewpoint = 1,
  track,
  event,
  room,
  start_time,
  preset,
  language,
  archive = 10,
  source_audio
};
enum class TrackTag : uint8_t {
  id = 1,
  kind,
  label,
  group,
  life,
  audio,
  change,
  field,
  loudspeaker,
  directivity,
  virtual_loudspeaker,
  language,
  mix_gains,
  format_details,
  origin = 17
};
enum class ChangeTag : uint8_t { offset = 1, to, from, fade };
enum class PlacementTag : uint8_t {
  gain = 1,
  direction,
  world,
  room,
  head_locked,
  extent,
  diffuse,
  orientation,
  unmixed_gain,
  modifiers
};
enum class EventTag : uint8_t { id = 1, type, start, duration, confidence, channel, location, track };
enum class RoomTag : uint8_t { size = 1, centre, decay };

inline constexpr uint64_t born_bit = 1;
inline constexpr uint64_t dies_bit = 2;

template <class Value>
uint64_t as_unsigned(Value value) {
  return static_cast<uint64_t>(value);
}

class Writer {
 public:
  explicit Writer(std::vector<std::byte>& bytes) : bytes_(bytes) {}

  void put(uint64_t value) {
    for (; value >= 0x80; value >>= 7) {
      bytes_.push_back(static_cast<std::byte>(value | 0x80));
    }
    bytes_.push_back(static_cast<std::byte>(value));
  }
  void put(int64_t value) { put(static_cast<uint64_t>(value) << 1 ^ static_cast<uint64_t>(value < 0 ? -1 : 0)); }
  void put(double value) {
    const auto stored = static_cast<float>(value);
    if (!std::isfinite(stored)) {
      throw SettingsError("A position, gain or other number of the scene is not finite.");
    }
    append(std::as_bytes(std::span(&stored, 1)));
  }
  void put(Bytes bytes) {
    put(static_cast<uint64_t>(bytes.size()));
    append(bytes);
  }
  void put(std::string_view text) { put(std::as_bytes(std::span(text))); }

  /// Writes a record whose value is the given fields, one after another.
  template <class Tag, class... Values>
  void values(Tag tag, const Values&... all) {
    record(tag, [&] { (put(all), ...); });
  }

  /// Writes a record whose value is whatever the callback `fill` writes.
  template <class Tag, class Fill>
  void record(Tag tag, Fill fill) {
    put(static_cast<uint64_t>(tag));
    const auto start = std::ssize(bytes_);
    fill();
    const auto end = std::ssize(bytes_);
    put(static_cast<uint64_t>(end - start));
    std::rotate(bytes_.begin() + start, bytes_.begin() + end, bytes_.end());
  }

 private:
  void append(Bytes more) { bytes_.insert(bytes_.end(), more.begin(), more.end()); }

  std::vector<std::byte>& bytes_;
};

/// Reads fields and records from a span of bytes. Every read throws FormatError if it would pass the span's end.
class Reader {
 public:
  explicit Reader(Bytes bytes) : rest_(bytes) {}

  bool empty() const { return rest_.empty(); }
  Bytes rest() const { return rest_; }

  [[gnu::always_inline]] uint64_t read_unsigned() {
    return !rest_.empty() && rest_[0] < std::byte{0x80} ? static_cast<uint64_t>(pop(1)[0]) : read_multibyte_unsigned();
  }
  template <class Integer>
  Integer read_unsigned_up_to(Integer maximum) {
    const uint64_t value = read_unsigned();
    if (value > static_cast<uint64_t>(maximum)) {
      fail("a count or position is out of range");
    }
    return static_cast<Integer>(value);
  }
  int64_t read_signed() {
    const uint64_t value = read_unsigned();
    return static_cast<int64_t>(value >> 1) ^ -static_cast<int64_t>(value & 1);
  }
  [[gnu::always_inline]] double read_float() {
    float value = 0;
    std::memcpy(&value, pop(sizeof value).data(), sizeof value);
    if (!std::isfinite(value)) {
      fail("a number is not finite");
    }
    return value;
  }
  [[gnu::always_inline]] Bytes read_bytes() { return pop(read_unsigned()); }

  std::string_view read_text() {
    const Bytes characters = read_bytes();
    return {reinterpret_cast<const char*>(characters.data()), characters.size()};
  }

  /// Calls `action(tag, value)` for each remaining record. `action` must ignore tags that it does not know.
  template <class Tag, class Action>
  void for_each(Action action) {
    // A local copy can stay in registers. The members cannot, since `action` might change them.
    for (Reader records(std::exchange(rest_, {})); !records.empty();) {
      const uint64_t tag = records.read_unsigned();
      Reader value(records.read_bytes());
      if (tag <= UINT8_MAX) {
        action(static_cast<Tag>(tag), value);
      }
    }
  }

 private:
  /// The throw is kept out of line, so that the functions that read fields are small enough to be inlined.
  [[noreturn, gnu::noinline]] static void fail(const char* problem) { throw FormatError(problem); }

  [[gnu::always_inline]] uint64_t read_multibyte_unsigned() {
    uint64_t value = 0;
    for (int shift = 0; shift < 64; shift += 7) {
      const auto byte = static_cast<uint64_t>(pop(1)[0]);
      value |= (byte & 0x7F) << shift;
      if (byte < 0x80) {
        return value;
      }
    }
    fail("a number is longer than ten bytes");
  }

  [[gnu::always_inline]] Bytes pop(uint64_t count) {
    if (count > rest_.size()) {
      fail("a record runs past its end");
    }
    const Bytes popped = rest_.first(count);
    rest_ = rest_.subspan(count);
    return popped;
  }

  Bytes rest_;
};

}  // namespace oa::records
