#include "base/renderer.hpp"

#include "base/scene_buffers.hpp"

namespace oa::gst {

void Renderer::configure(const GstCaps* caps) { negotiate(rate_of(caps)); }

void Renderer::negotiate(int rate_hz) {
  gst_pad_check_reconfigure(source_pad());
  const Owned<GstCaps> shared = agree_on_raw_caps(source_pad(), possible_output(), rate_hz);
  const RawFormat format = RawFormat::from_caps(shared.get());
  prepare(format);
  format_ = format;
  set_output_caps(shared.get());
}

void Renderer::process(Owned<GstBuffer> buffer) {
  if (gst_buffer_get_size(buffer.get()) == 0) {
    return;
  }
  const Mapped packet(buffer.get());
  const Frame& frame = read_packet(reader_, packet);
  if (frame.rate_hz != format_.rate_hz || gst_pad_needs_reconfigure(source_pad()) != FALSE) {
    negotiate(frame.rate_hz);
  }
  const GstClockTime timestamp = GST_BUFFER_PTS(buffer.get());
  gst_object_sync_values(GST_OBJECT_CAST(element()), samples_to_time(frame.position, frame.rate_hz));
  render(frame, output_.resize(format_.channels, frame.samples));
  silence_invalid_samples(output_.view());

  Owned<GstBuffer> rendered = interleaved_buffer(output_.view(), format_.sample_format);
  stamp(rendered.get(), frame.position, frame.samples, frame.rate_hz,
        is_valid(timestamp) ? signed_time(timestamp) - samples_to_time(frame.position, frame.rate_hz) : 0);
  if (GST_BUFFER_IS_DISCONT(buffer.get())) {
    GST_BUFFER_FLAG_SET(rendered.get(), GST_BUFFER_FLAG_DISCONT);
  }
  if (Owned<GstBuffer> inside = clip_to_segment(std::move(rendered), segment(), format_)) {
    push(std::move(inside));
  }
}

}  // namespace oa::gst
