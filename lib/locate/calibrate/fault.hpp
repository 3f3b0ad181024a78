#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include <objectaudio/space/rig.hpp>

/// What can be wrong with a microphone or a rig, and what the operator is told of it.
namespace oa {

enum class Fault : uint8_t { dead, inverted, humming, clipping, hot, misplaced, moved, delayed };

constexpr std::string_view name_of(Fault fault) {
  return std::array{
      "dead", "inverted", "humming", "clipping", "hot", "misplaced", "moved", "delayed"}[static_cast<size_t>(fault)];
}

/// What is done about a fault, to follow "microphone 3 is dead: ". Some are mended only while `calibrating`.
std::string_view treatment_of(Fault fault, bool calibrating = true);

/// The channel counts from 0.
std::string fault_warning(const Rig& rig, int channel, Fault fault, std::string_view advice);
std::string unfit_rig_warning(const Rig& rig);
std::string other_datum_warning(const Rig& rig, double ground_m);

class FaultObserver {
 public:
  virtual ~FaultObserver() = default;
  /// Once for each fault of each microphone, but for `moved` at each move. The channel counts from 0.
  virtual void on_fault(int channel, Fault fault) = 0;
  /// Once, if most of the sounds that several microphones hear clearly fit no place.
  virtual void on_unfit_rig() {}
  /// Once, if the sounds show that the pitch lies at this z and not at 0.
  virtual void on_other_datum(double /*ground_m*/) {}
};

}  // namespace oa
