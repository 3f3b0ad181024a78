#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace oa::gst {

/// Both directions of a connection to a desk. Neither waits. Both throw Error if the port has gone.
class MidiPort {
 public:
  /// By part of its name, "virtual" to make one, or the path of a raw MIDI or serial device.
  /// Throws SettingsError, with the ports that there are.
  static std::unique_ptr<MidiPort> open(const std::string& name);

  virtual ~MidiPort() = default;
  /// Messages of three bytes each.
  virtual void send(std::span<const uint8_t> bytes) = 0;
  /// Appends what has come.
  virtual void receive(std::vector<uint8_t>& bytes) = 0;
};

}  // namespace oa::gst
