#include <fmt/core.h>

#include <objectaudio/scene/frame_limits.hpp>

namespace oa {

std::string FrameSize::excess() const {
  struct Limit {
    size_t count;
    size_t most;
    const char* what;
    const char* remedy;
  };
  constexpr const char* split = "Split the scene into several";
  constexpr const char* shorten = "Make it with shorter frames";
  for (const auto& [count, most, what, remedy] :
       {Limit{tracks, max_tracks, "tracks", split}, Limit{channels, max_frame_channels, "channels", split},
        Limit{widest_bed, max_bed_channels, "loudspeakers in one bed", "Split the bed into several"},
        Limit{events, max_events, "events", shorten}, Limit{changes, max_frame_changes, "changes of place", shorten},
        Limit{channels * samples, max_frame_samples, "samples in all its channels", shorten}}) {
    if (count > most) {
      return fmt::format("A frame of the scene has over {} {}, which is the most. {}.", most, what, remedy);
    }
  }
  return "";
}

}  // namespace oa
