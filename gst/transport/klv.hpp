#pragma once

#include <optional>

#include <objectaudio/dsp/pcm.hpp>

#include "base/handles.hpp"

namespace oa::gst {

inline constexpr const char* klv_caps = "meta/x-klv, parsed=true";

/// mpegtsmux drops a unit of more than about 65,500 bytes, and says nothing.
inline constexpr size_t most_klv_value_bytes = 60000;

/// A unit of SMPTE ST 336, with our key.
Owned<GstBuffer> klv_unit(Bytes value);

/// Takes a unit off the front of some bytes. Nothing if it is cut or has another key.
std::optional<Bytes> take_klv_value(Bytes& units);

}  // namespace oa::gst
