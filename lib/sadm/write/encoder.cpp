#include <fmt/core.h>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/sadm/write/burst_writer.hpp>
#include <objectaudio/sadm/write/encoder.hpp>
#include <objectaudio/sadm/write/plain_content.hpp>
#include <objectaudio/scene/frame_trim.hpp>
#include <objectaudio/space/view_path.hpp>
#include <objectaudio/text/time_text.hpp>

namespace oa::sadm {
namespace {

/// The frame of a 120000/1001 Hz video at 48 kHz. Its burst holds one object.
constexpr int min_frame_samples = 400;
/// After a burst has overflowed, the frames keep to less for this long, so that they do not keep changing.
constexpr double hold_after_overflow_s = 2;
/// The usable channels are chosen to fill this much of a burst, which leaves room for one more track.
constexpr double target_fill = 0.85;

int64_t within_a_day(int64_t samples, int rate_hz) {
  const int64_t day = int64_t{seconds_per_day} * rate_hz;
  return (samples % day + day) % day;
}

}  // namespace

Encoder::Encoder(EncoderOptions options, int rate_hz)
    : options_(std::move(options)),
      rate_hz_(rate_hz),
      clock_(options_.frame_s, rate_hz),
      usable_channels_(audio_channels()) {
  if (clock_.shortest_samples() < min_frame_samples) {
    throw SettingsError(
        fmt::format("At {} Hz, a frame of {:g} s has {} samples, and a burst needs {}. Raise frame-duration.", rate_hz,
                    options_.frame_s, clock_.shortest_samples(), min_frame_samples));
  }
  start_content();
}

void Encoder::start_content() {
  narrower_.reset();
  if (options_.profile == EncoderOptions::Profile::emission) {
    content_ = std::make_unique<EmissionContent>(options_.title, options_, rate_hz_, usable_channels_);
  } else {
    content_ = std::make_unique<PlainContent>(options_.title, rate_hz_, usable_channels_);
  }
}

/// The frames' times count samples. They jump only if the scene's time of day has gone far from that count.
void Encoder::follow_time_of_day(const Frame& frame) {
  constexpr double tolerance_s = 0.1;
  const int64_t origin = to_samples(frame.start_time_s.value_or(0), rate_hz_) + frame.position - position_;
  const bool is_off = !has_time_of_day_ || std::abs(origin - origin_.value_or(0)) > to_samples(tolerance_s, rate_hz_);
  if (!origin_ || (frame.start_time_s && is_off)) {
    origin_ = origin;
    has_time_of_day_ = frame.start_time_s.has_value();
  }
}

void Encoder::cut_piece(const Frame& frame, int offset, int samples) {
  const SampleRange range{frame.position + offset, frame.position + offset + samples};
  const bool is_last = range.end == frame.end();
  piece_ = frame;
  trim_frame(piece_, range);
  piece_.position = position_;
  piece_.archive = {};
  piece_.source.clear();
  piece_.start_time_s.reset();
  if (has_time_of_day_) {
    piece_.start_time_s = to_seconds(within_a_day(origin_.value_or(0), rate_hz_), rate_hz_);
  }
  // A frame's viewpoint is the one at its end, so a piece that ends earlier gets part of the way there.
  if (!is_last && last_viewpoint_ && frame.viewpoint && last_viewpoint_ != frame.viewpoint &&
      !is_cut(*last_viewpoint_, *frame.viewpoint, to_seconds(frame.samples, rate_hz_))) {
    piece_.viewpoint =
        between(*last_viewpoint_, *frame.viewpoint, static_cast<double>(offset + samples) / frame.samples);
  }
  for (Track& track : piece_.tracks) {
    track.born = track.born && offset == 0;
    track.dies = track.dies && is_last;
    track.info.origin = {};
  }
  piece_.events.remove_if([&](Event& event) {
    const int64_t due = std::clamp(event.due(), frame.position, frame.end() - 1);
    event.start = std::max<int64_t>(event.start + position_ - range.begin, 0);
    return due < range.begin || due >= range.end;
  });
}

void Encoder::push(const Frame& frame, PcmSink& sink, Warnings& warnings) {
  follow_time_of_day(frame);
  for (int offset = 0; offset < frame.samples;) {
    const auto samples = static_cast<int>(std::min<int64_t>(frame.samples - offset, frame_end() - position_));
    const MutableAudioView pcm = pcm_.resize(options_.channels, static_cast<int>(frame_end() - frame_start()));
    cut_piece(frame, offset, samples);
    narrower_.process(piece_, *content_, report_.audio);
    content_->add(piece_, pcm.select(0, audio_channels()).slice(static_cast<int>(position_ - frame_start()), samples),
                  report_.audio, warnings);
    offset += samples;
    position_ += samples;
    if (position_ == frame_end()) {
      close_frame(sink, warnings);
    }
  }
  last_viewpoint_ = frame.viewpoint;
}

void Encoder::finish(PcmSink& sink, Warnings& warnings) {
  if (position_ > frame_start()) {
    report_.is_cut_short = true;
    close_frame(sink, warnings);
  }
}

std::vector<std::byte> Encoder::payload_of(int samples) {
  const int64_t start = within_a_day(origin_.value_or(0) + frame_start(), rate_hz_);
  std::string xml = open_frame_xml({options_.flow_id, rate_hz_, frame_index_, start, samples}, body_);
  if (report_.detail == Detail::all && options_.scene_comment && !content_->scene().empty() &&
      !comment_.append(content_->scene(), xml)) {
    report_.detail = Detail::no_comment;
  }
  xml += frame_end_tag;
  return make_payload(xml);
}

size_t Encoder::write_data_channel(std::span<float> channel) {
  const auto samples = static_cast<int>(channel.size());
  report_.capacity_bytes = burst_capacity_bytes(samples);
  report_.has_fewer_channels = usable_channels_ < audio_channels();
  if (position_ >= held_until_ && !report_.has_fewer_channels) {
    report_.detail = Detail::all;
  }
  while (true) {
    body_ = content_->describe(report_.detail);
    const std::vector<std::byte> payload = payload_of(samples);
    if (payload.size() <= report_.capacity_bytes) {
      report_.burst_bytes = payload.size();
      write_burst(payload, body_ != last_body_, channel);
      last_body_ = body_;
      return payload.size();
    }
    held_until_ = position_ + to_samples(hold_after_overflow_s, rate_hz_);
    if (report_.detail == Detail::default_mix) {
      return payload.size();
    }
    report_.detail = static_cast<Detail>(static_cast<int>(report_.detail) + 1);
  }
}

/// If even the least detail does not fit, the tracks start again in fewer channels, and get them back one at a time.
void Encoder::adapt_channels(size_t payload_bytes, size_t used_channels) {
  const double fill = static_cast<double>(payload_bytes) / static_cast<double>(report_.capacity_bytes);
  if (fill > 1) {
    usable_channels_ = std::max(1, static_cast<int>(static_cast<double>(used_channels) * target_fill / fill));
    start_content();
  } else if (usable_channels_ < audio_channels() && fill < target_fill && position_ >= held_until_) {
    content_->widen_to(++usable_channels_);
  }
}

void Encoder::close_frame(PcmSink& sink, Warnings& warnings) {
  const MutableAudioView pcm = pcm_.view().slice(0, static_cast<int>(position_ - frame_start()));
  content_->close(pcm.select(0, audio_channels()), report_.audio, warnings);
  for (int channel = 0; channel < audio_channels(); ++channel) {
    round_to_24_bits(pcm[channel]);
  }
  silence(pcm.select(audio_channels(), 1));
  report_.burst_bytes = 0;
  if (pcm.samples >= min_frame_samples) {
    const size_t payload_bytes = write_data_channel(pcm[audio_channels()]);
    adapt_channels(payload_bytes, body_.uids.size());
  }
  sink.take(pcm, frame_start(), report_);
  report_.audio = {};
  ++frame_index_;
}

}  // namespace oa::sadm
