#pragma once

#include <functional>
#include <string>

#include "base/handles.hpp"

namespace oa::cli {

/// A chain of elements that runs once, to its end.
class Pipeline {
 public:
  /// It starts with a source for the file, or for the standard input if the path is "-".
  explicit Pipeline(const std::string& input_path);
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;
  ~Pipeline();

  /// Links one more element to the end.
  GstElement* add(const char* factory);

  /// Prints warnings as they come, and throws the first error. Element messages go to `on_message`.
  void run(const std::string& activity, const std::function<void(const GstStructure*)>& on_message = {});

 private:
  gst::Owned<GstElement> pipeline_;
  GstElement* last_ = nullptr;
};

/// From text, as on a launch line.
void set_property(GstElement* element, const char* name, const std::string& value);

}  // namespace oa::cli
