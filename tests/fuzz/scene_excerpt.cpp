#include "fuzz/scene_excerpt.hpp"

#include <objectaudio/adm/read/adm_reader.hpp>
#include <objectaudio/adm/write/adm_writer.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/guard/clip_guard.hpp>
#include <objectaudio/render/ambisonic/ambisonic_renderer.hpp>
#include <objectaudio/render/oars/oars_renderer.hpp>
#include <objectaudio/render/vbap/loudspeaker_renderer.hpp>
#include <objectaudio/render/wfs/wfs_renderer.hpp>
#include <objectaudio/scene/codec/opus_scene_encoder.hpp>
#include <objectaudio/scene/mux/mux_input.hpp>
#include <objectaudio/scene/stem.hpp>
#include <objectaudio/transport/depacketiser.hpp>
#include <objectaudio/transport/packetiser.hpp>
#include <objectaudio/view/scene_view.hpp>

#include "fuzz/scene_deliveries.hpp"

namespace oa::fuzz {
namespace {

/// Renderers are slow to construct, so each is constructed once, for this rate. Frames at other rates are not rendered.
constexpr int usual_rate_hz = 48000;

template <class Renderer, class... Arguments>
void render(Packets packets, const Arguments&... arguments) {
  static Renderer renderer(arguments...);
  renderer.reset();
  for_each_frame(packets, [](const Frame& frame) {
    require(frame.rate_hz != usual_rate_hz || renderer.render(frame).samples == frame.samples,
            "a render is as long as its frame");
  });
}

void view(Packets packets) {
  SceneView viewer;
  ViewControls controls{.view = {.x_m = 3, .yaw_deg = 40, .zoom = 2}, .relative = true, .doppler = true};
  for_each_frame(packets, [&](Frame& frame) {
    viewer.process(frame, controls);
    *controls.view.x_m += 1;
    controls.mix = controls.mix.preset.empty() ? MixChoice{"clear", "de"} : MixChoice{};
    AudioBuffer stem(2, frame.samples);
    mix_stem(frame, "", stem.view());
  });
}

void guard(Packets packets) {
  struct Limited : GuardObserver {
    void interval_ended(const LoadReport& /*report*/) override {}
    void overload_ended(const LoadReport& /*report*/) override {}
    void frame_limited(const Frame& frame, bool /*changed*/) override { samples += frame.samples; }
    int64_t samples = 0;
  } limited;
  // The guard's worst-case search is off, because it would take five times as long as all the other uses together.
  static ClipGuard limiter(
      {.worst_case = std::nullopt, .layouts = {named_layout("5.1")}, .true_peak = true, .limit = true}, usual_rate_hz);
  limiter.reset();
  int64_t samples = 0;
  for_each_frame(packets, [&](const Frame& frame) {
    if (frame.rate_hz == usual_rate_hz) {
      limiter.push(frame, {}, limited);
      samples += frame.samples;
    }
  });
  limiter.finish({}, limited);
  require(limited.samples == samples, "a limiter gives back all that it gets");
}

void mux(Packets packets) {
  constexpr int frame_samples = 100;
  MuxInput input(usual_rate_hz);
  int64_t position = 0;
  for_each_frame(packets, [&](Frame frame) {
    input.push_scene(frame, position);
    position += frame.samples;
  });
  input.queue().close_tracks();
  IdSource ids;
  MixMerger merger;
  Frame frame;
  for (position = 0; position < input.queue().ready_until(); position += frame_samples) {
    frame.reset(usual_rate_hz, position, frame_samples);
    frame.viewpoint = Viewpoint{{1, 2, 3}};
    merger.offer(0, input.offered_mixes(frame, ""));
    merger.list_mixes({}, frame);
    input.pull({}, {.placement = {.gain = 0.5}}, frame, ids, merger);
    merger.finish({}, frame);
  }
}

void code_as_opus([[maybe_unused]] Packets packets) {
#ifdef OBJECTAUDIO_HAVE_OPUS
  OpusSceneEncoder encoder;
  PacketWriter writer(Encoding::opus);
  PacketReader reader;
  const auto read_back = [&](const OpusSceneEncoder::Coded& coded) {
    if (coded.frame != nullptr) {
      Packet packet(writer.prepare(*coded.frame, coded.blocks));
      writer.write(*coded.frame, packet);
      reader.read(packet);
    }
  };
  for_each_frame(packets, [&](const Frame& frame) {
    if (frame.rate_hz == usual_rate_hz) {
      read_back(encoder.push(frame, OpusSceneEncoder::default_bitrate));
    }
  });
  read_back(encoder.finish(OpusSceneEncoder::default_bitrate));
#endif
}

void send(Packets packets) {
  struct Arrived : ReceivedFrameSink {
    void push(const Frame& /*frame*/, FrameTiming /*timing*/) override { ++frames; }
    size_t frames = 0;
  } arrived;
  Packetiser packetiser(1);
  Depacketiser receiver;
  for (const Packet& packet : packets) {
    for (const Packet& slice : packetiser.packetise(packet, min_slice_bytes)) {
      require(slice.size() <= min_slice_bytes, "a slice fits its room");
      receiver.push(slice, std::nullopt, arrived);
    }
  }
  receiver.finish(arrived);
  require(receiver.counts().dropped_slices == 0 && arrived.frames >= packets.size(), "all that is sent arrives");
}

void archive(Packets packets, int rate_hz) {
  MemorySink file;
  Warnings warnings;
  AdmWriter writer({.slots = 1}, rate_hz, file);
  const int64_t samples = for_each_frame(packets, [&](const Frame& frame) { writer.write(frame, warnings); });
  writer.finish(warnings);
  AdmReader reader(chunks_of(file.bytes), {}, {}, warnings);
  require(reader.uses_scene_chunk() && reader.frame_at(samples - 1).end == samples, "an archive has the whole scene");
  AdmReader by_its_adm(chunks_of(file.bytes), {.adm_only = true}, {}, warnings);
  by_its_adm.describe(by_its_adm.frame_at(0));
}

}  // namespace

void SceneExcerpt::add(const Frame& frame) {
  constexpr int max_kept_samples = 1000;
  constexpr int max_kept_channels = 80;
  ++seen_;
  int channels = 0;
  for (const Track& track : frame.tracks) {
    channels += track.info.channels();
  }
  const bool follows = packets_.empty() || (frame.position == end_ && frame.rate_hz == rate_hz_);
  if (follows && seen_ <= max_frames && frame.samples <= max_kept_samples && channels <= max_kept_channels &&
      frame.position <= max_position) {
    packets_.push_back(must_succeed([&] { return PacketWriter().encode(frame); }));
    rate_hz_ = frame.rate_hz;
    end_ = frame.end();
  }
}

void SceneExcerpt::play(Use use) const {
  if (packets_.empty()) {
    return;
  }
  must_succeed([&] {
    switch (use) {
      case Use::loudspeakers:
        return render<LoudspeakerRenderer>(packets_, named_layout("5.1.4"), usual_rate_hz);
      case Use::ambisonics:
        return render<AmbisonicRenderer>(packets_, AmbisonicOptions{.order = 2});
      case Use::wave_field:
        return render<WfsRenderer>(packets_, named_layout("7.1"), usual_rate_hz);
      case Use::parametric:
        return render<OarsRenderer>(packets_, named_layout("5.1"), usual_rate_hz);
      case Use::view:
        return view(packets_);
      case Use::guard:
        return guard(packets_);
      case Use::mux:
        return mux(packets_);
      case Use::opus:
        return code_as_opus(packets_);
      case Use::network:
        return send(packets_);
      case Use::archive:
        return archive(packets_, rate_hz_);
      case Use::level:
        return level_scene(packets_, rate_hz_);
      case Use::iamf:
        return code_as_iamf(packets_);
      case Use::serial:
        return code_as_serial_adm(packets_, rate_hz_, sadm::EncoderOptions::Profile::none);
      case Use::serial_emission:
        return code_as_serial_adm(packets_, rate_hz_, sadm::EncoderOptions::Profile::emission);
      case Use::atmos:
        return write_in_profile(packets_, rate_hz_, AdmProfile::atmos);
      case Use::emission:
        return write_in_profile(packets_, rate_hz_, AdmProfile::emission);
      case Use::site:
        return publish_scene(packets_);
    }
  });
}

AdmChunks chunks_of(Bytes file) { return {reader_of(file), file.size()}; }

}  // namespace oa::fuzz
