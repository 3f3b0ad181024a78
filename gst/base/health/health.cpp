#include "base/health/health.hpp"

#include <utility>

namespace oa::gst {
namespace {

constexpr double default_status_interval_s = 1;
constexpr double refresh_interval_s = 1;
/// Sums of buffer durations may fall short of an interval by rounding.
constexpr double rounding_s = 1e-6;

/// These ids follow those of any element's own property table.
enum HealthProperty : guint { status_interval_id = 1000, stats_id };

GQuark health_key() {
  static const GQuark key = g_quark_from_static_string("objectaudio-health");
  return key;
}

void copy_fields(const GstStructure* from, GstStructure* to) {
  for (gint index = 0; index < gst_structure_n_fields(from); ++index) {
    const gchar* name = gst_structure_nth_field_name(from, index);
    gst_structure_set_value(to, name, gst_structure_get_value(from, name));
  }
}

GParamSpec* inherited_stats(GObjectClass* object_class) {
  return g_object_class_find_property(static_cast<GObjectClass*>(g_type_class_peek_parent(object_class)), "stats");
}

/// The accessors of an element class's own properties, which the accessors of the health properties pass calls on to.
struct Accessors {
  GObjectSetPropertyFunc set;
  GObjectGetPropertyFunc get;
};

GQuark accessors_key() {
  static const GQuark key = g_quark_from_static_string("objectaudio-accessors");
  return key;
}

const Accessors& own_accessors(GObject* object) {
  return *static_cast<Accessors*>(g_type_get_qdata(G_OBJECT_TYPE(object), accessors_key()));
}

void read_stats(GObject* object, const Health& health, GValue* value) {
  Owned<GstStructure> stats = health.stats();
  if (GParamSpec* inherited = inherited_stats(G_OBJECT_GET_CLASS(object))) {
    static_cast<GObjectClass*>(g_type_class_peek(inherited->owner_type))
        ->get_property(object, inherited->param_id, value, inherited);
    Owned<GstStructure> all(gst_structure_copy(gst_value_get_structure(value)));
    copy_fields(stats.get(), all.get());
    stats = std::move(all);
  }
  g_value_take_boxed(value, stats.release());
}

}  // namespace

Health::Health(GstElement* element) : element_(element), status_interval_s_(default_status_interval_s) {
  g_object_set_qdata(G_OBJECT(element), health_key(), this);
}

Health* Health::of(GstElement* element) {
  return static_cast<Health*>(g_object_get_qdata(G_OBJECT(element), health_key()));
}

void Health::install_properties(GObjectClass* object_class) {
  // A class of a static type is never unloaded, so this memory lasts as long as the process.
  g_type_set_qdata(G_OBJECT_CLASS_TYPE(object_class), accessors_key(),
                   new (std::nothrow) Accessors{object_class->set_property, object_class->get_property});
  object_class->set_property = [](GObject* object, guint id, const GValue* value, GParamSpec* property) noexcept {
    if (id != status_interval_id) {
      own_accessors(object).set(object, id, value, property);
      return;
    }
    Health& health = *of(GST_ELEMENT_CAST(object));
    const std::lock_guard lock(health.mutex_);
    health.status_interval_s_ = g_value_get_double(value);
  };
  object_class->get_property = [](GObject* object, guint id, GValue* value, GParamSpec* property) noexcept {
    const Health& health = *of(GST_ELEMENT_CAST(object));
    if (id == stats_id) {
      read_stats(object, health, value);
    } else if (id == status_interval_id) {
      const std::lock_guard lock(health.mutex_);
      g_value_set_double(value, health.status_interval_s_);
    } else {
      own_accessors(object).get(object, id, value, property);
    }
  };
  constexpr double longest_interval_s = 86400;
  g_object_class_install_property(
      object_class, status_interval_id,
      g_param_spec_double(
          "status-interval", "status-interval", "The time between status messages, in seconds (0 = none)", 0,
          longest_interval_s, default_status_interval_s,
          static_cast<GParamFlags>(G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING)));
  if (inherited_stats(object_class) != nullptr) {
    g_object_class_override_property(object_class, stats_id, "stats");
  } else {
    g_object_class_install_property(
        object_class, stats_id,
        g_param_spec_boxed("stats", "stats", "The element's open faults and its counters, as in its status message",
                           GST_TYPE_STRUCTURE, static_cast<GParamFlags>(G_PARAM_READABLE | G_PARAM_STATIC_STRINGS)));
  }
}

std::string Health::name_with(const char* suffix) const {
  GstElementFactory* factory = gst_element_get_factory(element_);
  return fmt::format("{}-{}", factory != nullptr ? GST_OBJECT_NAME(factory) : "element", suffix);
}

void Health::announce(const FaultId& fault, Severity severity, bool begins, const std::string& text,
                      std::optional<Fields> details, SourceLocation where) const {
  Fields own = details ? std::move(*details) : Fields("fault");
  own.set("fault", fault.kind).set("subject", fault.subject).set("phase", begins ? "begin" : "end");
  Owned<GstStructure> fields(gst_structure_copy(default_details_.get()));
  copy_fields(own.release().get(), fields.get());
  gst_structure_set_name(fields.get(), name_with("fault").c_str());
  if (begins && severity == Severity::warning) {
    post_warning(element_, text, std::move(fields), where);
  } else {
    post_info(element_, text, std::move(fields), where);
  }
}

bool Health::open(OpenFault fault) {
  const std::lock_guard lock(mutex_);
  if (fault.ends_at_s) {
    *fault.ends_at_s += elapsed_s_;
  }
  if (const auto known = std::ranges::find(faults_, fault.id, &OpenFault::id); known != faults_.end()) {
    known->ends_at_s = fault.ends_at_s;
    return false;
  }
  faults_.push_back(std::move(fault));
  ++faults_begun_;
  return true;
}

void Health::begin_fault(const FaultId& fault, Severity severity, const std::string& text,
                         std::optional<Fields> details, SourceLocation where) {
  if (open({fault, severity})) {
    announce(fault, severity, true, text, std::move(details), where);
  }
}

void Health::note_fault(const FaultId& fault, Severity severity, const std::string& text, const std::string& end_text,
                        SourceLocation where) {
  if (open({fault, severity, recovery_s, end_text})) {
    announce(fault, severity, true, text, std::nullopt, where);
  }
}

void Health::end_fault(const FaultId& fault, const std::string& text, std::optional<Fields> details,
                       SourceLocation where) {
  std::unique_lock lock(mutex_);
  const bool was_open = std::erase_if(faults_, [&](const OpenFault& open) { return open.id == fault; }) > 0;
  lock.unlock();
  if (was_open) {
    announce(fault, Severity::notice, false, text, std::move(details), where);
  }
}

bool Health::has_fault(const FaultId& fault) const {
  const std::lock_guard lock(mutex_);
  return std::ranges::count(faults_, fault, &OpenFault::id) > 0;
}

void Health::count(const char* name, uint64_t amount) {
  const std::lock_guard lock(mutex_);
  const auto known = counters_.find(name);
  (known != counters_.end() ? known->second : counters_[name]) += amount;
}

void Health::measure(const char* name, double value) {
  const std::lock_guard lock(mutex_);
  const auto known = measurements_.find(name);
  (known != measurements_.end() ? known->second : measurements_[name]) = value;
}

void Health::refresh() {
  if (describe_) {
    Fields fields("own");
    describe_(fields);
    const std::lock_guard lock(mutex_);
    own_fields_ = fields.release();
    since_refresh_s_ = 0;
  }
}

void Health::advance(double time_s, double duration_s) {
  std::unique_lock lock(mutex_);
  has_data_ = true;
  time_s_ = time_s;
  const double elapsed_s = elapsed_s_ += duration_s;
  lock.unlock();
  end_momentary_faults(elapsed_s);
  post_status_if_due(duration_s, true);
}

void Health::end_momentary_faults(double until_s) {
  std::vector<OpenFault> ended;
  std::unique_lock lock(mutex_);
  std::ranges::copy_if(faults_, std::back_inserter(ended),
                       [until_s](const OpenFault& fault) { return fault.ends_at_s && *fault.ends_at_s <= until_s; });
  lock.unlock();
  for (const OpenFault& fault : ended) {
    end_fault(fault.id, fault.end_text);
  }
}

void Health::advance_without_data(double duration_s) { post_status_if_due(duration_s, false); }

void Health::post_status_if_due(double duration_s, bool can_refresh) {
  std::unique_lock lock(mutex_);
  since_status_s_ += duration_s;
  since_refresh_s_ += duration_s;
  const bool due = status_interval_s_ > 0 && since_status_s_ + rounding_s >= status_interval_s_;
  if (due) {
    since_status_s_ = std::fmod(since_status_s_ + rounding_s, status_interval_s_) - rounding_s;
  }
  const bool stale = !own_fields_ || since_refresh_s_ + rounding_s >= refresh_interval_s;
  lock.unlock();
  if (can_refresh && (due || stale)) {
    refresh();
  }
  if (due) {
    post_structure(element_, stats());
  }
}

void Health::reset() {
  const std::lock_guard lock(mutex_);
  faults_.clear();
  faults_begun_ = 0;
  for (auto& [name, count] : counters_) {
    count = 0;
  }
  for (auto& [name, value] : measurements_) {
    value = 0;
  }
  own_fields_.reset();
  has_data_ = false;
  time_s_ = elapsed_s_ = since_status_s_ = since_refresh_s_ = 0;
}

Owned<GstStructure> Health::stats() const {
  Fields fields(name_with("status").c_str());
  const std::lock_guard lock(mutex_);
  std::vector<Fields> open_faults;
  for (const OpenFault& fault : faults_) {
    open_faults.emplace_back("fault").set("fault", fault.id.kind).set("subject", fault.id.subject);
  }
  const bool impaired = std::ranges::count(faults_, Severity::warning, &OpenFault::severity) > 0;
  const char* unimpaired = has_data_ ? "ok" : "waiting";
  fields.set("time", time_s_).set("state", impaired ? "fault" : unimpaired);
  fields.set("faults", std::move(open_faults)).set("faults-begun", faults_begun_);
  for (const auto& [name, count] : counters_) {
    fields.set(name.c_str(), count);
  }
  for (const auto& [name, value] : measurements_) {
    fields.set(name.c_str(), value);
  }
  Owned<GstStructure> stats = fields.release();
  if (own_fields_) {
    copy_fields(own_fields_.get(), stats.get());
  }
  return stats;
}

}  // namespace oa::gst
