// The limit on how deep XML's elements nest. pugixml parses any depth, but it removes an element by recursion, so a
// tree must be checked before it is edited.

#pragma once

#include <pugixml.hpp>

namespace oa {

inline constexpr int max_xml_depth = 100;

inline bool is_nested_too_deep(pugi::xml_document& document) {
  struct DepthCheck : pugi::xml_tree_walker {
    bool for_each(pugi::xml_node& node) override {
      return depth() < max_xml_depth || node.type() != pugi::node_element;
    }
  } check;
  return !document.traverse(check);
}

}  // namespace oa
