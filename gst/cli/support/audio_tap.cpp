#include "cli/support/audio_tap.hpp"

#include <utility>

#include "base/gobject/bus.hpp"

namespace oa::cli {

AudioTap::AudioTap(GstElement* sink, Action action) : action_(std::move(action)) {
  const GstPadProbeCallback on_buffer = [](GstPad* pad, GstPadProbeInfo* probe, gpointer self) {
    const bool processed = gst::guarded(GST_PAD_PARENT(pad), false, [&] {
      static_cast<AudioTap*>(self)->process(pad, gst_pad_probe_info_get_buffer(probe));
      return true;
    });
    return processed ? GST_PAD_PROBE_OK : GST_PAD_PROBE_REMOVE;
  };
  gst_pad_add_probe(gst::Owned<GstPad>(gst_element_get_static_pad(sink, "sink")).get(), GST_PAD_PROBE_TYPE_BUFFER,
                    on_buffer, this, nullptr);
}

void AudioTap::process(GstPad* pad, GstBuffer* buffer) {
  const gst::RawFormat format = gst::RawFormat::from_caps(gst::Owned<GstCaps>(gst_pad_get_current_caps(pad)).get());
  const gst::Mapped mapped(buffer);
  deinterleave(mapped.bytes().data(), format.sample_format,
               audio_.resize(format.channels, static_cast<int>(mapped.bytes().size() / format.frame_bytes())));
  action_(format, audio_.view());
}

}  // namespace oa::cli
