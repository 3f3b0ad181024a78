#include "cli/console/console.hpp"

#include <utility>

#include <fmt/format.h>

#include <objectaudio/formats/rig_file.hpp>
#include <objectaudio/locate/model/array_model.hpp>
#include <objectaudio/mix/mix_text.hpp>

#include "base/gobject/fields.hpp"
#include "cli/console/state/token_file.hpp"
#include "cli/support/http_server.hpp"

namespace oa::cli {
namespace {

std::string notice_of_forgetting(const std::string& forgotten) {
  return forgotten.empty() ? "" : fmt::format("The survey has forgotten {}. ", forgotten);
}

}  // namespace

Console::Console(const ServerOptions& options, const std::optional<std::string>& rig_path, const char* mode)
    : options_(options), mode_(mode), rig_store_(rig_path), keeper_(options, rig().path, mode) {}

void Console::check_usable(const Rig& edited) const {
  static_cast<void>(ArrayModel(edited));
  edited.require_channels(edited.size());
  check_fits(edited);
}

void Console::resume_rig() {
  if (const auto& stored = keeper_.stored(); stored && rig_store_.lacks_edits_of(stored->rig)) {
    try {
      check_usable(stored->rig.rig);
      rig_store_.resume(stored->rig);
    } catch (const Error& error) {
      keeper_.note_lost(fmt::format("The edited rig is not in use: {}", error.what()));
    }
  }
  check_usable(rig());
}

std::vector<MicrophoneSetting> Console::restored_microphones(const std::string& request, const Rig& stored_rig) {
  const std::vector<MicrophoneSetting> implied = parse_microphones("", stored_rig);
  const std::vector<MicrophoneSetting> stored =
      parse_requests(request, {stored_rig, implied}).microphones.value_or(implied);
  const MicrophoneOrigins match = match_microphones(stored_rig, rig());
  for (int index = 0; index < stored_rig.size(); ++index) {
    if (stored[index].state != implied[index].state && std::ranges::count(match, std::optional(index)) == 0) {
      keeper_.note_lost(fmt::format("\"{}\" was {}, and is no longer in the rig.", stored_rig.microphones[index].name,
                                    name_of(stored[index].state)));
    }
  }
  return carried_settings(stored_rig, stored, rig(), match);
}

void Console::restore_controls(const std::set<std::string>& given) {
  const std::optional<StoredState>& stored = keeper_.stored();
  if (!stored) {
    return;
  }
  panel_.restore(stored->alarms);
  for (const auto& [name, request] : controls_in(*stored)) {
    try {
      if (name == "microphone") {
        apply({.microphones = restored_microphones(request, stored->rig.rig)});
      } else if (!given.contains(name)) {
        apply(parse_requests(request, request_context()));
      }
    } catch (const Error& error) {
      keeper_.note_lost(fmt::format("The setting {:.80} is lost: {}", request, error.what()));
    }
  }
}

void Console::open() {
  const auto token_for = [this](bool is_loopback) {
    const bool needed = !is_loopback || options_.require_token;
    const std::string token =
        needed || options_.new_token ? stored_token(state_folder(options_.state_dir), options_.new_token) : "";
    return needed ? token : "";
  };
  server_.emplace(options_.address, options_.port,
                  PageServer::Handlers{
                      token_for, [this](const PageServer::Reply& reply) { greet(reply); },
                      [this](std::string_view text, const PageServer::Reply& reply) { handle_request(text, reply); }});
  keeper_.start(state(), panel_);
  publish_rig();
  update();
  fmt::print(report_stream(), "The console is at {}\n", server_->url());
  static_cast<void>(std::fflush(report_stream()));
}

void Console::update() {
  server_->remove_closed_pages();
  if (looking_at_disk_.is_due()) {
    rig_store_.look_at_disk();
    if (rig_store_.disk() != published_disk_) {
      publish_rig();
    }
  }
  publish_controls();
  if (checking_.is_due()) {
    publish_ports();
    panel_.read_terminal();
    publish_alarms();
    store_state();
  }
}

StoredState Console::state() const {
  StoredState now{rig_store_.stored()};
  add_to_state(now);
  std::ranges::remove_copy_if(panel_.alarms().list(), std::back_inserter(now.alarms), &Alarm::acknowledged);
  return now;
}

void Console::store_state() noexcept {
  warn_on_exception([this] { keeper_.keep(state(), panel_); });
}

void Console::send_to_all(const PageJson& message, bool droppable) {
  if (server_) {
    server_->send_to_all(compact_json(message), droppable);
  }
}

PageJson Console::rig_message() const {
  PageJson setup = describe_setup();
  setup.update({{"mode", mode_},
                {"file", rig().path},
                {"revision", rig_store_.revision()},
                {"disk", std::array{"same", "none", "unwritten", "changed"}[static_cast<size_t>(rig_store_.disk())]}});
  return {{"rig", PageJson::parse(rig_to_json(rig()))}, {"setup", setup}};
}

PageJson Console::controls_message() const {
  PageJson controls = describe_controls();
  controls["faults"] = panel_.microphone_faults();
  return {{"controls", controls}};
}

PageJson Console::alarms_message() const {
  PageJson list = PageJson::array();
  std::ranges::transform(panel_.alarms().list(), std::back_inserter(list), alarm_to_json);
  return {{"alarms", list}};
}

void Console::publish_rig() {
  published_disk_ = rig_store_.disk();
  send_to_all(rig_message());
  if (published_disk_ == RigStore::Disk::changed) {
    panel_.begin({"rig-changed", "rig",
                  fmt::format("{} has been changed outside this console, which is still using the rig as it was. "
                              "In Set-up, choose \"Use theirs\" or \"Save mine over it\".",
                              rig().path)});
  } else {
    panel_.end("rig-changed", "rig", "");
  }
  if (published_disk_ == RigStore::Disk::unwritten) {
    panel_.begin({"rig-unwritten", "rig",
                  fmt::format("The edited rig is in use, but is not in {}. Save it again.", rig().path)});
  } else {
    panel_.end("rig-unwritten", "rig", "");
  }
}

void Console::publish_controls() {
  if (PageJson message = controls_message(); message != published_controls_ || heartbeat_.is_over()) {
    heartbeat_.restart();
    published_controls_ = std::move(message);
    send_to_all(published_controls_);
  }
}

void Console::publish_alarms() {
  if (std::exchange(published_alarms_, panel_.alarms().changes()) != panel_.alarms().changes()) {
    send_to_all(alarms_message());
  }
}

void Console::publish_ports() {
  const auto describe = [](const std::vector<Port>& list, bool are_inputs) {
    PageJson items = PageJson::array();
    for (const Port& port : list) {
      items.push_back({{"name", port.name}, {"detail", port.detail}, {"state", name_of(port.state, are_inputs)}});
    }
    return items;
  };
  const Ports now = ports();
  if (!now.inputs.empty()) {
    panel_.follow_flow(now.inputs.front().state, now.outputs.front().state);
  }
  if (PageJson message = {{"io", {{"inputs", describe(now.inputs, true)}, {"outputs", describe(now.outputs, false)}}}};
      message != published_ports_) {
    published_ports_ = std::move(message);
    send_to_all(published_ports_);
  }
}

void Console::add_event(const GstStructure* fields) {
  constexpr size_t max_events = 40;
  PageJson event = {{"id", static_cast<uint64_t>(gst::number_in(fields, "id"))},
                    {"type", gst::text_in(fields, "type")}};
  for (const char* name : {"time", "x", "y", "error", "confidence"}) {
    event[name] = gst::number_in(fields, name);
  }
  send_to_all({{"event", event}});
  events_.push_back(std::move(event));
  if (events_.size() > max_events) {
    events_.pop_front();
  }
}

void Console::greet(const PageServer::Reply& reply) const {
  for (const PageJson& message :
       {rig_message(), controls_message(), alarms_message(), published_ports_, PageJson{{"events", events_}}}) {
    reply(compact_json(message));
  }
  for (const PageJson& message : greeting()) {
    reply(compact_json(message));
  }
}

void Console::handle_request(std::string_view text, const PageServer::Reply& reply) {
  std::optional<uint64_t> id;
  try {
    const Requests requests = parse_requests(text, request_context());
    id = requests.id;
    panel_.acknowledge(requests.acknowledged);
    apply(requests);
    if (requests.reload) {
      reload(requests.learning, reply);
    } else if (requests.save || requests.accept) {
      save_requested(requests, reply);
    }
  } catch (const Error& error) {
    id = id_of_refused(text);
    reply(compact_json({{"problem", error.what()}}));
  }
  if (id) {
    publish_controls();
    publish_alarms();
    reply(compact_json({{"done", *id}}));
  }
}

void Console::save_requested(const Requests& requests, const PageServer::Reply& reply) {
  if (const auto conflict =
          requests.revision && !requests.overwrite ? rig_store_.conflict(*requests.revision) : std::nullopt) {
    reply(compact_json(
        {{"conflict", {{"with", conflict->with}, {"revision", rig_store_.revision()}, {"text", conflict->text}}}}));
    return;
  }
  if (!requests.save) {
    save(learnt_rig(), {}, "What has been learnt is now the rig. The survey starts afresh, without marks. ");
  } else if (!save_edited(*requests.save, requests, reply)) {
    return;
  }
  reply(compact_json(
      {{"saved", {{"revision", rig_store_.revision()}, {"written", rig_store_.disk() != RigStore::Disk::unwritten}}}}));
}

PageJson Console::question_about(const std::string& forgotten, bool can_keep) const {
  return {{"conflict",
           {{"with", "learning"},
            {"revision", rig_store_.revision()},
            {"keepable", can_keep},
            {"text", fmt::format("With this rig the survey starts afresh, and forgets {}.", forgotten)}}}};
}

bool Console::save_edited(const Rig& edited, const Requests& requests, const PageServer::Reply& reply) {
  check_usable(edited);
  // The channels that the page names are those of the revision that it edited.
  const bool is_of_this_rig = requests.revision.value_or(rig_store_.revision()) == rig_store_.revision();
  const FormerChannels former = is_of_this_rig ? requests.former_channels : FormerChannels();
  const std::string forgotten = forgotten_by(edited);
  const std::optional<Rig> merged =
      forgotten.empty() ? std::nullopt : with_learning(edited, origins_as_stated(rig(), edited, former));
  if (!forgotten.empty() && requests.learning == OnLearning::ask) {
    reply(compact_json(question_about(forgotten, merged.has_value())));
    return false;
  }
  if (merged && requests.learning == OnLearning::keep) {
    save(*merged, former,
         "What was learnt of the untouched microphones is now in the rig. The rest is forgotten, with any marks. ");
  } else {
    save(edited, former, notice_of_forgetting(forgotten));
  }
  return true;
}

void Console::save(Rig edited, const FormerChannels& former_channels, const std::string& preface) {
  check_usable(edited);
  const Rig before = rig();
  const std::string outcome = rig_store_.save(std::move(edited));
  use_rig(before, origins_as_stated(before, rig(), former_channels));
  if (rig_store_.disk() == RigStore::Disk::unwritten) {
    panel_.begin({"rig-unwritten", "rig", preface + outcome});
  }
  publish_rig();
  publish_controls();
  send_to_all({{rig_store_.disk() == RigStore::Disk::unwritten ? "problem" : "notice", preface + outcome}});
  store_state();
}

void Console::reload(OnLearning learning, const PageServer::Reply& reply) {
  Rig found = rig_store_.read_file();
  check_usable(found);
  const std::string forgotten = forgotten_by(found);
  if (!forgotten.empty() && learning != OnLearning::forget) {
    reply(compact_json(question_about(forgotten, false)));
    return;
  }
  const Rig before = rig();
  rig_store_.adopt(std::move(found));
  use_rig(before, match_microphones(before, rig()));
  publish_rig();
  publish_controls();
  send_to_all({{"notice",
                fmt::format("{}{} has been read again, and is in use.", notice_of_forgetting(forgotten), rig().path)}});
}

}  // namespace oa::cli
