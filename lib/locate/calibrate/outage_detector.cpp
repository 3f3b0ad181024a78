#include <algorithm>

#include <objectaudio/dsp/simd/kernels.hpp>
#include <objectaudio/dsp/units.hpp>
#include <objectaudio/locate/calibrate/outage_detector.hpp>

namespace oa {
namespace {

/// Levels are those of the loudest microphone in one block, in dBFS.
struct OutageTuning {
  double block_s = 0.1;
  /// An outage begins, and ends, when this many blocks in a row show it.
  int deciding_blocks = 5;
  /// A converter with nothing on its input is quieter than this, even behind a preamplifier at a high gain.
  double max_converter_noise_db = -60;
  /// The noise of a 16-bit converter is under this level.
  double usual_converter_noise_db = -90;
  /// No crowd falls this far under its own background within half a second.
  double drop_db = 20;
  /// The level must also have fallen by `drop_db` within this many blocks, which reverberation of over 0.9 s does not
  /// do. In an empty ground, some seconds of whistles and kicks pass for the background, and then die away far under
  /// it.
  int falling_blocks = 3;
  /// The microphones are back within this much of their old background.
  double recovered_drop_db = 15;
  /// A converter's noise is steady, so they are also back this far above it, as after their gains were turned down.
  double rise_db = 10;
  /// The background is this quantile of the history, which leaves out both sounds and short dropouts.
  double background_quantile = 0.2;
  /// A noise floor remembers two seconds.
  int settling_blocks = 25;
};
constexpr OutageTuning outage;

}  // namespace

OutageDetector::OutageDetector(const Rig& rig) {
  for (int channel = 0; channel < rig.size(); ++channel) {
    if (!rig.microphones[channel].off) {
      channels_.push_back(channel);
    }
  }
  energies_.resize(channels_.size());
}

void OutageDetector::add(AudioView audio, int rate_hz) {
  const auto block = static_cast<int>(to_samples(outage.block_s, rate_hz));
  for (int done = 0; done < audio.samples && !channels_.empty();) {
    const AudioView piece = audio.slice(done, std::clamp(block - block_samples_, 1, audio.samples - done));
    for (size_t index = 0; index < channels_.size(); ++index) {
      const float sum = energy(piece[channels_[index]]);
      energies_[index] += std::isfinite(sum) ? sum : 0;
    }
    done += piece.samples;
    block_samples_ += piece.samples;
    if (block_samples_ >= block) {
      judge_block(db_from_power(std::ranges::max(energies_) / block_samples_));
      std::ranges::fill(energies_, 0);
      block_samples_ = 0;
    }
  }
}

std::optional<double> OutageDetector::background_db() const {
  // The newest blocks are left out, because they may hold the start of a fade.
  const int blocks = history_blocks_ - outage.deciding_blocks;
  if (blocks < outage.deciding_blocks) {
    return std::nullopt;
  }
  auto copy = history_db_;
  const std::span levels_db = std::span(copy).subspan(outage.deciding_blocks, blocks);
  const auto quantile = levels_db.begin() + static_cast<int>(outage.background_quantile * blocks);
  std::ranges::nth_element(levels_db, quantile);
  return *quantile;
}

void OutageDetector::judge_block(double level_db) {
  const std::optional<double> usual_db = background_db();
  const double just_before_db = history_db_[outage.falling_blocks - 1];
  const bool dropped = usual_db && level_db < std::min(std::min(*usual_db, just_before_db) - outage.drop_db,
                                                       outage.max_converter_noise_db);
  const bool dead = level_db < digital_silence_db || (out_ ? level_db < alive_db_ : dropped);
  had_background_ = had_background_ || usual_db;
  unsettled_blocks_ = dead && had_background_ ? outage.settling_blocks : std::max(unsettled_blocks_ - 1, 0);
  if (!dead && !out_) {
    std::shift_right(history_db_.begin(), history_db_.end(), 1);
    history_db_.front() = level_db;
    history_blocks_ = std::min(history_blocks_ + 1, static_cast<int>(history_db_.size()));
  }
  contrary_blocks_ = dead != out_ ? contrary_blocks_ + 1 : 0;
  if (contrary_blocks_ == outage.deciding_blocks) {
    out_ = dead;
    contrary_blocks_ = history_blocks_ = 0;
    alive_db_ = usual_db ? std::min(*usual_db - outage.recovered_drop_db,
                                    std::max(level_db, outage.usual_converter_noise_db) + outage.rise_db)
                         : digital_silence_db;
  }
}

}  // namespace oa
