// Tests that sending and receiving allocate nothing: RTP, AES67, data bursts and IAMF.

#include <gtest/gtest.h>

#include <objectaudio/aes67/receive/receiver.hpp>
#include <objectaudio/aes67/send/drift_follower.hpp>
#include <objectaudio/aes67/send/rtp_packetiser.hpp>
#include <objectaudio/aes67/send/send_schedule.hpp>
#include <objectaudio/iamf/decode/scene_decoder.hpp>
#include <objectaudio/iamf/encode/scene_encoder.hpp>
#include <objectaudio/iamf/stream/splitter.hpp>
#include <objectaudio/sadm/find/burst_finder.hpp>
#include <objectaudio/sadm/find/data_guard.hpp>
#include <objectaudio/scene/codec/opus_scene_encoder.hpp>
#include <objectaudio/scene/codec/packet_reader.hpp>
#include <objectaudio/scene/codec/packet_writer.hpp>
#include <objectaudio/transport/depacketiser.hpp>
#include <objectaudio/transport/packetiser.hpp>

#include "lib/allocation/busy_frame.hpp"
#include "lib/allocation/counter.hpp"
#include "support/iamf_stream.hpp"
#include "support/serial_stream.hpp"
#include "support/signals.hpp"

namespace oa::test {
namespace {

TEST(Allocation, SendingAes67) {
  const AudioBuffer audio = noise(2, 960, 0.01);
  const std::array data{aes67::DataChannel{.index = 1}};
  aes67::DataChannelFinder finder(2);
  aes67::DriftFollower follower(2);
  aes67::SendSchedule schedule(48000, 0.05);
  aes67::SendQueue queue(aes67::Encoding::l24, 2, 9600);
  aes67::RtpPacketiser packetiser({.channels = 2, .packet_samples = 960, .legs = {{}}}, 0, 2, 1, 1);
  std::vector<std::byte> frames(960 * queue.frame_bytes());
  expect_no_allocation({.steps = 200, .warm_up = 100}, [&](int index) {
    finder.examine(audio.view());
    queue.move(schedule.place({.due = 2400 + int64_t{960} * index, .samples = 960}, queue.marks()).move);
    EXPECT_GT(queue.write(follower.process(audio.view(), 1e-4, data)), 0);
    queue.read(frames);
    packetiser.pack(frames, int64_t{960} * index);
  });
}

TEST(Allocation, NoneInReceivingAes67WithLossAndARestart) {
  aes67::Receiver receiver({{.channels = 2, .legs = {{"239.69.0.1", 5004, 96, 0}}}}, {});
  AudioBuffer block(2, receiver.block_samples());
  std::vector<uint8_t> packet(12 + 48 * 6, 1);
  packet[0] = 0x80;
  packet[1] = 96;
  const size_t before = allocations();
  for (int number = 0; number < 1300; ++number) {
    packet[2] = number >> 8;
    packet[3] = number;
    packet[4] = number / 700;
    packet[6] = 48 * number >> 8;
    packet[7] = 48 * number;
    while (receiver.is_due(number * aes67::millisecond_ns)) {
      receiver.pull(block.view());
    }
    if (number % 20 != 10) {
      receiver.push(0, {std::as_bytes(std::span(packet)), {}, number * aes67::millisecond_ns});
    }
  }
  EXPECT_EQ(allocations() - before, 0);
  EXPECT_GT(receiver.status(0).concealed_samples, 0);
  EXPECT_EQ(receiver.status(0).sender_changes, 1);
}

TEST(Allocation, NoneInSendingAndReceiving) {
  struct Counter : ReceivedFrameSink {
    size_t tracks = 0;
    void push(const Frame& frame, FrameTiming /*timing*/) override { tracks += frame.tracks.size(); }
  };
  const AudioBuffer audio = noise(9, 960, 0.1);
  Frame frame = busy_frame(audio.view());
  std::vector<std::byte> packet(1 << 17);
#ifdef OBJECTAUDIO_HAVE_OPUS
  const std::array encodings = {Encoding::s24, Encoding::opus};
#else
  const std::array encodings = {Encoding::s24};
#endif
  for (const Encoding encoding : encodings) {
    OpusSceneEncoder opus;
    PacketWriter writer(encoding);
    Packetiser packetiser(1);
    Depacketiser receiver;
    Counter counter;
    expect_no_allocation({.steps = 200, .warm_up = 100}, [&](int index) {
      frame.position = int64_t{960} * index;
      const auto [coded, blocks] =
          encoding == Encoding::opus ? opus.push(frame, 48000) : OpusSceneEncoder::Coded{&frame};
      if (coded == nullptr) {
        return;
      }
      const std::span<std::byte> used = std::span(packet).first(writer.prepare(*coded, blocks));
      writer.write(*coded, used);
      const auto slices = packetiser.packetise(used, 1388);
      for (const auto& slice : slices.subspan(index % 10 == 5 ? 1 : 0)) {
        receiver.push(slice, std::nullopt, counter);
      }
    });
    EXPECT_GE(counter.tracks, 4 * 199);
  }
}

TEST(Allocation, SplittingAndDecodingIamf) {
  struct Counter : FrameSink {
    int64_t samples = 0;
    void take(const Frame& frame) override { samples += frame.samples; }
  } counter;
  const std::vector<std::byte> stream = iamf_stream_of(noise(4, 48000, 0.1).view(), 48000, 960);
  iamf::Splitter splitter;
  Bytes rest = Bytes(stream).subspan(splitter.next(stream, true).size);
  Warnings warnings;
  iamf::SceneDecoder decoder(splitter.sequence()->descriptors(), "", 1, warnings);
  expect_no_allocation({.steps = 50, .warm_up = 2}, [&](int /*index*/) {
    const size_t size = splitter.next(rest, true).size;
    decoder.decode(rest.first(size), counter);
    rest = rest.subspan(size);
  });
  EXPECT_EQ(counter.samples, 48000);
}

TEST(Allocation, FindingAndMutingBursts) {
  struct Counter : sadm::BurstObserver {
    int payloads = 0;
    void on_payload(const sadm::Payload& /*payload*/) override { ++payloads; }
    void on_damaged_burst(std::string_view /*problem*/) override {}
    void on_unread_burst(std::string_view /*reason*/) override {}
  } counter;
  AudioBuffer audio = serial_stream_of(std::vector<float>(9600), 48000, 960);
  sadm::BurstFinder finder({2, 48000}, 0, counter);
  sadm::DataGuard guard(2, 48000);
  expect_no_allocation({.steps = 10, .warm_up = 1}, [&](int index) {
    finder.process(audio.view().slice(index * 960, 960));
    guard.process(audio.view().slice(index * 960, 960));
  });
  EXPECT_EQ(counter.payloads, 10);
}

TEST(Allocation, IamfEncoding) {
  struct Counter : iamf::UnitSink {
    int64_t samples = 0;
    void take(Bytes /*obus*/, int64_t /*position*/, int unit_samples) override { samples += unit_samples; }
  };
  const AudioBuffer audio = noise(9, 960, 0.01);
  Frame frame = busy_frame(audio.view());
  frame.mixes.further_presets.push_back("moving");
  for (Track& track : frame.tracks) {
    track.mix_gains = {{1, 1}, {0.5, 0.6F}};
  }
  std::vector codecs = {iamf::Codec::pcm};
#if defined(OBJECTAUDIO_HAVE_OPUS) && defined(OBJECTAUDIO_HAVE_FLAC)
  codecs.insert(codecs.end(), {iamf::Codec::opus, iamf::Codec::flac});
#endif
  for (const iamf::Codec codec : codecs) {
    SCOPED_TRACE(iamf::name_of(codec));
    iamf::SceneEncoder encoder(frame, {.codec = codec});
    Counter counter;
    Warnings warnings;
    expect_no_allocation({.steps = 100, .warm_up = 50}, [&](int /*index*/) { encoder.push(frame, counter, warnings); });
    EXPECT_GT(counter.samples, 95 * 960);
  }
}

}  // namespace
}  // namespace oa::test
