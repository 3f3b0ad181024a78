// Tests that the work on microphones allocates nothing: detecting, locating, mixing, tracking and listening to a room.

#include <gtest/gtest.h>

#include <objectaudio/acoustics/room_analyser.hpp>
#include <objectaudio/capture/room_extractor.hpp>
#include <objectaudio/mix/assisted_mixer.hpp>
#include <objectaudio/mix/faders.hpp>
#include <objectaudio/simulate/room.hpp>

#include "lib/allocation/counter.hpp"
#include "support/extraction.hpp"

namespace oa::test {
namespace {

struct Chain : DetectorObserver, ExtractorObserver {
  Detector detector{{.types = 15}, 48000, 12, 0};
  Extractor extractor{football_rig(), 48000, 0, {}, Ambience::crowd};
  size_t events = 0;

  void on_candidate(const Candidate& candidate) override { extractor.add_candidate(candidate); }
  void on_event(const Event& /*event*/) override {}
  void take(const Frame& frame) override { events += frame.events.size(); }
  void on_air(const Air& /*air*/) override {}
  void on_fault(int /*channel*/, Fault /*fault*/) override {}
};

TEST(Allocation, TheCountSeesBothNewAndMalloc) {
  // The volatile pointers keep the compiler from removing the allocations.
  void* (*volatile allocate)(size_t) = std::malloc;
  void* (*volatile allocate_new)(size_t) = ::operator new;
  const size_t before = allocations();
  std::free(allocate(8));
  const size_t after_malloc = allocations();
  ::operator delete(allocate_new(8));
  EXPECT_GT(allocations(), after_malloc);
  EXPECT_GT(after_malloc, before);
}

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

struct Mixing : DetectorObserver, MixObserver {
  Detector detector{{}, 48000, 12, 0};
  AssistedMixer mixer{football_rig(), 48000, 0, 1, AssistedMixer::look_ahead_s(football_rig())};
  Faders faders{football_rig(), 1};
  std::array<MicrophoneSetting, 12> settings{};
  size_t sounds = 0;

  void on_candidate(const Candidate& candidate) override { mixer.add_candidate(candidate); }
  void on_event(const Event& /*event*/) override {}
  void on_sound(const LocatedSound& /*sound*/) override { ++sounds; }
  void on_air(const Air& /*air*/) override {}
  void on_fault(int /*channel*/, Fault /*fault*/) override {}
  void on_mix(MutableAudioView /*mix*/, AudioView /*microphones*/, int64_t /*position*/) override {}
  std::span<const float> powers_for(double time_s) override {
    faders.update({mixer.cues().points_at(time_s, {}), settings}, time_s);
    return faders.powers();
  }
};

TEST(Allocation, NoneInFollowingEvents) {
  const AudioBuffer audio = record(stadium(), script_match(football_rig(), 8, true, 2), 8);
  Mixing chain;
  chain.mixer.begin_locating();
  const size_t before = allocations();
  for (int at = 0; at < audio.samples(); at += 600) {
    chain.detector.process(audio.view().slice(at, 600), {}, chain);
    chain.mixer.process(audio.view().slice(at, 600), chain);
  }
  EXPECT_EQ(allocations() - before, 0);
  EXPECT_GT(chain.sounds, 3);
}

TEST(Allocation, NoneInTrackingOnceItsSourcesHaveCome) {
  struct Counter : FrameSink {
    size_t tracks = 0;
    void take(const Frame& frame) override { tracks = std::max(tracks, frame.tracks.size()); }
  } counter;
  AudioBuffer audio(64, 6 * 16000);
  RoomSimulator(room_rig(), 16000, 1).render(audio.view());
  RoomExtractor extractor(room_rig(), {}, 16000, 0);
  extractor.process(audio.view().slice(0, 4 * 16000), 0.5, counter);
  const size_t before = allocations();
  extractor.process(audio.view().slice(4 * 16000, 2 * 16000), 0.5, counter);
  EXPECT_EQ(allocations() - before, 0);
  EXPECT_GE(counter.tracks, 64 + RoomSimulator::players);
}

TEST(Allocation, NoneInListeningToARoom) {
  const AudioBuffer audio = noise(2, 960, 0.1);
  RoomAnalyser listener(48000, 2);
  // The first block of decays votes after 60 s.
  expect_no_allocation({.steps = 3100, .warm_up = 100}, [&](int /*index*/) { listener.process(audio.view()); });
}

}  // namespace
}  // namespace oa::test
