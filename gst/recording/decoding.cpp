#include "recording/decoding.hpp"

#include <fmt/format.h>

#include <objectaudio/dsp/units.hpp>

#include "base/audio/channel_positions.hpp"
#include "recording/decoded_tags.hpp"
#include "recording/mxf_timecode.hpp"

namespace oa::gst {
namespace {

/// How far a track is decoded ahead of the reader.
constexpr double usual_lead_s = 1;
/// While the reader waits for one track, the others may get this far ahead, since the file may interleave them
/// coarsely. If the track still sends nothing, it is taken to have paused or ended.
constexpr double max_lead_s = 20;

bool has_media_type(const GstCaps* caps, const char* prefix) {
  return gst_caps_get_size(caps) > 0 &&
         g_str_has_prefix(gst_structure_get_name(gst_caps_get_structure(caps, 0)), prefix) != FALSE;
}

}  // namespace

template <class Action>
void Decoding::update(Action action) noexcept {
  Lock lock(mutex_);
  try {
    action(lock);
  } catch (const std::exception& failure) {
    error_ = error_.empty() ? failure.what() : error_;
  }
  if (reader_waits_ && (!error_.empty() || has_reached(wanted_to_))) {
    reader_wakes_.notify_one();
  }
}

void Decoding::wait_for_audio(Lock& lock, int64_t position) {
  constexpr std::chrono::seconds idle_time{2};
  constexpr int max_idle_times = 30;
  const auto is_over = [&] { return !error_.empty() || has_reached(position); };
  wanted_to_ = position;
  reader_waits_ = true;
  for (int idle_times = 0; !is_over();) {
    decoders_wake_.notify_all();
    const uint64_t before = buffers_received_;
    idle_times = reader_wakes_.wait_for(lock, idle_time, is_over) || buffers_received_ != before ? 0 : idle_times + 1;
    // A track may lag only because its thread has not run yet. It has paused if all the decoders have come to rest.
    if (idle_times > 0 && is_any_queue_full(position)) {
      for (Stream* stream : audio_) {
        stream->is_paused = stream->track.end() < position;
      }
    } else if (idle_times == max_idle_times) {
      error_ = "Its decoder has stalled. Convert it to WAV.";
    }
  }
  reader_waits_ = false;
  if (!error_.empty()) {
    throw FormatError(error_);
  }
}

Decoding::Decoding(const std::string& path)
    : pipeline_(GST_ELEMENT_CAST(gst_object_ref_sink(gst_pipeline_new(nullptr)))), path_(path) {
  const auto add = [this](const char* factory) {
    GstElement* element = gst_element_factory_make(factory, nullptr);
    if (element == nullptr) {
      throw UnsupportedError(fmt::format(
          "This is not a WAV file, and GStreamer has no \"{}\" to decode it. Install its base plugins.", factory));
    }
    gst_bin_add(GST_BIN(pipeline_.get()), element);
    return element;
  };
  GstElement* source = add("filesrc");
  GstElement* decoder = add("decodebin");
  constexpr guint read_bytes = 256 << 10;
  g_object_set(source, "location", path.c_str(), "blocksize", read_bytes, nullptr);
  gst_element_link(source, decoder);
  connect(decoder);
}

Decoding::~Decoding() {
  update([this](Lock&) { is_stopping_ = true; });
  decoders_wake_.notify_all();
  gst_element_set_state(pipeline_.get(), GST_STATE_NULL);
  pipeline_.reset();
}

void Decoding::connect(GstElement* decoder) {
  const auto on_factory = +[](GstElement*, GstPad*, GstCaps* caps, GstElementFactory* factory, Decoding* self) {
    // The values of decodebin's GstAutoplugSelectResult, which is in no installed header.
    constexpr int try_factory = 0;
    constexpr int leave_undecoded = 1;
    constexpr int skip_factory = 2;
    // flacdec scrambles more channels than these, so another decoder must take them.
    constexpr int max_flacdec_channels = 6;
    if (int channels = 0; std::string_view(GST_OBJECT_NAME(factory)) == "flacdec" &&
                          gst_structure_get_int(gst_caps_get_structure(caps, 0), "channels", &channels) != FALSE &&
                          channels > max_flacdec_channels) {
      return skip_factory;
    }
    const auto is = [factory](GstElementFactoryListType type) {
      return gst_element_factory_list_is_type(factory, type) != FALSE;
    };
    const bool is_for_pictures = is(GST_ELEMENT_FACTORY_TYPE_MEDIA_VIDEO | GST_ELEMENT_FACTORY_TYPE_MEDIA_IMAGE |
                                    GST_ELEMENT_FACTORY_TYPE_MEDIA_SUBTITLE) &&
                                 !is(GST_ELEMENT_FACTORY_TYPE_DEMUXER);
    if (!is_for_pictures && is(GST_ELEMENT_FACTORY_TYPE_DECODER)) {
      self->update([self](Lock&) { self->has_decoder_ = true; });
    }
    return is_for_pictures ? leave_undecoded : try_factory;
  };
  const auto on_unknown = +[](GstElement*, GstPad*, GstCaps* caps, Decoding* self) {
    self->update([caps](Lock&) {
      // To go on without the track would move the later ones to other channels.
      if (has_media_type(caps, "audio/")) {
        throw UnsupportedError(fmt::format("GStreamer has no decoder for its {}. Install one, or convert it to WAV.",
                                           gst_structure_get_name(gst_caps_get_structure(caps, 0))));
      }
    });
  };
  const auto on_pad = +[](GstElement*, GstPad* pad, Decoding* self) noexcept { self->add_stream(pad); };
  const auto on_last_pad =
      +[](GstElement*, Decoding* self) { self->update([self](Lock&) { self->has_all_streams_ = true; }); };
  g_signal_connect(decoder, "autoplug-select", G_CALLBACK(on_factory), this);
  g_signal_connect(decoder, "unknown-type", G_CALLBACK(on_unknown), this);
  g_signal_connect(decoder, "pad-added", G_CALLBACK(on_pad), this);
  g_signal_connect(decoder, "no-more-pads", G_CALLBACK(on_last_pad), this);
  const GstBusSyncHandler on_message = [](GstBus*, GstMessage* message, gpointer data) {
    auto* self = static_cast<Decoding*>(data);
    const Owned<GstMessage> dropped(message);
    if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR || GST_MESSAGE_TYPE(message) == GST_MESSAGE_TAG) {
      self->update([&](Lock&) { self->receive(message); });
    }
    return GST_BUS_DROP;
  };
  gst_bus_set_sync_handler(Owned<GstBus>(gst_element_get_bus(pipeline_.get())).get(), on_message, this, nullptr);
}

/// decodebin adds its audio pads in the order of their stream ids, which demuxers make from the tracks' numbers.
void Decoding::add_stream(GstPad* decoded) {
  const GstPadChainFunction on_buffer = [](GstPad* pad, GstObject*, GstBuffer* given) {
    const Owned<GstBuffer> buffer(given);
    auto& stream = *static_cast<Stream*>(gst_pad_get_element_private(pad));
    GstFlowReturn flow = stream.is_audio ? GST_FLOW_ERROR : GST_FLOW_OK;
    if (stream.is_audio) {
      stream.owner.update([&](Lock& lock) { flow = stream.owner.receive(stream, buffer.get(), lock); });
    }
    return flow;
  };
  const GstPadEventFunction on_event = [](GstPad* pad, GstObject*, GstEvent* given) -> gboolean {
    const Owned<GstEvent> event(given);
    auto& stream = *static_cast<Stream*>(gst_pad_get_element_private(pad));
    stream.owner.update([&](Lock&) { stream.owner.receive(stream, event.get()); });
    return TRUE;
  };
  Owned<GstCaps> caps(gst_pad_get_current_caps(decoded));
  caps.reset(caps ? caps.release() : gst_pad_query_caps(decoded, nullptr));
  GstPad* pad = nullptr;
  update([&](Lock&) {
    if (has_all_streams_) {
      throw UnsupportedError("Its tracks change on the way. Convert it to WAV.");
    }
    pad = GST_PAD_CAST(gst_object_ref_sink(gst_pad_new(nullptr, GST_PAD_SINK)));
    Stream& stream =
        streams_.emplace_back(Stream{*this, Owned<GstPad>(pad), has_media_type(caps.get(), "audio/x-raw")});
    gst_pad_set_element_private(pad, &stream);
    if (stream.is_audio) {
      audio_.push_back(&stream);
    }
  });
  if (pad != nullptr) {
    gst_pad_set_chain_function(pad, on_buffer);
    gst_pad_set_event_function(pad, on_event);
    gst_pad_set_active(pad, TRUE);
    gst_pad_link_full(decoded, pad, GST_PAD_LINK_CHECK_NOTHING);
  }
}

GstFlowReturn Decoding::receive(Stream& stream, GstBuffer* buffer, Lock& lock) {
  DecodedTrack& track = stream.track;
  decoders_wake_.wait(lock, [&] {
    const bool others_lag = reader_waits_ && !has_reached(wanted_to_);
    return is_stopping_ || stream.is_flushing ||
           track.end() <= wanted_to_ + to_samples(others_lag ? max_lead_s : usual_lead_s, track.rate_hz());
  });
  if (is_stopping_ || stream.is_flushing) {
    return GST_FLOW_FLUSHING;
  }
  track.push(buffer);
  stream.is_paused = false;
  ++buffers_received_;
  if (track.end() < read_until_) {
    throw UnsupportedError(
        fmt::format("Its tracks are stored more than {} s apart. Write it again with them interleaved.", max_lead_s));
  }
  track.drop_before(wanted_from_);
  return GST_FLOW_OK;
}

void Decoding::receive(Stream& stream, GstEvent* event) {
  const GstEventType type = GST_EVENT_TYPE(event);
  if (type == GST_EVENT_TAG) {
    GstTagList* tags = nullptr;
    gst_event_parse_tag(event, &tags);
    gst_tag_list_insert(tags_.get(), tags, GST_TAG_MERGE_KEEP);
  } else if (type == GST_EVENT_CAPS && stream.is_audio) {
    GstCaps* caps = nullptr;
    gst_event_parse_caps(event, &caps);
    stream.track.set_caps(caps);
  } else if (type == GST_EVENT_SEGMENT) {
    const GstSegment* segment = nullptr;
    gst_event_parse_segment(event, &segment);
    stream.track.set_segment(segment->format == GST_FORMAT_TIME ? *segment : default_segment());
  } else if (type == GST_EVENT_EOS) {
    stream.track.finish();
  } else if (type == GST_EVENT_FLUSH_START || type == GST_EVENT_FLUSH_STOP) {
    stream.is_flushing = type == GST_EVENT_FLUSH_START;
    stream.is_paused = false;
    stream.track.flush();
    decoders_wake_.notify_all();
  }
}

void Decoding::receive(GstMessage* message) {
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_TAG) {
    GstTagList* tags = nullptr;
    gst_message_parse_tag(message, &tags);
    gst_tag_list_insert(tags_.get(), Owned<GstTagList>(tags).get(), GST_TAG_MERGE_KEEP);
    return;
  }
  GError* given = nullptr;
  gst_message_parse_error(message, &given, nullptr);
  const Owned<GError> error(given);
  throw FormatError(has_all_streams_ ? fmt::format("It cannot be decoded to its end. {} Copy it again.", error->message)
                                     : fmt::format("This is not a WAV file, nor audio that GStreamer can decode. {}",
                                                   error->message));
}

bool Decoding::is_any_queue_full(int64_t position) const {
  return std::ranges::any_of(audio_, [position](const Stream* stream) {
    return stream->track.end() > position + to_samples(max_lead_s, stream->track.rate_hz());
  });
}

bool Decoding::has_reached(int64_t position) const {
  return has_all_streams_ && std::ranges::all_of(audio_, [&](const Stream* stream) {
           return stream->track.has_ended() || stream->track.end() >= position ||
                  (stream->is_paused && is_any_queue_full(position));
         });
}

ChannelRoles Decoding::codec_roles(int channels) const {
  const DecodedTrack& first = audio_.front()->track;
  ChannelRoles roles = first.channels() == 2 ? parse_roles("L R") : bed_roles(loudspeakers_of(first.channel_mask()));
  if (std::ssize(roles) != first.channels() || first.channels() == 1 || (!has_decoder_ && first.channels() > 2)) {
    return {};
  }
  roles.resize(channels);
  return roles;
}

AudioFileInfo Decoding::start() {
  gst_element_set_state(pipeline_.get(), GST_STATE_PAUSED);
  AudioFileInfo info;
  info.path = path_;
  Lock lock(mutex_);
  wait_for_audio(lock, 1);
  for (const Stream* stream : audio_) {
    const int rate_hz = stream->track.rate_hz();
    if (rate_hz == 0 || (info.rate_hz > 0 && rate_hz != info.rate_hz)) {
      throw UnsupportedError(
          fmt::format("Its audio tracks are at {} Hz and at {} Hz. Convert them to one rate.", info.rate_hz, rate_hz));
    }
    info.rate_hz = rate_hz;
    info.channels += stream->track.channels();
  }
  if (!audio_.empty()) {
    info.roles = codec_roles(info.channels);
    describe_by_tags(tags_.get(), info);
    info.start = mxf_start_samples(tags_.get(), info.rate_hz);
    GstPad* pad = audio_.front()->pad.get();
    lock.unlock();
    if (gint64 duration = 0; gst_pad_peer_query_duration(pad, GST_FORMAT_TIME, &duration) != FALSE && duration > 0) {
      info.frames = time_to_samples(duration, info.rate_hz);
    }
  }
  return info;
}

bool Decoding::seek(int64_t position) {
  Lock lock(mutex_);
  const int rate_hz = audio_.front()->track.rate_hz();
  // The first second shows whether the timestamps are exact. A lossy decoder also needs a run-up, as long as that.
  const int64_t run_up = rate_hz;
  wait_for_audio(lock, std::max(wanted_to_, run_up));
  if (!std::ranges::all_of(audio_, [](const Stream* stream) { return stream->track.has_exact_timestamps(); })) {
    return false;
  }
  read_until_ = 0;
  wanted_from_ = 0;
  wanted_to_ = 0;  // Until the next read, the decoders stop after their first buffers.
  GstPad* pad = audio_.front()->pad.get();
  lock.unlock();
  const auto flags = static_cast<GstSeekFlags>(GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE);
  // A demuxer cuts its audio at the time that is sought, and rounds down. A whole second needs no rounding.
  const int64_t from_s = std::max<int64_t>(position - run_up, 0) / rate_hz;
  return gst_pad_push_event(pad, gst_event_new_seek(1, GST_FORMAT_TIME, flags, GST_SEEK_TYPE_SET, from_s * GST_SECOND,
                                                    GST_SEEK_TYPE_NONE, 0)) != FALSE;
}

int Decoding::read(int64_t position, MutableAudioView to) {
  Lock lock(mutex_);
  wanted_from_ = position;
  wait_for_audio(lock, position + to.samples);
  int64_t end = position;
  int channel = 0;
  for (Stream* stream : audio_) {
    DecodedTrack& track = stream->track;
    track.copy_to(position, to.select(channel, track.channels()));
    track.drop_before(wanted_to_);
    channel += track.channels();
    end = std::max(end, track.end());
  }
  read_until_ = std::min(end, wanted_to_);
  return static_cast<int>(read_until_ - position);
}

}  // namespace oa::gst
