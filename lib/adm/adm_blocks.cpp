// Implements `extract_blocks` (adm_xml.hpp): scans ADM's XML for audioBlockFormat elements (ITU-R BS.2076) and parses
// each by itself, so that memory stays bounded in a file with millions of them.
#include <utility>

#include <fmt/core.h>

#include <objectaudio/adm/adm_names.hpp>
#include <objectaudio/adm/block_reader.hpp>

namespace oa::adm {
namespace {

constexpr std::string_view block_name = "audioBlockFormat";

/// A pugixml tree can be thirty times the size of its text, so the limits below are checked before a tree is built.
constexpr size_t max_block_bytes = size_t{1} << 20;
/// The limit on tags and attributes outside the blocks. The largest file that AdmWriter makes has under half as many.
constexpr size_t max_tags_and_attributes = 8'000'000;

[[noreturn]] void fail_beyond(size_t limit, std::string_view what, SourceLocation where = SourceLocation::current()) {
  throw FormatError(
      fmt::format("Its ADM has over {} {}, which is the most. Export it again, with less in it.", limit, what), where);
}

/// Collects the XML that remains once the blocks are removed, and enforces the limit on its size.
class Outline {
 public:
  /// Appends a run of character data and the tag that follows it.
  void add(std::string_view text, std::string_view tag) {
    tags_and_attributes_ +=
        std::ranges::count_if(tag, [](char character) { return character == '<' || character == '='; });
    if (tags_and_attributes_ > max_tags_and_attributes) {
      fail_beyond(max_tags_and_attributes, "tags and attributes outside its blocks");
    }
    xml_.append(text).append(tag);
  }
  void add_lines_of(std::string_view text) { xml_.append(std::ranges::count(text, '\n'), '\n'); }
  std::string finish(std::string_view text) { return std::move(xml_.append(text)); }

 private:
  std::string xml_;
  size_t tags_and_attributes_ = 0;
};

/// The offset just past the comment, CDATA section, processing instruction or tag that starts at `at`. A ">" inside a
/// quoted attribute value does not end a tag. A DOCTYPE ends at its "[", since its declarations and comments follow.
size_t markup_end(std::string_view xml, size_t at) {
  using Delimiters = std::pair<std::string_view, std::string_view>;
  for (const auto& [start, end] : {Delimiters{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}}) {
    if (xml.substr(at).starts_with(start)) {
      const size_t found = xml.find(end, at + start.size());
      return found == std::string_view::npos ? xml.size() : found + end.size();
    }
  }
  for (char quote = 0; at < xml.size(); ++at) {
    if ((xml[at] == '>' || xml[at] == '[') && quote == 0) {
      return at + 1;
    }
    if (xml[at] == quote || (quote == 0 && (xml[at] == '"' || xml[at] == '\''))) {
      quote = quote == 0 ? xml[at] : '\0';
    }
  }
  return xml.size();
}

/// The element's name in a start tag or an end tag, without any namespace prefix.
std::string_view name_in_tag(std::string_view tag) {
  tag.remove_prefix(tag.starts_with("</") ? 2 : 1);
  tag = tag.substr(0, tag.find_first_of(" \t\r\n/>"));
  return tag.substr(tag.find(':') + 1);
}

bool is_block_tag(std::string_view tag) { return name_in_tag(tag) == block_name; }

/// What the blocks' meaning depends on, from the start tags of the elements that enclose them.
struct BlockContext {
  Type type = Type::objects;
  double divergence_deg = default_divergence_deg("");

  void note(std::string_view tag) {
    const std::string_view name = name_in_tag(tag);
    if ((name != "audioChannelFormat" && name != "audioFormatExtended") || tag.starts_with("</") ||
        tag.ends_with("/>")) {
      return;
    }
    // A malformed tag is reported later, when the outline is parsed.
    const std::string closed = std::string(tag.substr(0, std::min(tag.size() - 1, max_block_bytes))) + "/>";
    pugi::xml_document document;
    if (!document.load_buffer(closed.data(), closed.size(), pugi::parse_default, pugi::encoding_utf8)) {
      return;
    }
    const pugi::xml_node node = document.first_child();
    if (name == "audioFormatExtended") {
      divergence_deg = default_divergence_deg(node.attribute("version").value());
    } else {
      type = find_type(node, upper_case(node.attribute("audioChannelFormatID").value())).value_or(Type::objects);
    }
  }
};

size_t block_end(std::string_view xml, size_t start_tag_end) {
  size_t end = start_tag_end;
  if (xml[end - 2] == '/') {
    return end;
  }
  for (size_t at = xml.find('<', end); at != std::string_view::npos; at = xml.find('<', end)) {
    end = markup_end(xml, at);
    if (is_block_tag(xml.substr(at, end - at))) {
      break;
    }
  }
  return end;
}

}  // namespace

std::vector<Channel> extract_blocks(std::string& xml, const BlockVisitor& visit) {
  const std::string_view all = xml;
  std::vector<Channel> runs;
  Outline rest;
  size_t blocks = 0;
  pugi::xml_document block;
  BlockContext context;
  bool in_run = false;
  size_t done = 0;
  for (size_t at = all.find('<'); at != std::string_view::npos; at = all.find('<', done)) {
    size_t end = markup_end(all, at);
    const std::string_view tag = all.substr(at, end - at);
    if (tag.starts_with("</") || !is_block_tag(tag)) {
      rest.add(all.substr(done, at - done), tag);
      context.note(tag);
      in_run = in_run && tag.starts_with("<!--");
      done = end;
      continue;
    }
    end = block_end(all, end);
    if (end - at > max_block_bytes) {
      fail_beyond(max_block_bytes, "bytes in one block");
    }
    if (++blocks > max_blocks) {
      fail_beyond(max_blocks, "blocks");
    }
    if (const pugi::xml_parse_result result =
            block.load_buffer(&all[at], end - at, pugi::parse_default, pugi::encoding_utf8);
        !result) {
      fail_at(all, at + result.offset, result.description());
    }
    if (!std::exchange(in_run, true)) {
      rest.add("", fmt::format("<blocks run=\"{}\"/>", runs.size()));
      runs.push_back({.type = context.type});
    }
    if (visit) {
      visit(block.first_child(), runs.size() - 1, context.type);
    } else {
      read_block(block.first_child(), context.divergence_deg, runs.back());
    }
    rest.add_lines_of(all.substr(done, end - done));
    done = end;
  }
  rest.finish(all.substr(done)).swap(xml);
  return runs;
}

}  // namespace oa::adm
