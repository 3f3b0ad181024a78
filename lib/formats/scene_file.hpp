#pragma once

#include <vector>

#include <objectaudio/formats/file.hpp>
#include <objectaudio/scene/scene_scanner.hpp>

namespace oa {

/// Reads a `.oas` file from start to end. Frames that are damaged come out silent.
class SceneFile {
 public:
  explicit SceneFile(const std::string& path) : file_(File::open(path)) {}

  /// Null at the end. The frame lasts until the next call. Throws FormatError if the file is not a scene.
  const Frame* next();

  const SceneScanner& scanner() const { return scanner_; }
  uint64_t bytes_read() const { return bytes_read_; }

 private:
  void refill();

  File file_;
  SceneScanner scanner_;
  std::vector<std::byte> bytes_;
  size_t begin_ = 0;
  size_t wanted_ = packet_header_bytes;
  bool at_end_ = false;
  uint64_t bytes_read_ = 0;
};

}  // namespace oa
