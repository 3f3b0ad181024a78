// The base class of elements that make a stream in time, built on GstBaseSrc.

#pragma once

#include <gst/base/gstbasesrc.h>

#include "base/classes/element.hpp"

namespace oa::gst {

/// The C++ side of a GstBaseSrc. Whatever its functions throw becomes one error on the bus. A subclass that needs more
/// of GstBaseSrc's virtual functions sets them in an `init_class` of its own, after it has called this one.
class Source {
 public:
  using Native = GstBaseSrc;
  using NativeClass = GstBaseSrcClass;
  static GType native_type() { return GST_TYPE_BASE_SRC; }
  static void init_class(GstBaseSrcClass* source_class);

  explicit Source(GstBaseSrc* source);
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  virtual ~Source() = default;

 protected:
  /// `start` runs on the way from READY to PAUSED, and `stop` on the way back. No streaming thread runs during either.
  virtual void start() = 0;
  virtual void stop() = 0;
  /// The element is about to enter or to leave PLAYING.
  virtual void set_playing(bool /*is_playing*/) {}

  /// Returns the output's fixed caps.
  virtual Owned<GstCaps> choose_caps() = 0;
  /// Returns null at the end of the stream or, in a live source, if the wait for data is interrupted.
  virtual Owned<GstBuffer> next_buffer() = 0;
  /// Returns false to leave the query to GstBaseSrc.
  virtual bool answer(GstQuery* query) const noexcept = 0;
  /// Returns false to refuse an event from downstream before GstBaseSrc sees it.
  virtual bool accepts(GstEvent* /*event*/) const noexcept { return true; }

  /// Sends tags downstream from the streaming thread. They follow the segment.
  void send_tags(Owned<GstTagList> tags) const;

  GstBaseSrc* source() const { return source_; }
  GstElement* element() const { return GST_ELEMENT_CAST(source_); }

  template <class Derived = Source>
  static Derived& from(gpointer source) {
    return static_cast<Derived&>(*static_cast<Source*>(g_object_get_qdata(static_cast<GObject*>(source), quark())));
  }

 private:
  static GQuark quark();
  GstStateChangeReturn change_state(GstStateChange transition);
  bool negotiate();
  GstFlowReturn create(GstBuffer** buffer);

  GstBaseSrc* source_;
};

}  // namespace oa::gst
