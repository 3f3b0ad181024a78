#include "cli/commands/produce/chain.hpp"

#include <fmt/format.h>

#include <objectaudio/dsp/units.hpp>
#include <objectaudio/formats/gain_list.hpp>
#include <objectaudio/guard/delivery/gain_search.hpp>
#include <objectaudio/scene/mix_list.hpp>

#include "base/gobject/clock_time.hpp"
#include "cli/commands/produce/aes67_output.hpp"
#include "cli/support/message_text.hpp"

namespace oa::cli {
namespace {

/// The default balance, with the groups that the user has set in place of its own.
GroupGains balance_of(const ProduceOptions& options) {
  GroupGains balance = parse_group_gains(options.balance);
  for (const GroupGains::Fader& usual : parse_group_gains(default_balance).faders) {
    if (std::ranges::count(balance.faders, usual.group, &GroupGains::Fader::group) == 0) {
      balance.faders.push_back(usual);
    }
  }
  return balance;
}

std::string balance_text(const GroupGains& balance) {
  std::vector<std::string> items;
  items.reserve(balance.faders.size());
  for (const auto& [group, gain] : balance.faders) {
    items.push_back(fmt::format("{}={}", group, db_from_gain(gain)));
  }
  return fmt::format("{}", fmt::join(items, ","));
}

/// `clear` and `stadium`, followed by the user's presets. `clear` turns the crowd and the pitch down together, so a
/// format that has one gain for the whole world, as IAMF does, can carry it.
std::string presets_of(const ProduceOptions& options, const GroupGains& balance) {
  // With the two together this far under the commentary, a roar and a flurry of kicks still leave it 15 LU clear.
  constexpr double clear_margin_lu = 16;
  const double world_lu = db_from_power(square(balance.of(crowd_group)) + square(balance.of(pitch_group))) -
                          db_from_gain(balance.of(commentary_group));
  const double clear_db = std::clamp(-clear_margin_lu - world_lu, GroupGains::silent_db, 0.0);
  // With no commentary the presets are still there, so that whatever follows can ask for them.
  const std::string stadium =
      options.commentaries.empty() ? fmt::format("{}=0", crowd_group) : fmt::format("{}=off", commentary_group);
  return fmt::format("clear:{0}={2:.1f},{1}={2:.1f};stadium:{3}{4}{5}", crowd_group, pitch_group, clear_db, stadium,
                     options.presets.empty() ? "" : ";", options.presets);
}

void add_queue(Pipeline& pipeline, double length_s) {
  GstElement* queue = pipeline.add("queue");
  set_property(queue, "max-size-buffers", "0");
  set_property(queue, "max-size-bytes", "0");
  set_property(queue, "max-size-time", std::to_string(gst::seconds_to_time(length_s)));
}

void add_channels(Pipeline& pipeline, const std::vector<int>& numbers) {
  set_property(pipeline.add("channelpick"), "channels", fmt::format("{}", fmt::join(numbers, ",")));
}

/// How far the microphones must be held back for the earliest commentary that comes with them.
double longest_advance_s(const std::vector<Commentary>& commentaries) {
  double advance_s = 0;
  for (const Commentary& commentary : commentaries) {
    advance_s = std::max(advance_s, commentary.channel > 0 ? -commentary.delay_s : 0);
  }
  return advance_s;
}

/// Asks a sound card for as many channels as are needed, or else for more. Any other number is let through, since the
/// element that it does not suit gives a clearer error than a failed negotiation.
void prefer_channels(Pipeline& pipeline, const ProductionInputs& inputs) {
  int channels = inputs.microphone_channels.empty() ? inputs.rig.channels() : inputs.microphone_channels.back();
  for (const Commentary& commentary : inputs.commentaries) {
    channels = std::max(channels, commentary.channel);
  }
  set_property(
      pipeline.add("capsfilter"), "caps",
      fmt::format("audio/x-raw,channels={0}; audio/x-raw,channels=[{0},{1}]; audio/x-raw", channels, G_MAXINT));
}

/// How long the muxer waits for a live locator that is late. Locating a sound takes a burst of work, and the muxer
/// drops the frames that this makes later still. The wait adds to the latency only of an output that keeps time.
double locator_slack_s(const ProduceOptions& options) {
  constexpr double for_rtp_s = 0.05;
  constexpr double for_plant_or_monitor_s = 0.2;
  constexpr double for_file_s = 1;
  if (parse_rtp_address(options.output)) {
    return is_aes67_address(options.output) ? for_plant_or_monitor_s : for_rtp_s;
  }
  return options.console ? for_plant_or_monitor_s : for_file_s;
}

void add_commentary(Pipeline& pipeline, const Commentary& commentary, GstElement* tee, GstElement* mux) {
  if (commentary.file) {
    commentary.file->add_to(pipeline);
    // The sum of a mid-side pair is its left, and not its middle.
    if (const auto& plan = commentary.file->plan()) {
      const ChannelRoles roles = plan->stated().roles;
      if (const auto mid = std::ranges::find(roles, ChannelRole{ChannelRole::Kind::mid_side, 0}); mid != roles.end()) {
        add_channels(pipeline, {static_cast<int>(mid - roles.begin()) + 1});
      }
    }
    pipeline.add("audioconvert");
    set_property(pipeline.add("capsfilter"), "caps", "audio/x-raw,format=F32LE,channels=1");
  } else {
    pipeline.branch_from(tee);
    add_channels(pipeline, {commentary.channel});
    // The channel waits here for the locator, its queue, and the delays of this commentary and the others.
    constexpr double locator_backlog_s = 30;
    add_queue(pipeline, locator_backlog_s + 2 * max_commentary_delay_s);
  }
  const gst::Owned<GstPad> pad = pipeline.link_to(mux);
  name_input_of(pad.get(), fmt::format("the commentary ({})", commentary.language));
  set_property(pad.get(), "label", "commentary");
  set_property(pad.get(), "group", std::string(commentary_group));
  set_property(pad.get(), "language", commentary.language);
  set_property(pad.get(), "head-locked", "true");
  set_property(pad.get(), "delay", fmt::format("{}", commentary.delay_s));
}

}  // namespace

void add_levelled_scene(Pipeline& pipeline, const ProduceOptions& options, const ProductionInputs& inputs,
                        const std::string& events_path) {
  if (inputs.recording) {
    inputs.recording->add_to(pipeline);
  } else {
    pipeline.add_described_source("--source", options.source.value_or(""));
    prefer_channels(pipeline, inputs);
  }
  GstElement* tee = pipeline.add("tee");
  if (!inputs.microphone_channels.empty()) {
    add_channels(pipeline, inputs.microphone_channels);
  }
  if (const double advance_s = longest_advance_s(inputs.commentaries); advance_s > 0) {
    add_queue(pipeline, advance_s + 1);
  }
  GstElement* locator = add_locator(pipeline, options);
  set_property(locator, "ambience", "crowd");
  set_property(locator, "enhance", fmt::format("{}", options.enhance));
  set_property(locator, "events-location", events_path);
  add_queue(pipeline, 1);

  const GroupGains balance = balance_of(options);
  GstElement* mux = pipeline.add("objectmux");
  set_property(mux, "presets", presets_of(options, balance));
  name_input_of(gst::Owned<GstPad>(gst_element_get_static_pad(mux, "sink_0")).get(), "the microphone input");
  for (const Commentary& commentary : inputs.commentaries) {
    add_commentary(pipeline, commentary, tee, mux);
  }
  if (!inputs.recording) {
    set_property(mux, "latency", std::to_string(gst::seconds_to_time(locator_slack_s(options))));
  }
  if (is_aes67_address(options.output)) {
    set_property(pipeline.add("capsfilter"), "caps", fmt::format("audio/x-object-scene,rate={}", plant_rate_hz));
  } else if (inputs.recording) {
    if (const std::optional<RecordingPlan>& plan = inputs.recording->plan()) {
      set_property(pipeline.add("capsfilter"), "caps", fmt::format("audio/x-object-scene,rate={}", plan->rate_hz));
    }
  }
  GstElement* leveller = pipeline.add("scenelevel");
  set_property(leveller, "loudness", fmt::format("{}", options.loudness_lufs));
  set_property(leveller, "balance", balance_text(balance));
  set_property(leveller, "duck", fmt::format("{}", options.duck_db));
  // The report comes from the meter after the limiter.
  set_property(leveller, "interval", "0");
}

std::vector<std::string> preset_names(const ProduceOptions& options) {
  std::vector<std::string> names{std::string(main_preset)};
  std::ranges::transform(parse_presets(presets_of(options, balance_of(options))), std::back_inserter(names),
                         &Preset::name);
  return names;
}

void add_mastering(Pipeline& pipeline, const ProduceOptions& options, const std::string& encoding) {
  // A lossy codec raises peaks.
  constexpr double opus_ceiling_db = -3;
  add_queue(pipeline, 1);
  if (options.console) {
    // The faders follow the leveller, which would undo them, and the queue, which would delay them.
    pipeline.add("sceneview");
  }
  GstElement* limiter = pipeline.add("clipguard");
  set_property(limiter, "mode", "limit");
  set_property(limiter, "worst-case", "none");
  set_property(limiter, "layouts", "stereo,5.1");
  set_property(limiter, "true-peak", "true");
  set_property(limiter, "ceiling", fmt::format("{}", encoding == "opus" ? opus_ceiling_db : delivery_ceiling_db));
  set_property(limiter, "interval", "3600");
  set_property(pipeline.add("scenelevel"), "mode", "measure");
  if (encoding != "f32") {
    GstElement* encoder = pipeline.add("objectmux");
    set_property(encoder, "encoding", encoding);
    if (options.bitrate) {
      set_property(encoder, "bitrate", std::to_string(*options.bitrate));
    }
  }
}

}  // namespace oa::cli
