#pragma once

#include <objectaudio/formats/wav_header.hpp>

#include "cli/command.hpp"
#include "cli/pipeline.hpp"

namespace oa::cli {

/// Whether it can be read twice.
bool is_file(const std::string& path);

/// A file of any kind that can be played as a scene.
class SceneInput {
 public:
  enum class Kind : uint8_t { scene, adm, ambisonics, loudspeakers, unnamed_channels };

  /// Throws if an option does not fit the file.
  explicit SceneInput(InputOptions options);

  Kind kind() const { return kind_; }
  /// Of any kind but a scene.
  const WavFormat& format() const { return format_; }
  int ambisonic_order() const { return order_; }
  /// From `bext`, where it is not 0.
  std::optional<double> start_time_s() const { return start_time_s_; }

  /// Adds the elements that make a scene of a pipeline's input, and gives objectmux if that is the last of them.
  /// Unnamed channels are refused, unless they may be objects.
  GstElement* add_to(Pipeline& pipeline, bool unnamed_as_objects = false) const;

 private:
  InputOptions options_;
  Kind kind_ = Kind::scene;
  WavFormat format_;
  int order_ = 0;
  std::optional<double> start_time_s_;
};

}  // namespace oa::cli
