// What the two modes of the web console share: the pages, the rig, the alarms, the events and the stored state.
// mix_console.hpp adds an assisted mix to it, and production/production_console.hpp a production.
// docs/console-socket.md lists the messages. All of it runs in the main thread, which no streaming thread waits for.

#pragma once

#include <deque>

#include "cli/console/interval.hpp"
#include "cli/console/page_server.hpp"
#include "cli/console/state/microphone_match.hpp"
#include "cli/console/state/rig_store.hpp"
#include "cli/console/state/state_keeper.hpp"

namespace oa::cli {

/// A mode's constructor calls `resume_rig`, builds its pipeline, and calls `restore_controls` and `open`. Its
/// destructor calls `store_state`.
class Console {
 public:
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  virtual ~Console() = default;

 protected:
  struct Ports {
    std::vector<Port> inputs;   ///< The first is the microphones.
    std::vector<Port> outputs;  ///< The first is the mix or the programme.
  };

  Console(const ServerOptions& options, const std::optional<std::string>& rig_path, const char* mode);

  /// Goes on with the rig as it was edited before a restart, if it still fits. Throws if the rig in use does not fit.
  void resume_rig();
  /// Applies the stored controls, apart from those that the command line has `given`.
  void restore_controls(const std::set<std::string>& given);
  /// Starts the server, and prints its URL.
  void open();
  /// Tells the pages what has changed, and stores it. Call it about every 10 ms.
  void update();
  void store_state() noexcept;

  /// Saves a rig and uses it, and tells the pages. `preface` goes before the notice.
  void save(Rig edited, const FormerChannels& former_channels, const std::string& preface = "");
  /// Passes a message of `tdoalocate`, or a `poimix-event`, to the pages.
  void add_event(const GstStructure* fields);
  void send_to_all(const PageJson& message, bool droppable = false);

  const Rig& rig() const { return rig_store_.rig(); }
  /// The state from before the restart, until `open`.
  const std::optional<StoredState>& stored() const { return keeper_.stored(); }
  const RigStore& rig_store() const { return rig_store_; }
  AlarmPanel& panel() { return panel_; }
  const AlarmPanel& panel() const { return panel_; }
  bool has_alarm(std::string_view kind, std::string_view subject) const {
    return panel_.alarms().is_open(kind, subject);
  }
  /// The latest events as the pages got them, with the oldest first.
  const std::deque<PageJson>& events() const { return events_; }

 private:
  /// Throws an Error if `edited` does not suit the input.
  virtual void check_fits(const Rig& edited) const = 0;
  /// Gives the elements the rig that has just replaced `before`.
  virtual void use_rig(const Rig& before, const MicrophoneOrigins& match) = 0;
  /// The rig that `accept` saves. Throws an Error if there is none.
  virtual Rig learnt_rig() const = 0;
  /// What the survey would forget if `edited` replaced the rig, in words, or an empty text.
  virtual std::string forgotten_by(const Rig& /*edited*/) const { return ""; }
  /// `edited` with what has been learnt of the microphones that it leaves untouched, if there is any of that.
  virtual std::optional<Rig> with_learning(const Rig& /*edited*/, const MicrophoneOrigins& /*match*/) const {
    return std::nullopt;
  }
  virtual RequestContext request_context() const = 0;
  /// Carries out the requests that are not about the rig or the alarms.
  virtual void apply(const Requests& requests) = 0;
  /// The mode's own fields of the messages `setup` and `controls`.
  virtual PageJson describe_setup() const = 0;
  virtual PageJson describe_controls() const = 0;
  /// Fills in the controls, and the mode's own members.
  virtual void add_to_state(StoredState& state) const = 0;
  virtual Ports ports() const = 0;
  /// The mode's own messages for a page that has just connected.
  virtual std::vector<PageJson> greeting() const = 0;

  void check_usable(const Rig& edited) const;
  std::vector<MicrophoneSetting> restored_microphones(const std::string& request, const Rig& stored_rig);
  void greet(const PageServer::Reply& reply) const;
  void handle_request(std::string_view text, const PageServer::Reply& reply);
  void save_requested(const Requests& requests, const PageServer::Reply& reply);
  /// Returns false if the sender has been asked about the survey instead.
  bool save_edited(const Rig& edited, const Requests& requests, const PageServer::Reply& reply);
  void reload(OnLearning learning, const PageServer::Reply& reply);
  PageJson question_about(const std::string& forgotten, bool can_keep) const;
  void publish_rig();
  void publish_controls();
  void publish_alarms();
  void publish_ports();

  PageJson rig_message() const;
  PageJson controls_message() const;
  PageJson alarms_message() const;
  StoredState state() const;

  ServerOptions options_;
  const char* mode_;
  RigStore rig_store_;
  AlarmPanel panel_{[this](const PageJson& message) { send_to_all(message); }};
  StateKeeper keeper_;
  std::deque<PageJson> events_;
  std::optional<PageServer> server_;

  // What the pages were last told.
  RigStore::Disk published_disk_ = RigStore::Disk::same;
  PageJson published_controls_;
  PageJson published_ports_;
  uint64_t published_alarms_ = 0;

  /// Unchanged controls are sent this often, so that a page can tell a stalled source from a lost connection.
  Interval heartbeat_{1};
  Interval checking_{0.2};
  Interval looking_at_disk_{1};
};

}  // namespace oa::cli
