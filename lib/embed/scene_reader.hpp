#pragma once

#include <memory>
#include <string>

#include <objectaudio/error.hpp>
#include <objectaudio/scene/frame.hpp>

namespace oa {

/// Reads a scene from start to end, from a `.oas` file or from a WAV, RF64 or BW64 file with ADM.
class SceneReader {
 public:
  /// Of several programmes in ADM, `programme` chooses one, as it does on admdemux.
  explicit SceneReader(const std::string& path, const std::string& programme = "");
  SceneReader(SceneReader&& other) noexcept;
  SceneReader& operator=(SceneReader&& other) noexcept;
  ~SceneReader();

  /// Null at the end. The frame lasts until the next call. Damaged frames are silent, and get a warning.
  const Frame* next();
  /// Complete once the end has been reached.
  const Warnings& warnings() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace oa
