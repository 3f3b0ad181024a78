// Implements `revise_ixml` (chunk_revisers.hpp), for the elements of the iXML specification that depend on the audio.
// All others stay as they are.

#include <sstream>
#include <utility>

#include <fmt/core.h>
#include <pugixml.hpp>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/formats/wav/keep/chunk_revisers.hpp>
#include <objectaudio/text/text.hpp>
#include <objectaudio/text/xml_depth.hpp>

namespace oa {
namespace {

/// A 64-bit count of samples, which iXML splits over two elements.
struct SplitCount {
  const char* high;
  const char* low;
};
constexpr SplitCount timestamp_count{"TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_HI", "TIMESTAMP_SAMPLES_SINCE_MIDNIGHT_LO"};
constexpr SplitCount bext_count{"BWF_TIME_REFERENCE_HIGH", "BWF_TIME_REFERENCE_LOW"};
constexpr SplitCount sync_point_count{"SYNC_POINT_HIGH", "SYNC_POINT_LOW"};
constexpr int half_count_bits = 32;

class IxmlReviser {
 public:
  IxmlReviser(const AudioEdit& edit, std::vector<std::string>& lost) : edit_(edit), lost_(lost) {}

  /// Returns true if it has changed anything.
  bool revise(pugi::xml_node root) {
    revise_speed(root.child("SPEED"));
    move_time_of_day(root.child("BEXT"), bext_count, edit_.source.format.rate_hz);
    if (!edit_.same_span() || !edit_.same_rate()) {
      move_sync_points(root.child("SYNC_POINT_LIST"));
    }
    if (!edit_.same_loudness()) {
      remove(root.child("LOUDNESS"), "the loudness in iXML");
      for (const char* name : {"BWF_LOUDNESS_VALUE", "BWF_LOUDNESS_RANGE", "BWF_MAX_TRUE_PEAK_LEVEL",
                               "BWF_MAX_MOMENTARY_LOUDNESS", "BWF_MAX_SHORT_TERM_LOUDNESS"}) {
        remove(root.child("BEXT").child(name), "the loudness in iXML");
      }
    }
    if (!edit_.same_channels) {
      remove(root.child("TRACK_LIST"), "the TRACK_LIST of iXML");
      root.find_node([this](pugi::xml_node node) { return remove_channel_text(node); });
    }
    return changed_;
  }

 private:
  static uint64_t count_in(pugi::xml_node parent, SplitCount names) {
    // No real count needs more bits, and this many can be converted to any rate without overflow.
    constexpr unsigned max_high = 0xFF;
    return uint64_t{std::min(parent.child(names.high).text().as_uint(), max_high)} << half_count_bits |
           parent.child(names.low).text().as_uint();
  }

  /// Sets an element's number, if the element is there.
  void set(pugi::xml_node node, uint64_t value) {
    if (node && node.text().as_ullong() != value) {
      node.text().set(std::to_string(value).c_str());
      changed_ = true;
    }
  }

  void set_count(pugi::xml_node parent, SplitCount names, uint64_t count) {
    if (count > UINT32_MAX && !parent.child(names.high)) {
      parent.append_child(names.high);
    }
    set(parent.child(names.high), count >> half_count_bits);
    set(parent.child(names.low), count & UINT32_MAX);
  }

  void remove(pugi::xml_node node, const char* phrase) {
    if (node.parent().remove_child(node)) {
      lost_.emplace_back(phrase);
      changed_ = true;
    }
  }

  /// Always returns false, so that `find_node` visits every node.
  bool remove_channel_text(pugi::xml_node node) {
    if (std::string text = node.value(); remove_channel_lines(text)) {
      node.set_value(text.c_str());
      lost_.push_back(fmt::format("what the {:.40} of iXML says of the channels", node.parent().name()));
      changed_ = true;
    }
    return false;
  }

  void move_time_of_day(pugi::xml_node parent, SplitCount names, int rate_hz) {
    if (parent.child(names.low)) {
      set_count(parent, names, edit_.time_reference(count_in(parent, names), rate_hz));
    }
  }

  void revise_speed(pugi::xml_node speed) {
    const WavFormat& format = edit_.output.format;
    if (format.sample_format != edit_.source.format.sample_format) {
      set(speed.child("AUDIO_BIT_DEPTH"), uint64_t{8} * bytes_per_sample(format.sample_format));
    }
    if (!edit_.same_rate()) {
      set(speed.child("FILE_SAMPLE_RATE"), format.rate_hz);
    }
    if (!edit_.same_rate() || edit_.moved(0) != 0) {
      const int stated_hz = speed.child("TIMESTAMP_SAMPLE_RATE").text().as_int();
      move_time_of_day(speed, timestamp_count, stated_hz > 0 ? stated_hz : edit_.source.format.rate_hz);
      set(speed.child("TIMESTAMP_SAMPLE_RATE"), format.rate_hz);
    }
  }

  void move_sync_points(pugi::xml_node list) {
    const auto at_new_rate = [&](uint64_t samples) {
      return convert_rate(static_cast<int64_t>(samples), edit_.source.format.rate_hz, edit_.output.format.rate_hz);
    };
    size_t count = 0;
    for (pugi::xml_node next = list.child("SYNC_POINT"); next;) {
      const pugi::xml_node point = std::exchange(next, next.next_sibling("SYNC_POINT"));
      const uint64_t sample = count_in(point, sync_point_count);
      // An absolute point counts from midnight, and a relative one from the file's start.
      const bool is_absolute = trimmed(point.child_value("SYNC_POINT_TYPE")) == "ABSOLUTE";
      const int64_t moved = is_absolute ? at_new_rate(sample) : edit_.moved(static_cast<int64_t>(sample));
      if (!is_absolute && (moved < 0 || moved > edit_.output.frames)) {
        remove(point, "the sync points of iXML that are outside the output's time");
        continue;
      }
      set_count(point, sync_point_count, moved);
      const pugi::xml_node duration = point.child("SYNC_POINT_EVENT_DURATION");
      set(duration, at_new_rate(duration.text().as_uint()));
      ++count;
    }
    set(list.child("SYNC_POINT_COUNT"), count);
  }

  const AudioEdit& edit_;
  std::vector<std::string>& lost_;
  bool changed_ = false;
};

}  // namespace

bool revise_ixml(std::string& body, const AudioEdit& edit, std::vector<std::string>& lost) {
  pugi::xml_document document;
  // The bytes are taken as UTF-8 whatever they are, so that they come out as they went in.
  if (body.size() > max_ixml_bytes ||
      !document.load_buffer(body.data(), std::min(body.find('\0'), body.size()),
                            pugi::parse_full | pugi::parse_ws_pcdata, pugi::encoding_utf8) ||
      !document.child("BWFXML") || is_nested_too_deep(document)) {
    return false;
  }
  if (IxmlReviser(edit, lost).revise(document.child("BWFXML"))) {
    std::ostringstream text;
    document.save(text, "", pugi::format_raw | pugi::format_no_declaration, pugi::encoding_utf8);
    body = text.str();
  }
  return true;
}

}  // namespace oa
