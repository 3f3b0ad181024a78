#include "cli/terminal.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <csignal>
#include <mutex>

#include <fmt/format.h>
#include <unistd.h>

#include <objectaudio/formats/text.hpp>

namespace oa::cli {
namespace {

std::atomic<int>& caught_signal() {
  static std::atomic<int> number = 0;
  return number;
}

Warnings& kept_warnings() {
  static Warnings warnings;
  return warnings;
}

bool on_terminal() { return isatty(STDERR_FILENO) != 0; }

void clear_line() {
  if (on_terminal()) {
    static_cast<void>(std::fputs("\r\033[K", stderr));
  }
}

}  // namespace

void warn(const std::string& text) {
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  if (std::ranges::find(kept_warnings(), text) == kept_warnings().end()) {
    clear_line();
    fmt::print(stderr, "objectaudio: warning: {}\n", printable(text));
    kept_warnings().push_back(text);
  }
}

void warn(const Warnings& warnings) {
  for (const std::string& text : warnings) {
    warn(text);
  }
}

const Warnings& warnings_so_far() { return kept_warnings(); }

std::FILE*& report_stream() {
  static std::FILE* stream = stdout;
  return stream;
}

void catch_interruptions() {
  caught_signal() = 0;
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    // One that is ignored, as under nohup, stays so. The alarm ends a process that is stuck.
    const auto before = std::signal(number, [](int caught) {
      if (caught_signal().exchange(caught) == 0) {
        alarm(5);
      }
    });
    if (before == SIG_IGN) {
      static_cast<void>(std::signal(number, SIG_IGN));
    }
  }
  // A limit on file size should be an error like a full disk, not death.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
}

Progress::Progress(std::string activity) : activity_(std::move(activity)), shown_(on_terminal()) {}

Progress::~Progress() { clear_line(); }

void stop_if_interrupted() {
  if (const int number = caught_signal(); number != 0) {
    throw Interrupted(number);
  }
}

void Progress::update(double done_s, double total_s) {
  stop_if_interrupted();
  if (shown_) {
    show(total_s > 0 ? std::optional(done_s / total_s) : std::nullopt, clock_text(done_s));
  }
}

void Progress::show(std::optional<double> share, const std::string& words) {
  constexpr int width = 30;
  const auto now = std::chrono::steady_clock::now();
  if (now < next_drawing_ || !shown_) {
    return;
  }
  next_drawing_ = now + std::chrono::milliseconds(100);
  const double done = std::clamp(share.value_or(0), 0.0, 1.0);
  const std::string bar =
      share ? fmt::format("[{:<{}}] {:3.0f} % ", std::string(std::lround(done * width), '#'), width, 100 * done) : "";
  fmt::print(stderr, "\r\033[K{} {}{}", activity_, bar, words);
}

std::string clock_text(double time_s) {
  const int64_t tenths = std::llround(10 * time_s);
  const std::string seconds = fmt::format("{:02}.{}", tenths / 10 % 60, tenths % 10);
  const int64_t minutes = tenths / 600;
  return minutes < 60 ? fmt::format("{}:{}", minutes, seconds)
                      : fmt::format("{}:{:02}:{}", minutes / 60, minutes % 60, seconds);
}

std::string count_text(size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace oa::cli
