/// recordingsrc reads a multitrack recording as one stream with a channel for each microphone: a folder or a list of
/// mono files, a recording in parts, or a file with a track for each microphone, such as MXF.
///
///     gst-launch-1.0 recordingsrc location=tracks ! opaedetect ! tdoalocate rig=rig.json ! filesink location=match.oas
///
/// It orders the files, lines them up to the sample by their times of day, and names any that do not fit. Channels are
/// never remixed, and the caps say what the files say of them, as for bw64parse. The time of day and the other metadata
/// go downstream as tags. It seeks to the sample.

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/formats/recording/file_names.hpp>
#include <objectaudio/formats/recording/recording_reader.hpp>

#include "base/audio/raw_roles.hpp"
#include "base/audio/recording_tags.hpp"
#include "base/classes/source.hpp"
#include "base/gobject/clock_time.hpp"
#include "base/gobject/seeking.hpp"
#include "elements.hpp"
#include "recording/decoded_file.hpp"

namespace oa::gst {
namespace {

class RecordingSrc : public Source {
 public:
  static constexpr const char* type_name = "OaRecordingSrc";

  static ElementInfo info() {
    return {"recordingsrc",
            "Multitrack recording source",
            "Source/File/Audio",
            "Reads the files of a multitrack recording as one stream",
            {{"src", GST_PAD_SRC,
              fmt::format("audio/x-raw, format=F32LE, layout=interleaved, rate=[{}, {}], channels=[1, max]",
                          min_rate_hz, max_rate_hz)}}};
  }

  struct Settings {
    std::string location;
    int channels = 0;
  };
  SharedSettings<Settings> settings;

  static void declare(PropertyTable<Settings>& table) {
    table
        .text("location", "A folder, a file, or several of them with commas between; it must be set",
              &Settings::location, When::stopped)
        .whole_number(
            "channels",
            "The fewest channels that the recording must have, which also tells tracks from parts; 0 if unknown",
            &Settings::channels, 0, max_recording_channels, When::stopped);
  }

  static void init_class(GstBaseSrcClass* source_class) {
    Source::init_class(source_class);
    source_class->is_seekable = [](GstBaseSrc*) -> gboolean { return TRUE; };
    source_class->do_seek = [](GstBaseSrc* self, GstSegment* segment) noexcept -> gboolean {
      return from<RecordingSrc>(self).seek(*segment);
    };
  }

  explicit RecordingSrc(GstBaseSrc* source) : Source(source) {
    // The duration of a compressed file may be an estimate, so only the reader knows where the audio ends.
    gst_base_src_set_automatic_eos(source, FALSE);
  }

 private:
  /// GstBaseSrc flushes before it finds that a seek is impossible, which would lose audio. So seeks are checked first.
  bool accepts(GstEvent* event) const noexcept override {
    if (GST_EVENT_TYPE(event) != GST_EVENT_SEEK) {
      return true;
    }
    const SeekFields seek(event);
    const bool is_reversed = seek.start_type == GST_SEEK_TYPE_SET && seek.stop_type == GST_SEEK_TYPE_SET &&
                             seek.stop >= 0 && seek.stop < seek.start;
    return seek.is_forward_in_time() && !is_reversed;
  }

  void start() override {
    const Settings now = settings.get();
    if (now.location.empty()) {
      throw SettingsError(
          "No recording is given. Set location to a folder, a file, or files with commas between them.");
    }
    Warnings warnings;
    const RecordingPlan& plan =
        reader_
            .emplace(plan_recording(split_paths(now.location), now.channels, open_audio_file, warnings),
                     open_audio_file)
            .plan();
    post_warnings(element(), warnings);
    int channel = 1;
    for (const RecordingTrack& track : plan.tracks) {
      for (const PlacedFile& part : track.parts) {
        OA_INFO(element(), "channel {} on, from sample {}: {}", channel, part.position, part.path);
      }
      channel += track.channels();
    }
    format_ = raw_format_for(SampleFormat::f32, plan.rate_hz, plan.stated());
    if (plan.tracks.size() > 1 && format_.channels == 2) {
      format_.channel_mask = 0;  // Two mono files are no stereo pair.
    }
    duration_ = plan.frames > 0 ? samples_to_time(plan.frames, plan.rate_hz) : -1;
    unsent_tags_ = recording_tags(plan.metadata, plan.time_of_day_s);
  }

  void stop() override {
    reader_.reset();
    duration_ = -1;
  }

  Owned<GstCaps> choose_caps() override { return format_.to_caps(); }

  bool seek(GstSegment& segment) {
    segment.time = segment.start;
    segment.duration = duration_;
    position_ = time_to_samples(signed_time(segment.position), format_.rate_hz);
    stop_ = is_valid(segment.stop) ? time_to_samples(signed_time(segment.stop), format_.rate_hz) : INT64_MAX;
    return true;
  }

  bool answer(GstQuery* query) const noexcept override {
    GstFormat format = GST_FORMAT_UNDEFINED;
    if (GST_QUERY_TYPE(query) == GST_QUERY_DURATION) {
      gst_query_parse_duration(query, &format, nullptr);
    }
    if (format == GST_FORMAT_TIME) {
      gst_query_set_duration(query, format, duration_);
    }
    return format == GST_FORMAT_TIME;
  }

  /// A demuxer ends a file that is cut short without a word.
  void warn_if_cut_short() const {
    constexpr double estimate_tolerance_s = 1;
    const double end_s = to_seconds(position_, format_.rate_hz);
    if (const double stated_s = time_to_seconds(duration_); reader_ && end_s < stated_s - estimate_tolerance_s) {
      post_warning(
          element(),
          fmt::format(
              "{}: the audio ends at {:.3f} s, but the file states {:.3f} s. If it is cut short, copy it again.",
              reader_->plan().files.front(), end_s, stated_s));
    }
  }

  Owned<GstBuffer> next_buffer() override {
    constexpr double buffer_s = 0.1;
    const auto wanted =
        static_cast<int>(std::clamp<int64_t>(stop_ - position_, 0, to_samples(buffer_s, format_.rate_hz)));
    const int frames = reader_ && wanted > 0 ? reader_->read(position_, audio_.resize(format_.channels, wanted)) : 0;
    if (frames == 0) {
      if (wanted > 0) {
        warn_if_cut_short();
      }
      return nullptr;
    }
    if (unsent_tags_) {
      send_tags(std::move(unsent_tags_));
    }
    Owned<GstBuffer> buffer = interleaved_buffer(pool_, audio_.view().slice(0, frames), format_.sample_format);
    stamp(buffer.get(), position_, frames, format_.rate_hz);
    position_ += frames;
    return buffer;
  }

  std::optional<RecordingReader> reader_;
  RawFormat format_;
  std::atomic<gint64> duration_ = -1;
  Owned<GstTagList> unsent_tags_;
  int64_t position_ = 0;
  int64_t stop_ = INT64_MAX;
  AudioBuffer audio_;
  BufferPool pool_;
};

}  // namespace

bool register_recordingsrc(GstPlugin* plugin) {
  register_recording_tags();
  return register_element<RecordingSrc>(plugin);
}

}  // namespace oa::gst
