#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <objectaudio/space/coordinates.hpp>

namespace oa {

struct Loudspeaker {
  std::string name;  ///< As in ITU-R BS.2051 where it has one, such as "M+030" or "LFE1".
  Direction direction;
  bool lfe = false;

  bool operator==(const Loudspeaker&) const = default;
};

/// Loudspeakers in channel order, around a listener at the origin.
struct Layout {
  std::string name;
  std::vector<Loudspeaker> loudspeakers;

  int size() const { return static_cast<int>(loudspeakers.size()); }
};

/// The loudspeaker at the nominal place of a BS.2051 name. Throws SettingsError for any other name.
Loudspeaker nominal_loudspeaker(std::string_view name);

/// The layouts that have names, each in the channel order of BS.2051.
const std::vector<Layout>& named_layouts();

/// By its everyday or its BS.2051 name. Throws SettingsError with the known names.
const Layout& named_layout(std::string_view name);

}  // namespace oa
