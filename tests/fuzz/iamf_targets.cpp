// The fuzz targets for IAMF: its byte stream, its units as a container gives them, and the boxes of an MP4.

#include <objectaudio/iamf/decode/scene_decoder.hpp>
#include <objectaudio/iamf/stream/mp4_damage.hpp>
#include <objectaudio/iamf/stream/mp4_tracks.hpp>
#include <objectaudio/iamf/stream/seek_index.hpp>
#include <objectaudio/scene/codec/frame_limits.hpp>

#include "fuzz/scene_excerpt.hpp"

namespace oa::fuzz {
namespace {

using IamfStep = iamf::Splitter::Step;

struct IamfExcerpt : FrameSink {
  SceneExcerpt scene;

  void take(const Frame& frame) override {
    must_succeed([&] { check_limits(frame); });
    if (!scene.full()) {
      scene.add(frame);
    }
  }
};

/// Splits the stream as if it came `piece` bytes at a time. Returns the offset and the time at which each unit ends.
template <class Action>
std::vector<std::pair<size_t, double>> split_iamf(Bytes stream, size_t piece, Action on_step) {
  std::vector<std::pair<size_t, double>> ends;
  iamf::Splitter splitter;
  size_t offset = 0;
  for (IamfStep step; step.kind != IamfStep::Kind::end; offset += step.size) {
    const size_t size = std::max(piece, step.wanted);
    const Bytes rest = stream.subspan(offset, std::min(size, stream.size() - offset));
    step = splitter.next(rest, rest.size() < size);
    require(step.kind != IamfStep::Kind::nothing || step.size > 0 || step.wanted > size, "the splitter is stuck");
    on_step(splitter, step, rest.first(step.size));
    if (step.kind == IamfStep::Kind::unit) {
      ends.emplace_back(offset + step.size, step.end_s);
    }
  }
  return ends;
}

}  // namespace

void iamf_stream(const Input& input) {
  IamfExcerpt excerpt;
  std::optional<iamf::SceneDecoder> decoder;
  Warnings warnings;
  const auto decode = [&](const iamf::Splitter& splitter, const IamfStep& step, Bytes bytes) {
    if (step.kind == IamfStep::Kind::descriptors) {
      decoder.emplace(splitter.sequence()->descriptors(), "", 1, warnings);
    } else if (step.kind != IamfStep::Kind::nothing && decoder && !excerpt.scene.full()) {
      // A container may pass on any bytes as a unit, so the decoder gets the damage too.
      decoder->decode(bytes, excerpt);
    }
  };
  const auto whole = split_iamf(input.bytes, input.bytes.size() + 1, decode);
  const auto in_pieces = must_succeed([&] { return split_iamf(input.bytes, 1, [](auto&&...) {}); });
  require(whole == in_pieces, "the units depend on how the bytes are cut");
  iamf::SeekIndex index;
  must_succeed([&] { index.extend(reader_of(input.bytes), std::numeric_limits<double>::infinity()); });
  require(whole.empty() || index.duration_s(input.bytes.size()) >= whole.back().second, "an index has every unit");
  excerpt.scene.play(input.use);
}

void iamf_in_mp4(const Input& input) {
  iamf::has_iamf_brand(input.bytes);
  iamf::Mp4DamageFinder damage_finder(0, true);
  damage_finder.read(reader_of(input.bytes), input.bytes.size(), input.bytes.size());
  for (const iamf::Mp4DamageFinder::Damage& damage : damage_finder.damage()) {
    require(damage.size > 0 && damage.offset + damage.size <= input.bytes.size(), "damage lies outside the file");
  }
  iamf::Mp4TrackFinder finder;
  finder.push(0, input.bytes.first(input.bytes.size() / 3));
  finder.push(input.bytes.size() / 3, input.bytes.subspan(input.bytes.size() / 3));
  for (const iamf::Mp4Track& track : finder.tracks().value_or(std::vector<iamf::Mp4Track>{})) {
    iamf::read_descriptors(track.descriptor_obus.at(0));
  }
}

}  // namespace oa::fuzz
