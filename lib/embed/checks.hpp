#pragma once

#include <objectaudio/scene/frame.hpp>

namespace oa {

/// The library's own code trusts what it is given, so these stand between it and a program. Each throws SettingsError.

/// Whether a packet could have held it.
void check_frame(const Frame& frame);
void check_viewpoint(const Viewpoint& view);
void check_layout(const Layout& layout);
void check_rate(int rate_hz);

}  // namespace oa
