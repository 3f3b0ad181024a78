#include "cli/commands/convert/adm_output.hpp"

#include <fmt/format.h>

#include <objectaudio/adm/read/scene_source.hpp>
#include <objectaudio/adm/write/adm_writer.hpp>
#include <objectaudio/adm/write/slot_counter.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/view/mix_chooser.hpp>

#include "cli/support/interruption.hpp"
#include "cli/support/paths.hpp"

namespace oa::cli {
namespace {

/// The number of ADM channels to reserve for tracks that start after the first frame: the most that are in use at once.
int count_slots(SceneSource& source, const ConvertOptions& options, bool is_reframed) {
  // When objectmux cuts the scene into new frames, a track may occupy its channel for up to two frames longer.
  SlotCounter counter(is_reframed ? 2 * default_frame_s : 0);
  MixChooser chooser;
  Frame chosen;
  while (const Frame* frame = source.next()) {
    stop_if_interrupted();
    const double time_s = to_seconds(frame->position, frame->rate_hz);
    if (to_seconds(frame->end(), frame->rate_hz) > options.from_s.value_or(0) &&
        time_s < options.to_s.value_or(time_s + 1)) {
      chosen = *frame;
      chooser.process(chosen, {options.preset, options.language});
      counter.add(chosen);
    }
  }
  return counter.slots();
}

}  // namespace

void add_adm_writer(Pipeline& pipeline, const ConvertOptions& options, const SceneInput& input,
                    const std::optional<KeptMetadata>& metadata, bool is_reframed) {
  const bool is_adm = input.kind() == SceneInput::Kind::adm;
  std::optional<int> slots = options.slots;
  if (input.is_iamf() || (input.kind() != SceneInput::Kind::scene && !is_adm)) {
    slots = slots.value_or(0);
  } else if (is_file(options.input)) {
    SceneSource source(options.input, Reading::without_audio, options.programme);
    slots = slots ? slots : count_slots(source, options, is_reframed);
  }
  GstElement* writer = pipeline.add("admmux");
  // The programmes of a scene that comes from ADM keep their names, and a pipe may bring such a scene.
  const bool is_from_adm = metadata && metadata->is_from_adm();
  if (!is_adm && !is_from_adm && is_file(options.input)) {
    set_property(writer, "title", std::filesystem::path(options.input).stem());
  }
  const bool changes_format = options.slots || (options.encoding && input.format().sample_format != SampleFormat::s24);
  set_property(writer, "rebuild", fmt::format("{}", changes_format || (is_from_adm && !metadata->is_whole())));
  set_property(writer, "container", options.container);
  set_property(writer, "slots", std::to_string(slots.value_or(AdmOptions{}.slots)));
}

}  // namespace oa::cli
