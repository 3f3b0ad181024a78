#include <fmt/format.h>

#include <objectaudio/dsp/kernels.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/formats/wav_writer.hpp>
#include <objectaudio/scene/encoding.hpp>

#include "base/bus.hpp"
#include "base/channel_positions.hpp"
#include "base/raw_audio.hpp"
#include "cli/command.hpp"
#include "cli/outputs.hpp"
#include "cli/pipeline.hpp"

namespace oa::cli {
namespace {

/// Saves what reaches a pad. wavenc would wrap its sizes at 4 GiB, and says nothing of clipping.
class WavRecorder {
 public:
  WavRecorder(std::string path, SampleFormat sample_format, GstElement* sink)
      : path_(std::move(path)), sample_format_(sample_format) {
    const GstPadProbeCallback on_buffer = [](GstPad* pad, GstPadProbeInfo* probe, gpointer self) {
      const bool written = gst::guarded(GST_PAD_PARENT(pad), false, [&] {
        static_cast<WavRecorder*>(self)->write(pad, gst_pad_probe_info_get_buffer(probe));
        return true;
      });
      return written ? GST_PAD_PROBE_OK : GST_PAD_PROBE_REMOVE;
    };
    gst_pad_add_probe(gst::Owned<GstPad>(gst_element_get_static_pad(sink, "sink")).get(), GST_PAD_PROBE_TYPE_BUFFER,
                      on_buffer, this, nullptr);
  }

  void close() {
    if (!writer_) {
      throw FormatError("The scene has no frame that can be played, so there is nothing to render.");
    }
    writer_->close();
  }

  const gst::RawFormat& format() const { return format_; }
  double duration_s() const { return to_seconds(samples_, format_.rate_hz); }
  float peak_gain() const { return peak_; }

 private:
  void write(GstPad* pad, GstBuffer* buffer) {
    const gst::RawFormat format = gst::RawFormat::from_caps(gst::Owned<GstCaps>(gst_pad_get_current_caps(pad)).get());
    if (!writer_) {
      format_ = format;
      writer_.emplace(
          path_, WavFormat{sample_format_, format.rate_hz, format.channels, gst::mask_for_wav(format.channel_mask)});
    } else if (format != format_) {
      throw FormatError(
          fmt::format("The scene changes from {} Hz to {} Hz at {}, which one WAV file cannot. Pass it through "
                      "objectdemux and objectmux first.",
                      format_.rate_hz, format.rate_hz, clock_text(duration_s())));
    }
    const gst::Mapped mapped(buffer);
    const MutableAudioView audio =
        audio_.resize(format.channels, static_cast<int>(mapped.bytes().size() / format.frame_bytes()));
    deinterleave(mapped.bytes().data(), format.sample_format, audio);
    for (int channel = 0; channel < audio.channels; ++channel) {
      peak_ = std::max(peak_, peak(audio[channel]));
    }
    writer_->write(audio);
    samples_ += audio.samples;
  }

  std::string path_;
  SampleFormat sample_format_;
  gst::RawFormat format_;
  std::optional<WavWriter> writer_;
  AudioBuffer audio_;
  int64_t samples_ = 0;
  float peak_ = 0;
};

}  // namespace

Report render(const RenderOptions& options) {
  const Encoding encoding =
      *std::ranges::find(all_encodings, options.format, [](Encoding known) { return name_of(known); });
  Outputs outputs({options.input});
  const std::string path = outputs.add(options.output);
  std::unique_ptr<WavRecorder> recorder;
  write_all(outputs, [&] {
    Pipeline pipeline(options.input);
    pipeline.add("objectdemux");
    set_property(pipeline.add("vbapdecode"), "layout", options.layout);
    recorder = std::make_unique<WavRecorder>(path, sample_format_of(encoding), pipeline.add("fakesink"));
    pipeline.run("Rendering");
    recorder->close();
  });

  const double peak_db = db_from_gain(recorder->peak_gain());
  if (peak_db > 0 && encoding != Encoding::f32) {
    warn(fmt::format("{} is clipped: its peak would be {:+.1f} dBFS. Use --format f32, or lower the scene's gain.",
                     options.output, peak_db));
  }
  const bool silent = recorder->peak_gain() == 0;
  return {fmt::format("Wrote {}: {}, {} Hz, {}, {}.", options.output, options.layout, recorder->format().rate_hz,
                      clock_text(recorder->duration_s()), silent ? "silent" : fmt::format("peak {:.1f} dBFS", peak_db)),
          {{"output", options.output},
           {"layout", options.layout},
           {"channels", recorder->format().channels},
           {"rate", recorder->format().rate_hz},
           {"duration", recorder->duration_s()},
           {"peak", silent ? nlohmann::ordered_json() : nlohmann::ordered_json(peak_db)}}};
}

}  // namespace oa::cli
