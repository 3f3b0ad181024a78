// Says when something that is done regularly is due, by the monotonic clock.

#pragma once

#include <glib.h>

namespace oa::cli {

class Interval {
 public:
  explicit Interval(double length_s) : length_us_(static_cast<gint64>(length_s * G_USEC_PER_SEC)) {}

  /// Returns true, and starts the next interval, if this one is over.
  bool is_due() {
    const gint64 now_us = g_get_monotonic_time();
    if (now_us < due_us_) {
      return false;
    }
    due_us_ = (now_us < due_us_ + length_us_ ? due_us_ : now_us) + length_us_;
    return true;
  }
  void restart() { due_us_ = g_get_monotonic_time() + length_us_; }
  bool is_over() const { return g_get_monotonic_time() >= due_us_; }

 private:
  gint64 length_us_;
  gint64 due_us_ = 0;
};

}  // namespace oa::cli
