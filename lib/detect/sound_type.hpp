#pragma once

/// The kinds of sound that are detected and located, and which of them each sport has.

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace oa {

enum class SoundType : uint8_t {
  kick,     ///< A thump: short, and strong in the low octaves.
  whistle,  ///< One to three tones from 1.8 to 4.8 kHz.
  voice,    ///< A shout.
  impact,   ///< Any sharp sound.
};

inline constexpr std::array all_sound_types = {SoundType::kick, SoundType::whistle, SoundType::voice,
                                               SoundType::impact};

constexpr std::string_view name_of(SoundType type) {
  return std::array{"kick", "whistle", "voice", "impact"}[static_cast<size_t>(type)];
}

constexpr std::optional<SoundType> sound_type_named(std::string_view name) {
  for (const SoundType type : all_sound_types) {
    if (name == name_of(type)) {
      return type;
    }
  }
  return std::nullopt;
}

/// Whether it lasts for as long as someone keeps it up.
constexpr bool is_sustained(SoundType type) { return type == SoundType::whistle || type == SoundType::voice; }

/// A set of types, one bit each.
using SoundTypes = unsigned;

constexpr SoundTypes bit_of(SoundType type) { return 1U << static_cast<unsigned>(type); }
constexpr bool contains(SoundTypes types, SoundType type) { return (types & bit_of(type)) != 0; }

enum class Sport : uint8_t { football, rugby, tennis, basketball };

/// What a sport sounds like.
struct SportPreset {
  SoundTypes types = 0;        ///< What is looked for unless the user says otherwise.
  double kick_below_hz = 0;    ///< A kick stands out in the octaves below this.
  double strike_height_m = 0;  ///< Where the ball usually is when it sounds.
};

constexpr SportPreset preset_for(Sport sport) {
  constexpr SoundTypes whistle = bit_of(SoundType::whistle);
  return std::array<SportPreset, 4>{{
      {bit_of(SoundType::kick) | whistle, 360, 0.2},
      {bit_of(SoundType::kick) | whistle, 720, 0.5},
      {bit_of(SoundType::impact), 1440, 1.0},
      {bit_of(SoundType::impact) | whistle, 720, 0.1},
  }}[static_cast<size_t>(sport)];
}

}  // namespace oa
