#pragma once

#include <memory>

#include <objectaudio/scope/scope_state.hpp>
#include <objectaudio/space/rig.hpp>

namespace oa {

/// Draws a scene from above, with Cairo. It is there only if the library was built with that.
class ScopePainter {
 public:
  /// Without a rig, it shows the listener and what is round them. `backdrop` is the opacity of the panel behind it all.
  ScopePainter(std::optional<Rig> rig, int width_px, int height_px, double backdrop);
  ScopePainter(const ScopePainter&) = delete;
  ScopePainter& operator=(const ScopePainter&) = delete;
  ~ScopePainter();

  /// Rows of blue, green, red and alpha, with nothing between them.
  void paint(const ScopeState& state, std::span<std::byte> pixels);

 private:
  class Picture;
  std::unique_ptr<Picture> picture_;
};

}  // namespace oa
