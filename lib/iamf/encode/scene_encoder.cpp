#include <fmt/core.h>

#include <objectaudio/dsp/denormals.hpp>
#include <objectaudio/dsp/sample_range.hpp>
#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/simd/mixing.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/iamf/encode/gain_fit.hpp>
#include <objectaudio/iamf/encode/scene_encoder.hpp>
#include <objectaudio/text/text.hpp>

namespace oa::iamf {
namespace {

/// How closely parameter blocks follow the gains: within -80 dB if the codec is lossless, and otherwise within 0.1 dB
/// or 2.5 ms, which bounds their bitrate.
constexpr GainPrecision lossless_gains{.tolerance = 1e-4};
constexpr GainPrecision lossy_gains{.tolerance = 1e-2, .min_subblock_samples = 120};
/// Commentary and the orders 0 and 1 carry most of what is heard, so they get this much more than the higher orders.
constexpr double prominent_bitrate_factor = 1.5;

Loudness target_loudness(double loudness_lufs) {
  const Level ceiling = Level::from_db(r128_true_peak_db);
  return {.integrated = Level::from_db(loudness_lufs), .sample_peak = ceiling, .true_peak = ceiling};
}

double true_peak_db_of(const Loudness& loudness) { return loudness.true_peak.value_or(loudness.sample_peak).db(); }

/// True if a mix that is not silent is further from the target than EBU R 128 allows, or peaks above its ceiling.
bool misses_target(const Loudness& measured, double target_lufs) {
  constexpr double tolerance_lu = 0.5;
  constexpr double peak_tolerance_db = 0.3;
  return measured.integrated.db() > absolute_gate_lufs &&
         (std::abs(measured.integrated.db() - target_lufs) > tolerance_lu ||
          true_peak_db_of(measured) > r128_true_peak_db + peak_tolerance_db);
}

}  // namespace

SceneEncoder::SceneEncoder(const Frame& first, const EncoderOptions& options)
    : target_lufs_(options.loudness_lufs),
      codec_(codec_config_for(options.codec, first.rate_hz)),
      plan_(first, options.order),
      descriptors_(plan_.describe(codec_, target_loudness(target_lufs_))),
      mixer_(plan_, codec_.rate_hz),
      meter_(plan_, codec_.codec, codec_.rate_hz),
      units_(descriptors_) {
  add_substreams(options.bitrate);
}

double SceneEncoder::latency_s(Codec codec, int scene_rate_hz) {
  const CodecConfig config = codec_config_for(codec, scene_rate_hz);
  return ElementMixer::latency_s(scene_rate_hz, config.rate_hz) +
         to_seconds(config.samples_per_frame + config.pre_skip + SubstreamEncoder::lookahead_samples, config.rate_hz);
}

void SceneEncoder::add_substreams(int bitrate) {
  const int first_order_channels = FieldFormat{1}.channels();
  const int higher_channels = std::max(plan_.elements().front().channels - first_order_channels, 0);
  const double shares = higher_channels + prominent_bitrate_factor * (plan_.channels() - higher_channels);
  const double higher_bitrate = bitrate * (plan_.channels() / shares);
  for (const PlannedElement& element : plan_.elements()) {
    const int channels = element.kind == PlannedElement::Kind::stereo ? 2 : 1;
    for (int channel = 0; channel < element.channels; channel += channels) {
      const double factor = channel < first_order_channels ? prominent_bitrate_factor : 1;
      substreams_.push_back(
          {element.first_channel + channel, channels,
           SubstreamEncoder::create(codec_, channels, static_cast<int>(channels * factor * higher_bitrate))});
    }
  }
}

void SceneEncoder::apply_headroom() {
  const auto gain = static_cast<float>(gain_from_db(-coding_headroom_db));
  const MutableAudioView fresh = mixer_.audio().view(scaled_end_, static_cast<int>(mixer_.audio().end() - scaled_end_));
  scaled_end_ = mixer_.audio().end();
  for (int channel = 0; channel < fresh.channels; ++channel) {
    apply_ramp(fresh[channel], gain, gain);
    if (const float highest = peak(fresh[channel]); highest > 1) {
      clipped_peak_ = std::max(clipped_peak_, highest);
      std::ranges::for_each(fresh[channel], [](float& sample) { sample = std::clamp(sample, -1.0F, 1.0F); });
    }
  }
}

/// `gains` cover the samples that trimming leaves. The blocks hold them over the samples that are trimmed.
void SceneEncoder::add_gain_blocks(AudioView gains) {
  const GainPrecision precision = codec_.codec == Codec::opus ? lossy_gains : lossless_gains;
  for (const PlannedElement& element : plan_.elements()) {
    for (int index = 0; element.has_parameter_blocks() && index < std::ssize(element.mixes); ++index) {
      const std::span<const float> kept = gains[element.first_gain + index];
      padded_gains_.assign(unit_.trim.start, kept.front());
      padded_gains_.insert(padded_gains_.end(), kept.begin(), kept.end());
      padded_gains_.resize(codec_.samples_per_frame, kept.back());
      MixGainBlock& block = unit_.mix_gains.append();
      block.parameter_id = element.first_gain + index;
      fit_gain(padded_gains_, element.trim_db(), precision, block.subblocks);
    }
  }
}

void SceneEncoder::encode_unit(UnitSink& sink) {
  const FlushedDenormals flushed;
  AudioFifo& audio = mixer_.audio();
  const int64_t begin = coded_end_ - codec_.pre_skip;
  const SampleRange decoded{begin, begin + codec_.samples_per_frame};
  const SampleRange kept = decoded.intersection({0, std::min(audio.end(), mixer_.gains().end())});
  unit_.clear();
  unit_.trim = {static_cast<uint32_t>(kept.begin - decoded.begin), static_cast<uint32_t>(decoded.end - kept.end)};

  const AudioView gains = mixer_.gains().view(kept.begin, kept.size());
  add_gain_blocks(gains);
  meter_.measure(audio.view(kept.begin, kept.size()), gains);
  audio.read(coded_end_, input_.resize(audio.channels(), decoded.size() + SubstreamEncoder::lookahead_samples));
  for (uint32_t id = 0; id < substreams_.size(); ++id) {
    const Substream& substream = substreams_[id];
    unit_.frames.push_back(
        {id, substream.encoder->encode(input_.view().select(substream.first_channel, substream.channels))});
  }
  obus_.clear();
  units_.write(unit_, obus_);
  coded_end_ += codec_.samples_per_frame;
  audio.drop_before(kept.end);
  mixer_.gains().drop_before(kept.end);
  sink.take(obus_, kept.begin, kept.size());
}

void SceneEncoder::push(const Frame& frame, UnitSink& sink, Warnings& warnings) {
  mixer_.push(frame, warnings);
  apply_headroom();
  while (std::min(mixer_.audio().end(), mixer_.gains().end()) >=
         coded_end_ + codec_.samples_per_frame + SubstreamEncoder::lookahead_samples) {
    encode_unit(sink);
  }
}

void SceneEncoder::finish(UnitSink& sink, Warnings& warnings) {
  mixer_.finish(warnings);
  apply_headroom();
  while (std::max<int64_t>(coded_end_ - codec_.pre_skip, 0) < mixer_.audio().end()) {
    encode_unit(sink);
  }
  for (int mix = 0; mix < plan_.mixes().size(); ++mix) {
    const Loudness measured = meter_.loudness_of(mix, target_lufs_);
    descriptors_.presentations[mix].sub_mixes.front().loudness.front() = measured;
    // The default is no sign that the scene was levelled to it.
    if (target_lufs_ != EncoderOptions{}.loudness_lufs && misses_target(measured, target_lufs_)) {
      const MixPresentation::Annotation& name = descriptors_.presentations[mix].annotations.front();
      warnings.push_back(
          fmt::format("As IAMF, the mix \"{}/{}\" plays at {:.1f} LUFS with true peaks of {:.1f} dBTP, against a "
                      "target of {:g} LUFS and {:g} dBTP. "
                      "If the scene is on target, the difference comes from the Ambisonic decoder. For more headroom, "
                      "give a lower loudness.",
                      printable(name.label), printable(name.language), measured.integrated.db(),
                      true_peak_db_of(measured), target_lufs_, r128_true_peak_db));
    }
  }
}

}  // namespace oa::iamf
