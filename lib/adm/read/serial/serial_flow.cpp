#include <utility>

#include <fmt/core.h>

#include <objectaudio/adm/adm_names.hpp>
#include <objectaudio/adm/adm_time.hpp>
#include <objectaudio/adm/read/serial/serial_flow.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/text/time_text.hpp>

namespace oa::adm {
namespace {

/// Times that differ by less are the same. ADM's times may be rounded to five decimals.
constexpr double time_rounding_s = 1.5e-5;

/// Calls `action` with each kind of element, from all of the documents.
template <class Action, class... Documents>
void for_each_kind(Action action, Documents&... documents) {
  action(documents.programmes...);
  action(documents.contents...);
  action(documents.objects...);
  action(documents.value_sets...);
  action(documents.packs...);
  action(documents.channels...);
  action(documents.uids...);
  action(documents.track_streams...);
  action(documents.stream_channels...);
}

void move_serial_times(Document& document, double by_s) {
  for (auto& [id, channel] : document.channels) {
    channel.serial->held_from_s += by_s;
    if (channel.serial->origin_s) {
      *channel.serial->origin_s += by_s;
    }
  }
}

/// Puts before the blocks of `next` what they need of those of `last`: the one from which the first block moves, and
/// with total times also a block that may still be playing.
void carry_blocks(const Channel& last, Channel& next, double frame_start_s) {
  const std::optional<double>& last_origin_s = last.serial->origin_s;
  const std::optional<double>& origin_s = next.serial->origin_s;
  if (next.blocks.empty() || last.type != next.type || last.speakers != next.speakers ||
      last_origin_s.has_value() != origin_s.has_value()) {
    return;
  }
  const double first_s = next.blocks.front().start_s + origin_s.value_or(0) - last_origin_s.value_or(0);
  const auto earlier_end = std::ranges::partition_point(last.blocks, [&](const Block& block) {
    return block.start_s < first_s + (block.duration_s == 0 ? time_rounding_s : -time_rounding_s);
  });
  const std::ptrdiff_t earlier = earlier_end - last.blocks.begin();
  if (!origin_s) {
    next.blocks.insert(next.blocks.begin(), earlier_end - std::min<std::ptrdiff_t>(earlier, 2), earlier_end);
  } else if (earlier > 0 && *origin_s < frame_start_s + time_rounding_s) {
    Block& from = *next.blocks.insert(next.blocks.begin(), *std::prev(earlier_end));
    from.start_s = from.duration_s = 0;
  }
}

}  // namespace

int64_t SerialFlow::programme_position_of(const SerialFrame& frame) {
  constexpr int max_days = 366;
  first_day_ = first_day_ ? first_day_ : frame.day;
  const auto& programmes = (frame.document.programmes.empty() ? document_ : frame.document).programmes;
  const double programme_start_s = programmes.empty() ? 0 : programmes.begin()->second.start_s;
  double start_s =
      frame.start_s + (frame.day ? 1.0 * seconds_per_day * std::clamp(*frame.day - *first_day_, 0, max_days) : 0);
  start_s += frame.day && start_s < programme_start_s ? seconds_per_day : 0;
  // A frame that starts before its programme does is taken to count from the programme's start already.
  return first_sample_at(start_s - (start_s >= programme_start_s ? programme_start_s : 0), rate_hz_);
}

void SerialFlow::carry_blocks_into(Document& next, double start_s) const {
  for (auto& [id, channel] : next.channels) {
    if (const auto last = document_.channels.find(id); last != document_.channels.end()) {
      carry_blocks(last->second, channel, start_s);
    }
  }
}

void SerialFlow::erase(const std::set<std::string>& ids) {
  if (ids.empty()) {
    return;
  }
  const auto is_gone = [&](const std::string& id) { return ids.contains(id); };
  const auto erase_from = [&](auto& items) {
    std::erase_if(items, [&](const auto& item) { return is_gone(item.first); });
  };
  for_each_kind(erase_from, document_);
  erase_from(tracks_);
  std::erase_if(document_.value_sets, [&](const auto& set) { return is_gone(set.second.object); });
  for (auto* collections : {&document_.programmes, &document_.contents}) {
    std::ranges::for_each(*collections, [&](auto& item) { std::erase_if(item.second.members, is_gone); });
  }
  std::ranges::for_each(document_.objects, [&](auto& item) { std::erase_if(item.second.objects, is_gone); });
}

void SerialFlow::replace_chunk(const SerialFrame& frame) {
  std::set<std::string> gone = std::exchange(chunks_[frame.chunk], {});
  for_each_kind(
      [&](const auto& items) {
        for (const auto& item : items) {
          chunks_[frame.chunk].insert(item.first);
        }
      },
      frame.document);
  for (const auto& [chunk, ids] : chunks_) {
    std::erase_if(gone, [&held = ids](const std::string& id) { return held.contains(id); });
  }
  erase(gone);
  is_complete_ = is_complete_ || chunks_.size() >= frame.chunk_count;
}

void SerialFlow::add(SerialFrame frame, int64_t position) {
  if (!frame.flow_id.empty() && frame.flow_id != flow_id_) {
    *this = SerialFlow(rate_hz_);
    flow_id_ = frame.flow_id;
  }
  const int64_t start = programme_position_of(frame);
  const double start_s = to_seconds(start, rate_hz_);
  // Some senders give every frame the same start, so the elements that are kept move with the document's origin.
  move_serial_times(document_, to_seconds(origin_ - (position - start), rate_hz_));
  origin_ = position - start;
  frame_end_s_ = frame.type == FrameType::all ? HUGE_VAL : start_s + frame.duration_s;
  move_serial_times(frame.document, start_s);
  carry_blocks_into(frame.document, start_s);
  if (frame.type == FrameType::full || frame.type == FrameType::all) {
    document_ = std::move(frame.document);
    tracks_ = frame.tracks.empty() ? std::move(tracks_) : std::move(frame.tracks);
    chunks_.clear();
    is_complete_ = true;
    return;
  }
  erase({frame.expired.begin(), frame.expired.end()});
  if (frame.type == FrameType::divided) {
    replace_chunk(frame);
  }
  size_t elements = chunks_.size();
  const auto update = [&](auto& kept, auto& fresh) {
    fresh.merge(kept);
    kept.swap(fresh);
    elements += kept.size();
  };
  for_each_kind(update, document_, frame.document);
  update(tracks_, frame.tracks);
  constexpr size_t max_chunks = 256;  // A chunk's number has two hexadecimal digits.
  if (elements > max_flow_elements || chunks_.size() > max_chunks) {
    *this = SerialFlow(rate_hz_);
    throw FormatError(
        fmt::format("The flow has grown to over {} elements or {} chunks. Send a full frame now and then.",
                    max_flow_elements, max_chunks));
  }
}

Document SerialFlow::document() const {
  Document document = document_;
  for (auto& [id, object] : document.objects) {
    if (object.duration_s && std::abs(object.start_s + *object.duration_s - frame_end_s_) < 1.0 / rate_hz_) {
      object.duration_s.reset();
    }
  }
  for (auto& [id, set] : document.value_sets) {
    if (const auto object = document.objects.find(set.object); object != document.objects.end()) {
      set.values.duration_s = object->second.duration_s;
    }
  }
  return document;
}

std::vector<ChnaEntry> SerialFlow::chna(const std::vector<ChnaEntry>& file_chna) const {
  if (tracks_.empty()) {
    return file_chna;
  }
  std::map<std::string, ChnaEntry> by_uid;
  for (const auto& [uid, described] : document_.uids) {
    by_uid[uid] = {max_serial_tracks - 1, uid, described.format, described.pack};
  }
  for (const ChnaEntry& entry : file_chna) {
    by_uid[upper_case(entry.uid)] = entry;
  }
  std::vector<ChnaEntry> entries;
  for (auto& [uid, entry] : by_uid) {
    const auto track = tracks_.find(uid);
    entry.channel = track != tracks_.end() ? track->second : entry.channel;
    entries.push_back(std::move(entry));
  }
  return entries;
}

}  // namespace oa::adm
