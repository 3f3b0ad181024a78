// Helpers for parsing ADM's XML with pugixml, shared by the files that read its elements.
#pragma once

#include <functional>

#include <pugixml.hpp>

#include <objectaudio/adm/adm_document.hpp>
#include <objectaudio/error.hpp>

namespace oa::adm {

/// The reader refuses a number beyond this, so the writers keep within it.
inline constexpr double max_magnitude = 1e9;

/// An XML element's local name, without any namespace prefix.
std::string_view name_of(const pugi::xml_node& node);

/// Like `parse` in adm_document.hpp, and leaves all of the XML but the blocks in `tree`.
Document parse(std::string xml, pugi::xml_document& tree);
/// Reads an audioFormatExtended element that still has its blocks, as a frame of serial ADM does.
Document read_document(const pugi::xml_node& root);
/// The audioFormatExtended element, wherever it is, or a null node.
pugi::xml_node find_adm_root(const pugi::xml_document& tree);

/// Parses the values inside one ADM element. A bad value throws a FormatError that names the element by its id.
class ValueReader {
 public:
  explicit ValueReader(std::string_view id) : id_(id) {}

  float number(const char* text, std::string_view what) const;
  float number(const pugi::xml_node& node) const { return number(node.child_value(), name_of(node)); }
  /// Like `number`, for the end of a range, which may be infinite or huge. It then gives the largest that `number` can.
  float limit(const char* text, std::string_view what) const;
  /// Reads an importance, from 0 to 10. Empty text gives nothing.
  std::optional<int> importance(const char* text) const;
  static bool flag(const pugi::xml_node& node);
  /// Reads a gain element as a linear factor, whether its gainUnit is linear or dB.
  float gain(const pugi::xml_node& node) const { return gain(node.child_value(), node.attribute("gainUnit").value()); }
  float gain(const char* text, std::string_view unit) const;
  std::optional<double> time_s(const pugi::xml_attribute& attribute) const;
  Normalisation normalisation(const pugi::xml_node& node) const;

  [[noreturn]] void fail(std::string_view problem, SourceLocation where = SourceLocation::current()) const;

 private:
  std::string_view id_;
};

/// The type of a pack or a channel, from its typeDefinition, its typeLabel or its id.
std::optional<Type> find_type(const pugi::xml_node& node, const std::string& id);

/// Reads a node's `coordinate` attribute. Returns its index (0 for azimuth or X, 1 for elevation or Y, 2 for distance
/// or Z), and whether it is Cartesian.
std::pair<size_t, bool> coordinate_of(const pugi::xml_node& node, const ValueReader& values);

/// Gets a block as it was written, the index of its run, and its channel's type.
using BlockVisitor = std::function<void(const pugi::xml_node& block, size_t run, Type type)>;

/// Parses the audioBlockFormat elements one at a time and removes them from `xml`, since a DOM tree of them all would
/// be ten times their size. Each run of consecutive blocks is replaced by `<blocks run="N"/>`, where N is its index in
/// the result. Line numbers are preserved. Throws FormatError if the XML is beyond the limits in docs/limits.md.
/// If `visit` is set, it gets the blocks, and the runs stay empty.
std::vector<Channel> extract_blocks(std::string& xml, const BlockVisitor& visit);

/// Decodes the text, extracts its blocks, and parses the rest into `tree`. Throws FormatError.
std::vector<Channel> load_outline(std::string xml, pugi::xml_document& tree, const BlockVisitor& visit = {});

[[noreturn]] void fail_at(std::string_view xml, size_t offset, std::string_view problem,
                          SourceLocation where = SourceLocation::current());

}  // namespace oa::adm
