#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/formats/event_log.hpp>

namespace oa {

std::string event_to_json(const Event& event, int rate_hz) {
  const std::string type = nlohmann::json(event.type).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  std::string line =
      fmt::format(R"({{"type":{},"time":{:.4f},"duration":{:.3f},"confidence":{:.2f},"channel":{})", type,
                  to_seconds(event.start, rate_hz), to_seconds(event.duration_samples.value_or(0), rate_hz),
                  event.confidence, event.channel);
  if (const auto& at = event.location) {
    line += fmt::format(R"(,"x":{:.2f},"y":{:.2f},"z":{:.2f},"error":{:.2f},"fix":"{}","microphones":{})",
                        at->place_m.x, at->place_m.y, at->place_m.z, at->error_m, name_of(at->fix), at->microphones);
  }
  return line + "}";
}

}  // namespace oa
