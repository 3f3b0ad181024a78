// Steady-state processing allocates nothing. This is a program of its own, since it replaces operator new.

#include <cstdlib>
#include <new>

#include <gtest/gtest.h>

#include <objectaudio/render/loudspeaker_gains.hpp>
#include <objectaudio/render/scene_mixer.hpp>
#include <objectaudio/scene/mux_input.hpp>
#include <objectaudio/scene/packet_reader.hpp>
#include <objectaudio/scene/packet_writer.hpp>

#include "lib/extraction.hpp"

namespace {

size_t& allocations() {
  static size_t count = 0;
  return count;
}

}  // namespace

[[gnu::noinline]] void* operator new(size_t size) {
  ++allocations();
  void* memory = std::malloc(std::max<size_t>(size, 1));
  return memory != nullptr ? memory : throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, size_t /*size*/) noexcept { std::free(memory); }

namespace oa::test {
namespace {

struct Chain : DetectorListener, ExtractorListener {
  Detector detector{{.types = 15}, 48000, 12, 0};
  Extractor extractor{football_rig(), 48000, 0};
  size_t events = 0;

  void on_candidate(const Candidate& candidate) override { extractor.add_candidate(candidate); }
  void on_event(const Event& /*event*/) override {}
  void take(const Frame& frame) override { events += frame.events.size(); }
  void on_air(const Air& /*air*/) override {}
  void on_fault(int /*channel*/, Fault /*fault*/) override {}
};

TEST(Allocation, NoneInDetectingAndLocating) {
  const AudioBuffer audio = record(stadium(), script_match(football_rig(), 15, true, 2), 15);
  Chain chain;
  const size_t before = allocations();
  for (int at = 0; at < audio.samples(); at += 600) {
    chain.detector.process(audio.view().slice(at, 600), {}, chain);
    chain.extractor.process(audio.view().slice(at, 600), {.enhance = true}, chain);
  }
  EXPECT_EQ(allocations() - before, 0);
  EXPECT_GT(chain.events, 15);
}

TEST(Allocation, NoneInMuxingCodingAndRendering) {
  const AudioBuffer audio = noise(2, 960, 0.1);
  MuxInput input(48000);
  input.set_raw_source({.rate_hz = 48000, .channels = 2});
  InputControls from{.label = "a label that is too long for a short string"};
  InputControls to = from;
  IdSource ids;
  Frame frame;
  PacketWriter writer(Encoding::s24);
  PacketReader reader;
  SceneMixer mixer(std::make_unique<LoudspeakerGains>(named_layout("7.1")));
  std::vector<std::byte> packet(65536);
  AudioBuffer output(8, 960);
  size_t before = 0;
  for (int index = 0; index < 100; ++index) {
    before = index == 5 ? allocations() : before;
    from.placement = to.placement;
    to.placement.position = Direction{index + 1.0};
    input.push_raw(audio.view(), int64_t{960} * index);
    frame.reset(48000, int64_t{960} * index, 960);
    input.pull(from, to, frame, ids);
    const std::span<std::byte> used = std::span(packet).first(writer.prepare(frame));
    writer.write(frame, used);
    mixer.render(reader.read(used), output.view());
  }
  EXPECT_EQ(allocations() - before, 0);
  EXPECT_GT(rms_of(output[4]), 0.05);
}

}  // namespace
}  // namespace oa::test
