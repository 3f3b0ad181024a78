#include "base/audio/scene_tags.hpp"

#include <utility>

#include <objectaudio/adm/adm_document.hpp>
#include <objectaudio/adm/archive/source_file.hpp>
#include <objectaudio/formats/wav/riff_header.hpp>

#include "base/audio/recording_tags.hpp"
#include "base/gobject/clock_time.hpp"

namespace oa::gst {
namespace {

/// A longer XML is not parsed for its programme's name, since that would hold up the start of playing.
constexpr uint64_t max_xml_bytes_for_title = uint64_t{8} << 20;

/// Returns the ISO 639 code that a BCP 47 tag starts with, or nothing if it has none, as a private tag does.
std::string language_code_of(const std::string& tag) {
  const std::string code = tag.substr(0, tag.find('-'));
  return code.size() == 2 || code.size() == 3 ? Owned<gchar>(g_ascii_strdown(code.c_str(), -1)).get() : "";
}

std::string stated_title(const SourceFile& source) {
  WavMetadata metadata;
  for (const SourceFile::Chunk& chunk : source.chunks()) {
    if (chunk.id == "LIST" && chunk.bytes <= max_xml_bytes_for_title) {
      metadata.add_chunk(make_chunk(chunk.id, SourceFile::body_of(chunk)));
    }
  }
  const SourceFile::Chunk* xml = source.find("axml");
  if (metadata.info.contains("INAM") || xml == nullptr || xml->bytes > max_xml_bytes_for_title) {
    return metadata.info["INAM"];
  }
  const adm::Document document = adm::parse(source.xml());
  const auto programme =
      source.programme().empty() ? document.programmes.begin() : document.programmes.find(source.programme());
  return programme != document.programmes.end() ? programme->second.name : "";
}

}  // namespace

SceneTagger::SceneTagger(GstElement* element) {
  register_recording_tags();
  const GstPadProbeCallback on_data = [](GstPad* pad, GstPadProbeInfo* info, gpointer data) noexcept {
    auto& self = *static_cast<SceneTagger*>(data);
    if ((info->type & GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM) == 0) {
      self.send(pad);
    } else if (const GstEventType type = GST_EVENT_TYPE(gst_pad_probe_info_get_event(info));
               type == GST_EVENT_TAG || type == GST_EVENT_STREAM_START) {
      self.must_check_ = true;
    }
    return GST_PAD_PROBE_OK;
  };
  const Owned<GstPad> pad(gst_element_get_static_pad(element, "src"));
  gst_pad_add_probe(pad.get(), GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, on_data, this, nullptr);
}

void SceneTagger::follow(const Frame& frame, const GstSegment& segment, GstClockTimeDiff origin) {
  if (!std::exchange(has_jumped_, false) && frame.mixes.language_tag(0) == language_ &&
      frame.start_time_s == start_time_s_) {
    return;
  }
  must_check_ = true;
  language_ = frame.mixes.language_tag(0);
  start_time_s_ = frame.start_time_s;
  time_of_day_s_.reset();
  if (start_time_s_) {
    const GstClockTimeDiff stream_time_of_origin = origin - signed_time(segment.start) + signed_time(segment.time);
    time_of_day_s_ = time_of_day_after(*start_time_s_, -time_to_seconds(stream_time_of_origin), seconds_per_day);
  }
}

void SceneTagger::send(GstPad* pad) {
  if (!std::exchange(must_check_, false)) {
    return;
  }
  const std::string code = language_code_of(language_);
  const bool has_tags = !code.empty() || time_of_day_s_;
  if (!std::exchange(has_sent_, has_tags) && !has_tags) {
    return;
  }
  // A tag event replaces the last of its scope, so it must repeat the others, such as a container's.
  const Owned<GstTagList> present = tags_on(pad, GST_TAG_SCOPE_STREAM);
  Owned<GstTagList> tags(present ? gst_tag_list_copy(present.get()) : gst_tag_list_new_empty());
  gst_tag_list_remove_tag(tags.get(), GST_TAG_LANGUAGE_CODE);
  gst_tag_list_remove_tag(tags.get(), time_of_day_tag);
  if (!code.empty()) {
    gst_tag_list_add(tags.get(), GST_TAG_MERGE_REPLACE, GST_TAG_LANGUAGE_CODE, code.c_str(), nullptr);
  }
  if (time_of_day_s_) {
    gst_tag_list_add(tags.get(), GST_TAG_MERGE_REPLACE, time_of_day_tag, *time_of_day_s_, nullptr);
  }
  if (present ? gst_tag_list_is_equal(present.get(), tags.get()) == FALSE : has_tags) {
    gst_pad_push_event(pad, gst_event_new_tag(tags.release()));
  }
}

Owned<GstTagList> tags_on(GstPad* pad, GstTagScope scope) {
  for (guint index = 0; const Owned<GstEvent> event{gst_pad_get_sticky_event(pad, GST_EVENT_TAG, index)}; ++index) {
    GstTagList* tags = nullptr;
    gst_event_parse_tag(event.get(), &tags);
    if (gst_tag_list_get_scope(tags) == scope) {
      return Owned<GstTagList>(gst_tag_list_ref(tags));
    }
  }
  return nullptr;
}

std::string title_of(const Archive& archive) {
  try {
    return archive.contents ? Owned<gchar>(g_utf8_make_valid(stated_title(SourceFile(archive)).c_str(), -1)).get() : "";
  } catch (const Error&) {
    // A damaged archive does not affect playing. The writers, which need it, warn of it.
    return "";
  }
}

}  // namespace oa::gst
