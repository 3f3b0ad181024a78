#include "fuzz/scene_deliveries.hpp"

#include <objectaudio/adm/profile/check/profile_check.hpp>
#include <objectaudio/adm/profile/write/profile_writer.hpp>
#include <objectaudio/adm/read/adm_reader.hpp>
#include <objectaudio/adm/read/serial/stream_decoder.hpp>
#include <objectaudio/browser/viewer_renderer.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/formats/gain_list.hpp>
#include <objectaudio/iamf/decode/scene_decoder.hpp>
#include <objectaudio/iamf/encode/scene_encoder.hpp>
#include <objectaudio/level/ride/scene_leveller.hpp>
#include <objectaudio/publish/scene/scene_framer.hpp>
#include <objectaudio/view/director.hpp>

#include "fuzz/scene_excerpt.hpp"

namespace oa::fuzz {
namespace {

/// Counts the samples of its frames, each of which must be fit to go into a packet.
struct SampleCounter : FrameSink {
  void take(const Frame& frame) override {
    PacketWriter().encode(frame);
    samples += frame.samples;
  }

  int64_t samples = 0;
};

}  // namespace

void level_scene(Packets packets, int rate_hz) {
  const LevelSettings settings{.balance = parse_group_gains(default_balance)};
  SceneLeveller leveller(rate_hz);
  SampleCounter levelled;
  const int64_t samples =
      for_each_frame(packets, [&](const Frame& frame) { leveller.push(frame, settings, levelled); });
  leveller.finish(settings, levelled);
  require(levelled.samples == samples, "a leveller gives back all that it gets");
}

void code_as_iamf(Packets packets) {
  struct Units : iamf::UnitSink {
    void take(Bytes obus, int64_t /*position*/, int unit_samples) override {
      all.emplace_back(obus.begin(), obus.end());
      samples += unit_samples;
    }
    std::vector<Packet> all;
    int64_t samples = 0;
  } units;
  std::optional<iamf::SceneEncoder> encoder;
  try {
    encoder.emplace(PacketReader().read(packets.front()), iamf::EncoderOptions{.codec = iamf::Codec::pcm, .order = 1});
  } catch (const SettingsError&) {
    return;  // No profile allows the scene.
  }
  Warnings warnings;
  for_each_frame(packets, [&](const Frame& frame) { encoder->push(frame, units, warnings); });
  encoder->finish(units, warnings);
  iamf::SceneDecoder decoder(iamf::read_descriptors(iamf::write_descriptors(encoder->descriptors())), "", 1, warnings);
  SampleCounter decoded;
  for (const Packet& unit : units.all) {
    require(decoder.decode(unit, decoded), "a unit that is written can be read");
  }
  require(decoded.samples == units.samples, "a stream decodes to the length that its encoder states");
}

void code_as_serial_adm(Packets packets, int rate_hz, sadm::EncoderOptions::Profile profile) {
  constexpr int channels = 8;
  constexpr int frame_samples = 1920;
  struct Link : sadm::PcmSink {
    explicit Link(int link_rate_hz) : decoder({link_rate_hz, channels}, std::nullopt, 0, decoded) {}
    void take(AudioView pcm, int64_t /*position*/, const sadm::FrameReport& /*report*/) override {
      decoder.process(pcm);
    }
    SampleCounter decoded;
    adm::StreamDecoder decoder;
  } link(rate_hz);
  if (profile == sadm::EncoderOptions::Profile::emission && !profile_allows_rate(AdmProfile::emission, rate_hz)) {
    return;
  }
  sadm::Encoder encoder({.channels = channels, .frame_s = to_seconds(frame_samples, rate_hz), .profile = profile},
                        rate_hz);
  Warnings warnings;
  Frame silence;
  const int64_t samples = for_each_frame(packets, [&](const Frame& frame) {
    encoder.push(frame, link, warnings);
    silence.reset(rate_hz, frame.end(), frame_samples);
  });
  // Most fuzzed scenes are too short for a burst, unless silence completes their frame.
  encoder.push(silence, link, warnings);
  encoder.finish(link, warnings);
  link.decoder.finish(true);
  require(link.decoded.samples == samples + silence.samples, "a flow is as long as its scene");
  const adm::SerialReport& report = link.decoder.player().report();
  require(report.damaged_frames == 0, report.damage.c_str());
}

void write_in_profile(Packets packets, int rate_hz, AdmProfile profile) {
  if (!profile_allows_rate(profile, rate_hz)) {
    return;
  }
  MemorySink file;
  Warnings warnings;
  ProfileWriter writer({.slots = 1}, profile, 0, rate_hz, file);
  for_each_frame(packets, [&](const Frame& frame) { writer.write(frame, warnings); });
  writer.finish(warnings);
  const AdmReader reader(chunks_of(file.bytes), {}, {}, warnings);
  const std::vector<Departure> departures = check_profile(CheckedFile::read(reader.chunks()), profile).departures;
  if (!departures.empty()) {
    const Departure& first = departures.front();
    throw std::logic_error(first.subject + " is " + first.value + ", and its profile asks for " + first.limit);
  }
}

void publish_scene(Packets packets) {
  struct Page : FrameSink {
    void take(const Frame& frame) override {
      for (const Event& event : frame.events) {
        director.add(event, frame.rate_hz);
      }
      const Viewpoint view = director.view_at(to_seconds(frame.end(), frame.rate_hz),
                                              frame.viewpoint.value_or(Viewpoint{}), default_look_ahead_s);
      require(std::isfinite(view.orientation.yaw_deg + view.orientation.pitch_deg + view.zoom), "a view is finite");
      Frame received = reader.read(packet = PacketWriter().encode(frame));
      renderer.render(received, {}, false);
    }
    Director director;
    Packet packet;
    PacketReader reader;
    ViewerRenderer renderer{publish::scene_rate_hz, std::nullopt};
  } page;
  publish::SceneFramer framer(page);
  for_each_frame(packets, [&](Frame& frame) { framer.push(frame, to_seconds(frame.position, frame.rate_hz), false); });
  framer.finish();
}

}  // namespace oa::fuzz
