// How an element reports its condition while it is on air. docs/on-air.md describes it for users.
//
// - A fault gets one message when it begins, and one when it ends. Both have details named `ELEMENT-fault`.
// - The read-only property `stats` has the open faults, the element's counters and any fields of its own.
// - The message `ELEMENT-status` has the same fields, and is posted every `status-interval`.

#pragma once

#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "base/gobject/bus.hpp"
#include "base/gobject/fields.hpp"

namespace oa::gst {

/// Identifies a fault, so that its end can be matched to its beginning.
struct FaultId {
  std::string kind;     ///< Such as "input-stalled". docs/on-air.md lists the kinds.
  std::string subject;  ///< The pad, property or microphone that is affected, or empty for the whole element.

  bool operator==(const FaultId&) const = default;
};

enum class Severity : uint8_t {
  notice,   ///< The listener hears nothing of the fault. It begins with an info message.
  warning,  ///< Something is lost. It begins with a warning.
};

/// Any thread may call any function, but none may be called with the element's object lock held, since they post.
class Health {
 public:
  /// A momentary fault ends once the stream has run for this long without it.
  static constexpr double recovery_s = 2;

  explicit Health(GstElement* element);
  Health(const Health&) = delete;
  Health& operator=(const Health&) = delete;
  ~Health() = default;

  /// Returns the Health of an element, or null if it has none.
  static Health* of(GstElement* element);
  /// Gives an element class the properties `status-interval` and `stats`. If its base class has `stats`, the base
  /// class's fields are kept.
  static void install_properties(GObjectClass* object_class);

  /// Announces a fault, unless it is open already. `details` may hold more fields for the message's details.
  void begin_fault(const FaultId& fault, Severity severity, const std::string& text,
                   std::optional<Fields> details = std::nullopt, SourceLocation where = SourceLocation::current());
  /// Announces a fault's end with an info message, if the fault is open.
  void end_fault(const FaultId& fault, const std::string& text, std::optional<Fields> details = std::nullopt,
                 SourceLocation where = SourceLocation::current());
  /// Reports one occurrence of a momentary fault, such as a lost packet. The first begins the fault. It ends with
  /// `end_text` after `recovery_s` without another.
  void note_fault(const FaultId& fault, Severity severity, const std::string& text, const std::string& end_text,
                  SourceLocation where = SourceLocation::current());
  /// Sets fields that the details of every fault get, unless the fault has its own values. Set them before streaming
  /// starts.
  void set_default_details(Fields details) { default_details_ = details.release(); }
  bool has_fault(const FaultId& fault) const;

  /// Adds to a counter, which is a field of `stats`. A counter is listed from its first call, so call it with 0 first.
  void count(const char* name, uint64_t amount = 1);
  /// Sets a measurement, which is a field of `stats`. It too is listed from its first call.
  void measure(const char* name, double value);
  /// Sets a function that adds the element's own fields to `stats`. Only `advance` and `refresh` call it, so it may
  /// read the streaming thread's state. Set it before streaming starts.
  void set_describer(std::function<void(Fields&)> describe) { describe_ = std::move(describe); }

  /// Tells of the stream's progress, from the streaming thread: `duration_s` more has been processed, up to the stream
  /// time `time_s`. It ends momentary faults, and posts the status when that is due.
  void advance(double time_s, double duration_s);
  /// Lets time pass while no data flows, so that the status is still posted.
  void advance_without_data(double duration_s);
  /// Brings the element's own fields up to date, from the streaming thread. `advance` does so once a second. Call it
  /// at the end of the stream too. Open faults then stay open, since an end is no recovery.
  void refresh();

  /// Forgets all faults and sets the counters to 0, without any message. It runs as the element starts.
  void reset();

  Owned<GstStructure> stats() const;

 private:
  struct OpenFault {
    FaultId id;
    Severity severity = Severity::warning;
    std::optional<double> ends_at_s;  ///< For a momentary fault: the value of `elapsed_s_` at which it ends.
    std::string end_text;
  };

  /// Opens the fault, or postpones its end. Returns true if it was not open.
  bool open(OpenFault fault);
  void announce(const FaultId& fault, Severity severity, bool begins, const std::string& text,
                std::optional<Fields> details, SourceLocation where) const;
  /// Ends the momentary faults that are due to end by that value of `elapsed_s_`.
  void end_momentary_faults(double until_s);
  void post_status_if_due(double duration_s, bool can_refresh);
  std::string name_with(const char* suffix) const;

  GstElement* element_;
  std::function<void(Fields&)> describe_;
  Owned<GstStructure> default_details_{gst_structure_new_empty("fault")};

  mutable std::mutex mutex_;  ///< Guards all the members below.
  double status_interval_s_;
  std::vector<OpenFault> faults_;
  uint64_t faults_begun_ = 0;
  std::map<std::string, uint64_t, std::less<>> counters_;
  std::map<std::string, double, std::less<>> measurements_;
  Owned<GstStructure> own_fields_;
  bool has_data_ = false;
  double time_s_ = 0;
  double elapsed_s_ = 0;  ///< How much of the stream has been processed. Unlike `time_s_`, it never jumps.
  double since_status_s_ = 0;
  double since_refresh_s_ = 0;
};

}  // namespace oa::gst
