// Helpers with which the subcommands build a GStreamer pipeline and run it to its end.

#pragma once

#include <functional>
#include <string>

#include "base/audio/raw_audio.hpp"
#include "cli/support/gstreamer.hpp"

namespace oa::cli {

/// True for a regular file that `bw64parse` can read. Throws FormatError if it is a WAV file with a damaged header.
bool is_pcm_wav_file(const std::string& path);

/// Something that works beside a running pipeline, in the thread that reads its bus.
class PipelineObserver {
 public:
  PipelineObserver() = default;
  PipelineObserver(const PipelineObserver&) = delete;
  PipelineObserver& operator=(const PipelineObserver&) = delete;
  virtual ~PipelineObserver() = default;

  /// Gets each message of the bus but an error or the end of the stream.
  virtual void on_message(GstMessage* message) noexcept = 0;
  /// Is called after each message, and at least every 10 ms.
  virtual void on_tick() noexcept = 0;
};

/// A pipeline that is built by appending elements to chains, and runs once, until the end of its inputs. Progress and
/// `play_only` follow the first chain.
class Pipeline {
 public:
  /// Creates an empty pipeline.
  Pipeline();
  /// Creates the pipeline, and calls `add_file_source`.
  explicit Pipeline(const std::string& input_path);
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;
  ~Pipeline();

  /// Each of these starts a new chain. This one reads the bytes of a file, or the standard input if the path is "-".
  void add_file_source(const std::string& path);
  /// This one starts with an element that keeps time itself, and returns it.
  GstElement* add_source(const char* factory);
  /// This one is like `add_source`, and takes the place of the file source that has just been added.
  GstElement* replace_file_source(const char* factory);
  /// This one starts with the launch description `line` and a queue. `option` is its name on the command line.
  void add_described_source(const char* option, const std::string& line);

  /// Creates an element, links it to the end of the chain and returns it.
  GstElement* add(const char* factory) { return add(make_element(factory)); }
  /// Appends an element that is in no pipeline yet, such as one from `bin_from_option`.
  GstElement* add(GstElement* element);
  /// Ends the chain on a new request pad of `muxer`, which is in the pipeline already, and returns that pad.
  gst::Owned<GstPad> link_to(GstElement* muxer);
  /// Appends a sink that writes to `path`, which must have come from `Outputs::add`.
  GstElement* add_file_sink(const std::string& path);
  /// Appends the elements that decode any kind of audio file to raw audio.
  void add_decoder(const std::string& input_path);
  /// Appends a demuxer, and an element that gets the first of its streams that it accepts.
  void add_after_demuxer(const char* demuxer, const char* factory);
  GstElement* last() const { return last_; }
  /// The element from that factory that was added last. Throws Error if there is none.
  GstElement* find(std::string_view factory) const;
  /// Starts a new branch: the next element that is added is linked to `tee`.
  void branch_from(GstElement* tee) { last_ = tee; }

  /// Limits the run to this time range of the file. The file's parser must have been added already.
  void play_only(double from_s, std::optional<double> to_s) { range_ = {parser_, from_s, to_s}; }

  /// `observer` must outlive the run.
  void set_observer(PipelineObserver* observer) { observer_ = observer; }

  /// Ends the stream at its sources, so that `run` returns once the outputs are complete. It is for a live source.
  void end_stream();

  using OnMessage = std::function<void(const GstStructure*)>;
  using OnProgress = std::function<void(double done_s, double total_s)>;

  /// Runs the pipeline to the end of the stream. It prints warnings as they come, and passes element messages to
  /// `on_message`. It throws the first error, or the first failure of a side output such as an event log.
  void run(const OnProgress& on_progress, const OnMessage& on_message = {});
  /// Runs the pipeline like the other overload, and shows a progress bar labelled `activity`.
  void run(const std::string& activity, const OnMessage& on_message = {});

  /// Runs a live programme until its input ends, or until Ctrl-C, which ends it cleanly. Faults are printed as they
  /// begin and end, and a side output that fails does not stop it. `status` gives the text beside the running time.
  void run_on_air(const std::function<std::string()>& status, const OnMessage& on_message = {});

 private:
  struct Range {
    GstElement* parser = nullptr;
    double from_s = 0;
    std::optional<double> to_s;
  };

  bool start();
  bool wait_for_parser(GstPad* output) const;
  void report_progress(const OnProgress& on_progress) const;

  Range range_;
  bool on_air_ = false;
  PipelineObserver* observer_ = nullptr;
  GstElement* parser_ = nullptr;  ///< The first element that keeps time. It answers position queries and seeks.
  bool parser_follows_demuxer_ = false;
  gst::Owned<GstElement> pipeline_;
  GstElement* last_ = nullptr;
};

}  // namespace oa::cli
