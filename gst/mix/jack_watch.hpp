#pragma once

#include <atomic>
#include <memory>

#ifdef OBJECTAUDIO_HAVE_JACK
#include <jack/jack.h>
#endif

namespace oa::gst {

/// Notices when the JACK server goes. RtMidi does not, and would wait for ever for it to take the next message.
class JackWatch {
 public:
  bool server_has_gone() const { return gone_; }

 private:
  std::atomic<bool> gone_ = false;

#ifdef OBJECTAUDIO_HAVE_JACK
  using Client = std::unique_ptr<jack_client_t, decltype(&jack_client_close)>;

  static Client connect(std::atomic<bool>& gone) {
    Client client(jack_client_open("objectaudio watch", JackNoStartServer, nullptr), jack_client_close);
    if (client) {
      jack_on_shutdown(
          client.get(), [](void* flag) { *static_cast<std::atomic<bool>*>(flag) = true; }, &gone);
      jack_activate(client.get());
    }
    return client;
  }

  Client client_ = connect(gone_);
#endif
};

}  // namespace oa::gst
