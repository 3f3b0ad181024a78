// The console's audio pipeline: a file, a live source or a simulated match, through opaedetect and poimix to a sink.
// With `--no-audio` it is poimix alone, which then only moves a mixing desk's faders.

#pragma once

#include <mutex>

#include <objectaudio/simulate/simulator.hpp>

#include "base/audio/buffer_pool.hpp"
#include "cli/console/flow_watch.hpp"
#include "cli/console/options.hpp"
#include "cli/console/recorder.hpp"
#include "cli/support/audio_tap.hpp"
#include "cli/support/pipeline.hpp"

namespace oa::cli {

class MixPipeline {
 public:
  /// poimix reports 50 times a second, which the page's meters rely on for their fall rate.
  static constexpr double report_interval_s = 0.02;

  /// `rig_path` is a file that holds `rig`, for the elements to read. `recorder` must outlive the pipeline.
  MixPipeline(const ConsoleOptions& options, const Rig& rig, const std::string& rig_path, Recorder& recorder);
  MixPipeline(const MixPipeline&) = delete;
  MixPipeline& operator=(const MixPipeline&) = delete;
  ~MixPipeline();

  GstElement* mixer() const { return mixer_; }
  /// The opaedetect element, or null with `--no-audio`.
  GstElement* detector() const { return detector_; }

  /// The value of one of poimix's properties, as text that `set_property` accepts.
  std::string mixer_property(const char* name) const;
  /// Changes to `rig`, which the file at `rig_path` now holds, and to its microphones' settings. The sound goes on.
  void change_rig(const Rig& rig, const std::string& microphones);

  /// With `--no-audio`, both are `ok`.
  Flow input_flow() const { return input_ ? input_->state() : Flow::ok; }
  Flow output_flow() const { return output_ ? output_->state() : Flow::ok; }

  void play();
  /// Seeks back to the start of the input file. Returns false if the source is not a file, or if the seek fails.
  bool rewind();
  /// Pops the next message from the bus without waiting. Returns null if there is none.
  gst::Owned<GstMessage> pop_message();

 private:
  GstElement* append(GstElement* element);
  void add_source(const ConsoleOptions& options, const Rig& rig);
  void add_sink(const ConsoleOptions& options, Recorder& recorder);
  /// Adds a branch with a synchronised fakesink, which holds the pipeline to real time. A looped file or a simulation
  /// never ends, so a sink that does not wait for the clock could otherwise fill the disk.
  void add_pacer();
  /// Pushes the next block of the simulated match into the appsrc `source`. When one match ends, another begins.
  void simulate_more(GstElement* source);
  /// Returns the rig that the simulator is to change to with this block, if any.
  std::optional<Rig> take_rig_to_simulate();

  std::string rig_path_;
  bool from_file_;
  std::mutex mutex_;                    ///< Guards the next three members.
  std::optional<Rig> rig_to_simulate_;  ///< A new rig, until the simulator has taken it.
  int blocks_until_change_ = 0;
  bool simulated_rig_taken_ = false;  ///< False until the simulator has its first rig, which cannot wait.

  Rig simulated_rig_;
  uint64_t matches_ = 0;
  int64_t match_left_samples_ = 0;
  std::optional<Simulator> simulator_;
  int64_t simulated_samples_ = 0;
  AudioBuffer audio_;
  gst::BufferPool pool_;
  std::optional<AudioTap> tap_;
  gst::Owned<GstElement> pipeline_;
  GstElement* last_ = nullptr;
  GstElement* mixer_ = nullptr;
  GstElement* detector_ = nullptr;
  std::optional<FlowWatch> input_;
  std::optional<FlowWatch> output_;
};

}  // namespace oa::cli
