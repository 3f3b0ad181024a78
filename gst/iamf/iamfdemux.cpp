/// iamfdemux reads an MP4 that holds IAMF, whole or in fragments, and gives each of its tracks a pad.
///
///     gst-launch-1.0 filesrc location=show.mp4 ! iamfdemux ! iamfdec ! vbapdecode ! autoaudiosink
///
/// It is a bin around GStreamer's `qtdemux`, which knows nothing of IAMF. It finds the track's descriptors for
/// `iamfdec` and `iamfparse`, it starts each seek early so that the codec has settled at the target, and it keeps the
/// last temporal unit, which `qtdemux` alone may drop. It warns of a cut or damaged file, and steps over a damaged
/// fragment.

#include <array>
#include <functional>
#include <mutex>
#include <utility>

#include <fmt/format.h>

#include <objectaudio/iamf/stream/mp4_damage.hpp>

#include "base/classes/element.hpp"
#include "base/gobject/clock_time.hpp"
#include "base/gobject/queue_workaround.hpp"
#include "elements.hpp"
#include "iamf/mp4_descriptors.hpp"
#include "iamf/widened_seeks.hpp"

namespace oa::gst {
namespace {

/// Replaces the file's bytes from `at` on, as far as they are in the probe's buffer, which starts at `offset`.
void overwrite_in_probe(GstPadProbeInfo* probe, uint64_t offset, uint64_t at, Bytes bytes) {
  GstBuffer* buffer = gst_pad_probe_info_get_buffer(probe);
  const uint64_t first = std::max(at, offset);
  const uint64_t end = std::min(at + bytes.size(), offset + gst_buffer_get_size(buffer));
  if (first < end) {
    probe->data = buffer = gst_buffer_make_writable(buffer);
    gst_buffer_fill(buffer, first - offset, &bytes[first - at], end - first);
  }
}

class IamfDemux {
 public:
  using Native = GstBin;
  using NativeClass = GstBinClass;
  static constexpr const char* type_name = "OaIamfDemux";
  static GType native_type() { return GST_TYPE_BIN; }

  static ElementInfo info() {
    return {"iamfdemux",
            "IAMF MP4 demuxer",
            "Codec/Demuxer",
            "Reads an MP4 that holds IAMF",
            {{"sink", GST_PAD_SINK, iamf_mp4_caps, GST_PAD_ALWAYS, GST_TYPE_GHOST_PAD},
             {"audio_%u", GST_PAD_SRC, "ANY", GST_PAD_SOMETIMES},
             {"video_%u", GST_PAD_SRC, "ANY", GST_PAD_SOMETIMES},
             {"subtitle_%u", GST_PAD_SRC, "ANY", GST_PAD_SOMETIMES}},
            // Above qtdemux.
            static_cast<GstRank>(GST_RANK_PRIMARY + 1)};
  }

  static void init_class(GstBinClass* bin_class) {
    static const auto change_state = bin_class->parent_class.change_state;
    bin_class->parent_class.change_state = [](GstElement* element, GstStateChange transition) noexcept {
      auto* self = static_cast<IamfDemux*>(g_object_get_data(G_OBJECT(element), type_name));
      const bool can_go_on = transition != GST_STATE_CHANGE_READY_TO_PAUSED ||
                             guarded(element, false, std::bind_front(&IamfDemux::start, self));
      return can_go_on ? change_state(element, transition) : GST_STATE_CHANGE_FAILURE;
    };
  }

  explicit IamfDemux(GstBin* bin) : bin_(GST_ELEMENT_CAST(bin)) {
    g_object_set_data(G_OBJECT(bin), type_name, this);
    GstPad* sink = gst_ghost_pad_new_no_target_from_template("sink", gst_element_get_pad_template(bin_, "sink"));
    hold_back_reconfigure_events(sink);
    gst_element_add_pad(bin_, sink);
    GstElement* demuxer = gst_element_factory_make("qtdemux", nullptr);
    if (demuxer == nullptr) {
      return;
    }
    gst_bin_add(bin, demuxer);
    demuxer_ = share_object(demuxer);
    input_.reset(gst_element_get_static_pad(demuxer, "sink"));
    gst_ghost_pad_set_target(GST_GHOST_PAD_CAST(sink), input_.get());
    add_probe<&IamfDemux::watch_pushed>(input_.get(), GST_PAD_PROBE_TYPE_PUSH | GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM);
    add_probe<&IamfDemux::watch_pulled>(input_.get(), GST_PAD_PROBE_TYPE_PULL | GST_PAD_PROBE_TYPE_BUFFER);
    g_signal_connect(demuxer, "pad-added", G_CALLBACK(on_pad_added), this);
    g_signal_connect(demuxer, "pad-removed", G_CALLBACK(on_pad_removed), this);
    g_signal_connect_swapped(demuxer, "no-more-pads", G_CALLBACK(gst_element_no_more_pads), bin_);
  }
  IamfDemux(const IamfDemux&) = delete;
  IamfDemux& operator=(const IamfDemux&) = delete;

  /// A message on the bus may keep qtdemux alive for longer than the bin.
  ~IamfDemux() {
    if (demuxer_) {
      g_signal_handlers_disconnect_by_data(demuxer_.get(), this);
    }
  }

 private:
  using Damage = iamf::Mp4DamageFinder::Damage;

  bool start() {
    if (!input_) {
      throw UnsupportedError("Reading an MP4 needs GStreamer's qtdemux. Install gstreamer1.0-plugins-good.");
    }
    finder_ = {};
    damage_finder_.reset();
    offset_ = 0;
    input_is_timed_ = false;
    const std::lock_guard lock(mutex_);
    tracks_.clear();
    duration_s_.reset();
    seeks_ = {};
    first_damage_.reset();
    has_warned_ = false;
    return true;
  }

  template <GstPadProbeReturn (IamfDemux::*Watch)(GstPad*, GstPadProbeInfo*)>
  void add_probe(GstPad* pad, unsigned types) {
    const GstPadProbeCallback call = [](GstPad* probed, GstPadProbeInfo* probe, gpointer data) {
      auto* self = static_cast<IamfDemux*>(data);
      return guarded(self->bin_, GST_PAD_PROBE_OK, [&] { return (self->*Watch)(probed, probe); });
    };
    gst_pad_add_probe(pad, static_cast<GstPadProbeType>(types), call, this, nullptr);
  }

  /// Shows the finder the bytes that are pushed into qtdemux.
  GstPadProbeReturn watch_pushed(GstPad* /*pad*/, GstPadProbeInfo* probe) {
    if ((probe->type & GST_PAD_PROBE_TYPE_BUFFER) != 0) {
      GstBuffer* buffer = gst_pad_probe_info_get_buffer(probe);
      // DASH and HLS send whole boxes, from a new place after each discontinuity.
      if (input_is_timed_ && GST_BUFFER_IS_DISCONT(buffer)) {
        finder_ = {};
        offset_ = 0;
      }
      const uint64_t offset = std::exchange(offset_, offset_ + gst_buffer_get_size(buffer));
      finder_.push(offset, Mapped(buffer).bytes());
      use_finder(probe, offset);
    } else if ((probe->type & GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM) != 0 &&
               GST_EVENT_TYPE(gst_pad_probe_info_get_event(probe)) == GST_EVENT_SEGMENT) {
      GstSegment segment;
      gst_event_copy_segment(gst_pad_probe_info_get_event(probe), &segment);
      input_is_timed_ = segment.format == GST_FORMAT_TIME;
      offset_ = segment.format == GST_FORMAT_BYTES ? segment.start : offset_;
    } else if ((probe->type & GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM) != 0 &&
               GST_EVENT_TYPE(gst_pad_probe_info_get_event(probe)) == GST_EVENT_EOS && !input_is_timed_ &&
               finder_.is_cut_at(offset_) && !input_has_more_bytes()) {
      note_damage({.offset = offset_, .is_cut = true});
    }
    return GST_PAD_PROBE_OK;
  }

  /// True if the source is known to go on after the bytes that were pushed. It stops early when qtdemux has all it
  /// needs.
  bool input_has_more_bytes() const {
    gint64 file_bytes = 0;
    return gst_pad_peer_query_duration(input_.get(), GST_FORMAT_BYTES, &file_bytes) != FALSE &&
           std::cmp_greater(file_bytes, offset_);
  }

  GstPadProbeReturn watch_pulled(GstPad* pad, GstPadProbeInfo* probe) {
    // Reading from the peer keeps these reads out of this probe.
    const Owned<GstPad> file(gst_pad_get_peer(pad));
    const ReadAt read_at = [&](uint64_t offset, std::span<std::byte> to) -> size_t {
      GstBuffer* pulled = nullptr;
      return gst_pad_get_range(file.get(), offset, to.size(), &pulled) == GST_FLOW_OK
                 ? gst_buffer_extract(Owned<GstBuffer>(pulled).get(), 0, to.data(), to.size())
                 : 0;
    };
    finder_.read(read_at);
    use_finder(probe, probe->offset);
    if (finder_.tracks() && !damage_finder_) {
      damage_finder_.emplace(finder_.wanted_offset(), finder_.is_fragmented());
    }
    gint64 file_bytes = 0;
    if (damage_finder_ && gst_pad_query_duration(file.get(), GST_FORMAT_BYTES, &file_bytes) != FALSE &&
        file_bytes > 0) {
      damage_finder_->read(read_at, file_bytes,
                           probe->offset + gst_buffer_get_size(gst_pad_probe_info_get_buffer(probe)));
      hide_damage(probe, damage_finder_->damage());
    }
    return GST_PAD_PROBE_OK;
  }

  /// Shows qtdemux a `free` box in place of each damaged one, so that it finds the next fragment.
  void hide_damage(GstPadProbeInfo* probe, std::span<const Damage> damage) {
    if (damage.empty()) {
      return;
    }
    note_damage(damage.front());
    const auto found = std::ranges::lower_bound(damage, probe->offset, {}, &Damage::offset);
    if (found != damage.end() && !found->is_cut) {
      overwrite_in_probe(probe, probe->offset, found->offset, iamf::free_box_header(*found));
    }
  }

  /// qtdemux may hold its lock while it pulls, so the warning waits for its next output.
  void note_damage(const Damage& damage) {
    const std::lock_guard lock(mutex_);
    first_damage_ = first_damage_.value_or(damage);
  }

  GstPadProbeReturn warn_of_damage(GstPad* /*pad*/, GstPadProbeInfo* /*probe*/) {
    std::unique_lock lock(mutex_);
    if (!first_damage_ || std::exchange(has_warned_, true)) {
      return GST_PAD_PROBE_OK;
    }
    const Damage damage = *first_damage_;
    lock.unlock();
    const Owned<gchar> path = upstream_path(input_.get());
    const std::string name = path ? path.get() : "The input";
    post_warning(bin_, damage.is_cut ? fmt::format("{}: The MP4 is cut short at {} bytes, and plays up to there.", name,
                                                   damage.offset + damage.size)
                                     : fmt::format("{}: The MP4 is damaged at byte {}, and {} bytes are skipped. Any "
                                                   "further damage is treated alike, with no warning.",
                                                   name, damage.offset, damage.size));
    return GST_PAD_PROBE_OK;
  }

  /// Keeps what the finder has found, and hides the movie's duration from qtdemux if that is in the probe's buffer.
  /// qtdemux 1.22 stops at a sample whose time, before the edit list, has reached that duration. With Opus, that is the
  /// last sample of every stream that lasts a whole number of frames.
  void use_finder(GstPadProbeInfo* probe, uint64_t offset) {
    constexpr std::array<std::byte, sizeof(uint64_t)> zeros{};
    const auto field = finder_.duration_field();
    overwrite_in_probe(probe, offset, field.offset, Bytes(zeros).first(field.size));
    const std::lock_guard lock(mutex_);
    if (finder_.tracks()) {
      tracks_ = *finder_.tracks();
      duration_s_ = finder_.duration_s();
    }
  }

  static void on_pad_added(GstElement* /*demuxer*/, GstPad* pad, IamfDemux* self) noexcept {
    guarded(self->bin_, false, [&] { return self->expose(pad); });
  }

  static void on_pad_removed(GstElement* /*demuxer*/, GstPad* pad, IamfDemux* self) noexcept {
    if (const Owned<GstPad> ghost{gst_element_get_static_pad(self->bin_, GST_PAD_NAME(pad))}) {
      gst_element_remove_pad(self->bin_, ghost.get());
    }
  }

  bool expose(GstPad* pad) {
    add_probe<&IamfDemux::watch_output>(pad, GST_PAD_PROBE_TYPE_EVENT_BOTH | GST_PAD_PROBE_TYPE_QUERY_UPSTREAM);
    add_probe<&IamfDemux::warn_of_damage>(pad, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM);
    GstPad* ghost = gst_ghost_pad_new(GST_PAD_NAME(pad), pad);
    gst_pad_set_active(ghost, TRUE);
    // Whoever links the new pad wants to see its caps.
    for (const GstEventType type : {GST_EVENT_STREAM_START, GST_EVENT_CAPS}) {
      if (const Owned<GstEvent> event{gst_pad_get_sticky_event(pad, type, 0)}) {
        gst_pad_store_sticky_event(ghost, event.get());
      }
    }
    return gst_element_add_pad(bin_, ghost) != FALSE;
  }

  GstPadProbeReturn watch_output(GstPad* pad, GstPadProbeInfo* probe) {
    const std::lock_guard lock(mutex_);
    if ((probe->type & GST_PAD_PROBE_TYPE_QUERY_UPSTREAM) != 0) {
      return answer(gst_pad_probe_info_get_query(probe), pad) ? GST_PAD_PROBE_HANDLED : GST_PAD_PROBE_OK;
    }
    GstEvent* event = gst_pad_probe_info_get_event(probe);
    if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT && restates_segment(pad, event)) {
      return GST_PAD_PROBE_DROP;
    }
    if (Owned<GstEvent> changed = seeks_.replacement_for(event)) {
      gst_event_unref(event);
      probe->data = changed.release();
    }
    return GST_PAD_PROBE_OK;
  }

  bool answer(GstQuery* query, GstPad* pad) const {
    GstFormat format = GST_FORMAT_UNDEFINED;
    if (GST_QUERY_TYPE(query) == GST_QUERY_DURATION) {
      gst_query_parse_duration(query, &format, nullptr);
    }
    if (format == GST_FORMAT_TIME && duration_s_) {
      gst_query_set_duration(query, format, signed_time(seconds_to_time(*duration_s_)));
      return true;
    }
    return asks_for_mp4_descriptors(query) && answer_with_mp4_descriptors(query, pad, tracks_);
  }

  /// Near the end of a fragmented track with an edit list, qtdemux 1.22 sends its segment again with a later start,
  /// which would shift the rest in time. A flush clears the ghost pad's segment, and any other seek changes the base.
  bool restates_segment(GstPad* pad, GstEvent* event) const {
    const Owned<GstPad> ghost(gst_element_get_static_pad(bin_, GST_PAD_NAME(pad)));
    const Owned<GstEvent> sent(ghost ? gst_pad_get_sticky_event(ghost.get(), GST_EVENT_SEGMENT, 0) : nullptr);
    if (!sent) {
      return false;
    }
    const GstSegment* old = nullptr;
    const GstSegment* next = nullptr;
    gst_event_parse_segment(sent.get(), &old);
    gst_event_parse_segment(event, &next);
    return old->start - old->time == next->start - next->time && old->stop == next->stop && old->base == next->base &&
           old->rate == next->rate;
  }

  GstElement* bin_;
  Owned<GstElement> demuxer_;  ///< Null if there is no qtdemux.
  Owned<GstPad> input_;        ///< Its sink pad.
  iamf::Mp4TrackFinder finder_;
  std::optional<iamf::Mp4DamageFinder> damage_finder_;  ///< Only in pull mode, once the `moov` has been read.
  uint64_t offset_ = 0;                                 ///< Of the next byte that is pushed.
  bool input_is_timed_ = false;
  std::mutex mutex_;  ///< Guards the members below.
  std::vector<iamf::Mp4Track> tracks_;
  std::optional<double> duration_s_;
  WidenedSeeks seeks_;
  std::optional<Damage> first_damage_;
  bool has_warned_ = false;
};

}  // namespace

bool register_iamfdemux(GstPlugin* plugin) { return register_element<IamfDemux>(plugin); }

}  // namespace oa::gst
