#include "cli/commands/convert/conversion.hpp"

#include <fmt/format.h>

#include <objectaudio/adm/read/scene_source.hpp>
#include <objectaudio/dsp/units.hpp>

#include "base/audio/scene_buffers.hpp"
#include "base/gobject/fields.hpp"
#include "cli/commands/convert/adm_output.hpp"
#include "cli/commands/convert/channel_copy.hpp"
#include "cli/commands/convert/head_locked.hpp"
#include "cli/commands/convert/iamf_output.hpp"
#include "cli/commands/convert/kept_metadata.hpp"
#include "cli/commands/convert/output_kind.hpp"
#include "cli/commands/convert/profile_output.hpp"
#include "cli/commands/convert/timecode_range.hpp"
#include "cli/support/audio_tap.hpp"
#include "cli/support/offered_mixes.hpp"
#include "cli/support/outputs.hpp"
#include "cli/support/paths.hpp"
#include "cli/support/render_target.hpp"
#include "cli/support/scene_input.hpp"
#include "cli/support/scene_loudness.hpp"
#include "cli/support/wav_recorder.hpp"

namespace oa::cli {
namespace {

using Kind = SceneInput::Kind;

class Conversion {
 public:
  Conversion(const ConvertOptions& options, const Pipeline::OnProgress& on_progress)
      : on_progress_(on_progress),
        input_(options),
        options_(with_timecodes_resolved(options, input_)),
        kind_(kind_of_output(options, input_)),
        offered_(options, options) {
    check_options_for_output(options, kind_, copies_channels());
  }

  const std::string& kind() const { return kind_; }

  void run() {
    Outputs outputs({options_.input, options_.layout.value_or(""), options_.video.value_or("")});
    const std::string path = outputs.add(options_.output);
    if (!writes_iamf()) {
      metadata_.emplace(options_, keeps_channels());
    }
    if (input_.kind() != Kind::scene && !is_wav_file(options_.input)) {
      warn_of_lost_tags(options_.input);
    }
    write_all(outputs, [&] {
      if (options_.profile) {
        write_in_profile(path);
      } else if (keeps_mixes()) {
        write_scene(path);
        if (kind_ == "adm") {
          warn_of_lost_profile(options_, path);
        }
      } else if (copies_channels()) {
        copy_channels(path);
      } else {
        render_to(path);
      }
      if (outputs.is_empty(path) || (kind_ == "adm" && is_wav_file(path) && AdmChunks::of_file(path).frames() == 0)) {
        throw FormatError(no_audio_message());
      }
    });
  }

 private:
  bool writes_iamf() const { return is_iamf_output(kind_); }
  bool copies_channels() const {
    return kind_ == "channels" && !options_.layout && input_.kind() != Kind::scene && input_.kind() != Kind::adm;
  }

  bool keeps_mixes() const { return kind_ == "oas" || kind_ == "adm" || writes_iamf(); }
  /// True if the input is a scene with all of an ADM file, as that was read.
  bool is_whole_adm_scene() const { return metadata_ && metadata_->is_from_adm() && metadata_->is_whole(); }
  /// False if `--rate` is not given, or is the rate of an ADM file, which then stays as it is.
  bool sets_rate() const {
    const bool is_own = input_.kind() == Kind::adm ? options_.rate_hz == input_.format().rate_hz
                                                   : is_whole_adm_scene() && options_.rate_hz == metadata_->rate_hz();
    return options_.rate_hz && !is_own;
  }

  /// True if each of the output's channels is the input's of the same number, and means the same.
  bool keeps_channels() const {
    if (input_.kind() != Kind::ambisonics || kind_ == "channels") {
      return copies_channels();
    }
    const StatedChannels& stated = input_.stated();
    const bool is_overruled = !stated.roles.empty() && !stated.may_be_invented && stated.roles != input_.roles();
    return !is_overruled &&
           plain_convention(input_.roles()) ==
               (kind_ == "amb" ? AmbisonicConvention::fuma : AmbisonicConvention::ambix) &&
           FieldFormat{options_.order.value_or(input_.ambisonic_order())}.channels() == input_.format().channels;
  }

  std::string no_audio_message() const {
    return options_.has_range() ? fmt::format("{} has nothing from {} on. objectaudio info gives its length.",
                                              options_.input, clock_text(options_.from_s.value_or(0)))
                                : fmt::format("{} holds no audio, so there is nothing to convert.", options_.input);
  }

  void play(Pipeline& pipeline) const {
    if (options_.has_range()) {
      pipeline.play_only(options_.from_s.value_or(0), options_.to_s);
    }
    pipeline.run(on_progress_, [this](const GstStructure* message) { warn_of_programmes(message); });
  }

  void warn_of_programmes(const GstStructure* message) const {
    std::vector<std::string> others;
    for (const GstStructure* programme : gst::items_in(message, "programmes")) {
      if (gboolean chosen = FALSE;
          gst_structure_get_boolean(programme, "chosen", &chosen) != FALSE && chosen == FALSE) {
        others.push_back(fmt::format("\"{}\"", gst::text_in(programme, "name")));
      }
    }
    if (!others.empty() && options_.programme.empty() && !keeps_mixes() && options_.preset.empty() &&
        options_.language.empty()) {
      warn(fmt::format("{}: only its first programme is converted, and not {}. Convert each with --programme.",
                       options_.input, fmt::join(others, " or ")));
    }
  }

  /// Appends the elements that read the input as a scene, in the mix that was asked for. objectmux is among them if the
  /// scene must be resampled, or cut to an excerpt that starts at 0. Returns objectmux if it gives the result, or null.
  GstElement* add_scene(Pipeline& pipeline) const {
    GstElement* mux = input_.add_to(pipeline, kind_ == "oas" || kind_ == "adm", options_.from_s.value_or(0));
    if (mux != nullptr && (kind_ == "oas" || kind_ == "adm") && metadata_ && metadata_->attach_to(mux)) {
      mux = pipeline.add("objectmux");
    }
    if (mux == nullptr && (sets_rate() || options_.has_range())) {
      mux = pipeline.add("objectmux");
    }
    if (options_.time_of_day_s) {
      set_property(mux, "time-of-day", fmt::format("{}", *options_.time_of_day_s));
    }
    if (sets_rate()) {
      set_property(pipeline.add("capsfilter"), "caps",
                   fmt::format("{},rate={}", gst::scene_media_type, *options_.rate_hz));
    }
    if (!options_.changes_mix()) {
      return mux;
    }
    GstElement* view = pipeline.add("sceneview");
    keeps_mixes() ? offered_.apply_to(view) : options_.apply_to(view);
    return nullptr;
  }

  void write_in_profile(const std::string& path) {
    const bool is_unchanged = !options_.changes_mix() && !options_.loudness_lufs && !sets_rate() && !options_.slots &&
                              !options_.has_range() && options_.programme.empty() && options_.importance == 0;
    if (is_unchanged && input_.kind() == Kind::adm && follows_profile(options_, options_.input)) {
      options_.container == "auto" ? copy_bytes(options_.input, path) : write_scene(path);
      return;
    }
    // The source of a scene can be checked only once it is a file again. If it fails, that file is overwritten.
    if (is_unchanged && is_whole_adm_scene() && source_claims_profile(options_)) {
      write_scene(path);
      if (is_wav_file(path) && follows_profile(options_, path)) {
        return;
      }
    }
    options_.rate_hz = rate_for_profile(options_, input_);
    write_fitted_to_profile(
        options_,
        {options_.input, std::bind_front(&Conversion::add_scene, this), std::bind_front(&Conversion::play, this)},
        path);
  }

  void write_scene(const std::string& path) const {
    std::optional<LoudnessStage> loudness;
    Pipeline pipeline(options_.input);
    GstElement* mux = add_scene(pipeline);
    if (options_.loudness_lufs) {
      const ReplayableScene scene{options_.input, std::bind_front(&Conversion::add_scene, this),
                                  std::bind_front(&Conversion::play, this)};
      loudness.emplace(pipeline, find_mix_gains(scene, *options_.loudness_lufs));
    }
    if (kind_ == "adm") {
      add_adm_writer(pipeline, options_, input_, metadata_, sets_rate() || options_.has_range());
    } else if (writes_iamf()) {
      add_iamf_writer(pipeline, options_, kind_);
    } else {
      mux = mux != nullptr && !loudness ? mux : pipeline.add("objectmux");
      set_property(mux, "encoding", options_.encoding.value_or("f32"));
      if (options_.bitrate) {
        set_property(mux, "bitrate", std::to_string(*options_.bitrate));
      }
    }
    set_property(pipeline.add_file_sink(path), "async", "false");
    play(pipeline);
  }

  SampleFormat sample_format(SampleFormat otherwise) const {
    return sample_format_named(options_.encoding.value_or(""), otherwise);
  }

  /// Ends the pipeline with a sink that passes its audio to `action`, and runs it.
  void play_to(Pipeline& pipeline, const RenderedProgramme::Action& action) const {
    GstElement* sink = pipeline.add("fakesink");
    set_property(sink, "async", "false");
    const AudioTap tap(sink, action);
    play(pipeline);
  }

  /// Writes the programme as a WAV file. It may set `time_of_day_s` as it starts to play.
  void record(const RenderedProgramme& programme, WavRecorder recorder,
              const std::optional<double>& time_of_day_s) const {
    recorder.set_extras(options_.container, [this](const WavFormat& format) {
      return metadata_ ? metadata_->chunks_for(format) : std::vector<KeptChunk>();
    });
    const auto write = [&](const gst::RawFormat& format, AudioView audio) {
      recorder.write(format, audio, time_of_day_s);
    };
    if (options_.loudness_lufs) {
      deliver_at_loudness(programme, *options_.loudness_lufs, write);
    } else {
      programme.play("", write);
    }
    if (recorder.empty()) {
      throw FormatError(no_audio_message());
    }
    recorder.close();
    if (recorder.clipped()) {
      warn(fmt::format("{} is clipped: its peak would be {:+.1f} dBFS. Use --encoding f32.", options_.output,
                       db_from_gain(recorder.peak_gain())));
    }
  }

  void render_to(const std::string& path) {
    constexpr int max_fuma_order = 3;
    constexpr int default_order = 3;  // The help text of --order states this default.
    const int order = options_.order.value_or(input_.kind() == Kind::ambisonics ? std::max(input_.ambisonic_order(), 1)
                                                                                : default_order);
    if (kind_ == "amb" && order > max_fuma_order) {
      throw SettingsError(
          fmt::format("{} would be of order {}, and .amb files go up to 3. Give --order 3.", options_.output, order));
    }
    if (kind_ != "channels" && has_head_locked_pair(input_)) {
      warn_of_head_locked(options_, "stereo");
    }
    RenderTargetOptions rendering;
    rendering.layout = kind_ == "channels" ? options_.layout.value_or("stereo")
                                           : fmt::format("{}{}", kind_ == "amb" ? "fuma" : "ambix", order);
    const RenderTarget target(rendering);
    std::optional<double> time_of_day_s;
    const auto render = [&](const std::string& /*activity*/, const RenderedProgramme::Action& action) {
      Pipeline pipeline(options_.input);
      add_scene(pipeline);
      const SceneClock clock(pipeline.last());
      if (kind_ != "channels" && (input_.kind() == Kind::scene || input_.kind() == Kind::adm)) {
        watch_for_head_locked(pipeline, options_);
      }
      target.add_to(pipeline);
      play_to(pipeline, [&](const gst::RawFormat& format, AudioView audio) {
        time_of_day_s = clock.at_start_s();
        action(format, audio);
      });
    };
    const bool same_field = input_.kind() == Kind::ambisonics && kind_ != "channels";
    record({options_.input, render, target.roles, target.loudness_offset_lu},
           {path, sample_format(same_field ? input_.format().sample_format : SampleFormat::f32)}, time_of_day_s);
  }

  /// Copies a file's channels. Only the sample rate, the sample format, the time range and the loudness can change.
  void copy_channels(const std::string& path) const {
    const WavFormat& wav = input_.format();
    const ChannelCopy copy(input_, options_);
    if (options_.loudness_lufs) {
      input_.announce_guesses();
    }
    if (options_.loudness_lufs && copy.loudness_roles().empty()) {
      throw SettingsError(fmt::format(
          "--loudness needs to know the loudspeakers of {}, and its header does not name them. Give --layout too.",
          options_.input));
    }
    const auto play_channels = [&](const std::string& /*activity*/, const RenderedProgramme::Action& action) {
      copy.play(std::bind_front(&Conversion::play_to, this), action);
    };
    WavRecorder recorder(path, sample_format(wav.sample_format));
    recorder.set_channel_mask(copy.channel_mask());
    record({options_.input, play_channels, copy.loudness_roles()}, std::move(recorder),
           options_.time_of_day_s ? options_.time_of_day_s : input_.time_of_day_s(options_.from_s.value_or(0)));
  }

  const Pipeline::OnProgress& on_progress_;
  SceneInput input_;
  ConvertOptions options_;
  std::string kind_;
  OfferedMixes offered_;
  std::optional<KeptMetadata> metadata_;  ///< Unset for IAMF, which has no place for any.
};

}  // namespace

std::string convert_file(const ConvertOptions& options, const Pipeline::OnProgress& on_progress) {
  Conversion conversion(options, on_progress);
  conversion.run();
  return conversion.kind();
}

}  // namespace oa::cli
