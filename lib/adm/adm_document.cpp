#include <utility>

#include <fmt/core.h>

#include <objectaudio/adm/adm_names.hpp>
#include <objectaudio/adm/block_reader.hpp>
#include <objectaudio/adm/language_codes.hpp>
#include <objectaudio/text/text.hpp>
#include <objectaudio/text/xml_depth.hpp>

namespace oa::adm {
namespace {

std::vector<std::string> references(const pugi::xml_node& node, std::string_view name) {
  std::vector<std::string> ids;
  for (const pugi::xml_node& child : node.children()) {
    if (name_of(child) == name) {
      ids.push_back(upper_case(child.child_value()));
    }
  }
  return ids;
}

std::string first_reference(const pugi::xml_node& node, std::string_view name) {
  const std::vector<std::string> ids = references(node, name);
  return ids.empty() ? "" : ids.front();
}

Type type_of(const pugi::xml_node& node, const std::string& id) {
  const auto type = find_type(node, id);
  if (!type) {
    ValueReader(id).fail("is of no type that ITU-R BS.2076 has");
  }
  return *type;
}

class DocumentReader {
 public:
  explicit DocumentReader(std::vector<Channel> runs) : runs_(std::move(runs)) {}

  Document read(const pugi::xml_node& root) {
    for (const pugi::xml_node& node : root.children()) {
      const std::string kind(name_of(node));
      const std::string id =
          upper_case(node.attribute(kind == "audioTrackUID" ? "UID" : (kind + "ID").c_str()).value());
      const std::string name = truncated_name(node.attribute((kind + "Name").c_str()).value());
      if (kind == "audioProgramme") {
        add(document_.programmes, id) = {name, ValueReader(id).time_s(node.attribute("start")).value_or(0),
                                         references(node, "audioContentIDRef"),
                                         language_tag_of(node.attribute("audioProgrammeLanguage").value()),
                                         references(node, "alternativeValueSetIDRef")};
        document_.programmes[id].reference_screen = read_reference_screen(node, ValueReader(id));
      } else if (kind == "audioContent") {
        add(document_.contents, id) = {name,
                                       0,
                                       references(node, "audioObjectIDRef"),
                                       language_tag_of(node.attribute("audioContentLanguage").value()),
                                       references(node, "alternativeValueSetIDRef"),
                                       first_reference(node, "dialogue") == "0"};
      } else if (kind == "audioObject") {
        read_object(node, id, add(document_.objects, id) = {name});
      } else if (kind == "audioPackFormat") {
        read_pack(node, ValueReader(id), add(document_.packs, id));
      } else if (kind == "audioChannelFormat") {
        read_channel(node, ValueReader(id), add(document_.channels, id) = {name, type_of(node, id)});
      } else {
        read_link(kind, id, node);
      }
    }
    return std::move(document_);
  }

 private:
  template <class Item>
  static Item& add(std::map<std::string, Item>& items, const std::string& id) {
    const auto [place, inserted] = items.try_emplace(id);
    if (id.empty() || !inserted) {
      ValueReader(id.empty() ? "an element" : std::string_view(id)).fail(id.empty() ? "has no id" : "is defined twice");
    }
    return place->second;
  }

  void read_object(const pugi::xml_node& node, const std::string& id, Object& object) {
    const ValueReader values(id);
    object.start_s = values.time_s(node.attribute("start")).value_or(0);
    object.duration_s = values.time_s(node.attribute("duration"));
    object.importance = values.importance(node.attribute("importance").value());
    read_values(node, values, object);
    for (const pugi::xml_node& child : node.children()) {
      if (name_of(child) == "alternativeValueSet") {
        read_value_set(child, id, object);
      }
    }
    object.objects = references(node, "audioObjectIDRef");
    object.alternatives = references(node, "audioComplementaryObjectIDRef");
    object.packs = references(node, "audioPackFormatIDRef");
    object.uids = references(node, "audioTrackUIDRef");
  }

  void read_value_set(const pugi::xml_node& node, const std::string& object_id, const Object& object) {
    const std::string id = upper_case(node.attribute("alternativeValueSetID").value());
    ValueSet& set = document_.value_sets[id] = {object_id, object};
    // An offset replaces the object's own as a whole, and not one coordinate at a time.
    if (!references(node, "positionOffset").empty()) {
      set.values.polar_offset = set.values.cartesian_offset = {};
    }
    read_values(node, ValueReader(id), set.values);
  }

  /// Reads the values that both an audioObject and an alternativeValueSet can have.
  static void read_values(const pugi::xml_node& node, const ValueReader& values, Object& object) {
    for (const pugi::xml_node& child : node.children()) {
      if (const std::string_view name = name_of(child); name == "gain") {
        object.gain = values.gain(child);
      } else if (name == "mute") {
        object.muted = ValueReader::flag(child);
      } else if (name == "headLocked") {
        object.head_locked = ValueReader::flag(child);
      } else if (name == "positionOffset") {
        const auto [index, cartesian] = coordinate_of(child, values);
        (cartesian ? object.cartesian_offset : object.polar_offset)[index] = values.number(child);
      }
    }
  }

  static void read_pack(const pugi::xml_node& node, const ValueReader& values, Pack& pack) {
    pack.packs = references(node, "audioPackFormatIDRef");
    pack.channels = references(node, "audioChannelFormatIDRef");
    pack.output_pack = first_reference(node, "outputPackFormatIDRef");
    pack.decode_pack = first_reference(node, "decodePackFormatIDRef");
    pack.encode_packs = references(node, "encodePackFormatIDRef");
    PackParameters& parameters = pack.parameters;
    parameters.importance = values.importance(node.attribute("importance").value());
    for (const pugi::xml_node& child : node.children()) {
      if (const std::string_view name = name_of(child); name == "normalization") {
        parameters.normalisation = values.normalisation(child);
      } else if (name == "nfcRefDist") {
        parameters.nfc_distance_m = values.number(child);
      } else if (name == "screenRef") {
        parameters.screen_related = ValueReader::flag(child);
      } else if (name == "absoluteDistance") {
        parameters.absolute_distance_m = values.number(child);
      }
    }
  }

  static void append_run(Channel run, Channel& channel) {
    channel.unsupported.merge(run.unsupported);
    for (Block& block : run.blocks) {
      block.speaker += static_cast<uint32_t>(channel.speakers.size());
    }
    channel.speakers.insert(channel.speakers.end(), run.speakers.begin(), run.speakers.end());
    if (channel.blocks.empty()) {
      channel.identity = std::move(run.identity);
      channel.blocks = std::move(run.blocks);
    } else {
      channel.blocks.insert(channel.blocks.end(), run.blocks.begin(), run.blocks.end());
    }
  }

  void read_channel(const pugi::xml_node& node, const ValueReader& values, Channel& channel) {
    for (const pugi::xml_node& child : node.children()) {
      if (const size_t index = child.attribute("run").as_ullong(); name_of(child) == "blocks" && index < runs_.size()) {
        append_run(std::exchange(runs_[index], {}), channel);
      } else if (name_of(child) == "audioBlockFormat") {
        read_block(child, default_divergence_deg(node.parent().attribute("version").value()), channel);
      } else if (name_of(child) == "frequency") {
        if (const std::string limit = upper_case(child.attribute("typeDefinition").value()); limit == "LOWPASS") {
          channel.passband.low_pass_hz = values.limit(child.child_value(), "frequency");
        } else if (limit == "HIGHPASS") {
          channel.passband.high_pass_hz = values.number(child);
        }
      }
    }
  }

  /// Reads one link of the chain from audioTrackUID through audioTrackFormat and audioStreamFormat to
  /// audioChannelFormat. The link between a track format and a stream format may be stated by either of the two.
  void read_link(const std::string& kind, const std::string& id, const pugi::xml_node& node) {
    if (kind == "audioTrackUID") {
      const std::string track = first_reference(node, "audioTrackFormatIDRef");
      add(document_.uids, id) = {track.empty() ? first_reference(node, "audioChannelFormatIDRef") : track,
                                 first_reference(node, "audioPackFormatIDRef")};
    } else if (kind == "audioStreamFormat") {
      add(document_.stream_channels, id) = first_reference(node, "audioChannelFormatIDRef");
      for (const std::string& track : references(node, "audioTrackFormatIDRef")) {
        document_.track_streams.try_emplace(track, id);
      }
    } else if (const std::string stream = first_reference(node, "audioStreamFormatIDRef");
               kind == "audioTrackFormat" && !stream.empty()) {
      document_.track_streams[id] = stream;
    }
  }

  std::vector<Channel> runs_;
  Document document_;
};

/// Detects UTF-16 by the byte order mark or by the encoding of a leading "<". Returns null for 8-bit encodings.
const char* wide_encoding_of(std::string_view xml) {
  using namespace std::string_view_literals;
  if (xml.starts_with("\xFF\xFE") || xml.starts_with("<\0"sv)) {
    return "UTF-16LE";
  }
  return xml.starts_with("\xFE\xFF") || xml.starts_with("\0<"sv) ? "UTF-16BE" : nullptr;
}

}  // namespace

pugi::xml_node find_adm_root(const pugi::xml_document& tree) {
  return tree.find_node([](const pugi::xml_node& node) { return name_of(node) == "audioFormatExtended"; });
}

Document read_document(const pugi::xml_node& root) { return DocumentReader({}).read(root); }

Document parse(std::string xml) {
  pugi::xml_document tree;
  return parse(std::move(xml), tree);
}

std::vector<Channel> load_outline(std::string xml, pugi::xml_document& tree, const BlockVisitor& visit) {
  if (const char* encoding = wide_encoding_of(xml)) {
    std::optional<std::string> narrow = to_utf8(std::string_view(xml).substr(0, xml.size() / 2 * 2), encoding);
    if (!narrow) {
      throw FormatError(
          fmt::format("Its ADM starts as {}, and does not go on so. Export it again, in UTF-8.", encoding));
    }
    xml = std::move(*narrow);
  }
  // Some writers pad the chunk with zero bytes, to leave room for later edits.
  xml.resize(std::min(xml.find('\0'), xml.size()));
  if (trimmed(xml).empty()) {
    return {};
  }
  // pugixml decodes ISO-8859-1 but not Windows-1252, so XML that declares the latter is converted here.
  constexpr size_t max_declaration_bytes = 80;
  if (const std::string declaration = lower_case(std::string_view(xml).substr(0, max_declaration_bytes));
      declaration.find("1252") < declaration.find("?>")) {
    xml = to_utf8(xml, "WINDOWS-1252").value_or(xml);
  }
  std::vector<Channel> runs = extract_blocks(xml, visit);
  if (const pugi::xml_parse_result result = tree.load_buffer(xml.data(), xml.size()); !result) {
    fail_at(xml, result.offset, result.description());
  }
  if (is_nested_too_deep(tree)) {
    throw FormatError(fmt::format(
        "Its ADM has over {} elements one inside another, which is the most. Export it again.", max_xml_depth));
  }
  return runs;
}

Document parse(std::string xml, pugi::xml_document& tree) {
  DocumentReader reader(load_outline(std::move(xml), tree));
  // `axml` may also hold metadata other than ADM. Without an audioFormatExtended element, the document is empty.
  return reader.read(find_adm_root(tree));
}

}  // namespace oa::adm
