#include "mix/steering.hpp"

#include <utility>

#include <fmt/core.h>

#include <objectaudio/formats/trajectory_file.hpp>
#include <objectaudio/mix/mix_text.hpp>

namespace oa::gst {
namespace {

Trajectory read_places(const std::string& path, Warnings& warnings) {
  Trajectory trajectory = read_trajectory(path, warnings);
  const auto first = trajectory.at(trajectory.max_channel(), 0);
  if (!first || !std::holds_alternative<WorldPosition>(*first)) {
    throw SettingsError(path + ": has directions, and a point of interest is a place. Give it the columns time,x,y.");
  }
  if (trajectory.max_channel() > static_cast<int>(max_points_of_interest)) {
    throw SettingsError(fmt::format("{}: has channel {}, and there are at most {} points. Number them from 1.", path,
                                    trajectory.max_channel(), max_points_of_interest));
  }
  return trajectory;
}

}  // namespace

Steering::Steering(GstElement* element, const Rig& rig, const MixSettings& settings, bool has_input)
    : element_(element),
      outputs_(settings.pair_m > 0 ? 2 : 1),
      rig_(std::make_shared<const Rig>(rig)),
      rig_revision_(settings.rig_revision),
      faders_(rig, outputs_) {
  microphones_.read_again(parse_microphones(settings.microphones, rig), parse_microphones("", rig));
  find_points(settings, 0, nullptr);
  if (!has_input) {
    rig_without_input_.emplace(element).start(settings, rig);
  }
}

std::shared_ptr<const Rig> Steering::rig() {
  const std::lock_guard lock(mutex_);
  return rig_;
}

void Steering::set_rig(const Rig& rig) {
  const std::lock_guard lock(mutex_);
  rig_without_input_.reset();
  change_rig(rig);
}

void Steering::change_rig(const Rig& rig) {
  const MicrophoneOrigins origins = match_microphones(*rig_, rig);
  faders_.set_rig(rig, origins);
  const std::vector<MicrophoneSetting> implied = parse_microphones("", rig);
  microphones_.read_again(carried_over(microphones_.value(), origins, implied), implied);
  rig_ = std::make_shared<const Rig>(rig);
}

void Steering::find_points(const MixSettings& settings, double time_s, CueList* cues) {
  const Trajectory& trajectory = trajectory_.get(element_, settings.trajectory, read_places);
  points_.clear();
  for (int channel = 1; channel <= std::max(trajectory.max_channel(), 1); ++channel) {
    if (const auto position = trajectory.at(channel, time_s)) {
      points_.push_back({std::get<WorldPosition>(*position).place_m});
    }
  }
  if (points_.empty()) {
    points_.push_back({{settings.x_m, settings.y_m, 0}});
  }
  // The cues, which are the points that events ask for, advance even while they are not followed, so that `follow` can
  // be switched at any time.
  if (const auto cued =
          cues != nullptr ? cues->points_at(time_s, points_.front().place_m) : std::span<const PointOfInterest>();
      settings.follow == Follow::events && !cued.empty()) {
    points_.assign(cued.begin(), cued.end());
  }
  const Vec3 before_m = std::exchange(main_point_m_, std::ranges::max(points_, {}, &PointOfInterest::weight).place_m);
  if (main_point_m_ != before_m) {
    OA_DEBUG(element_, "the point of interest moves to ({:.1f}, {:.1f}) m at {:.3f} s", main_point_m_.x,
             main_point_m_.y, time_s);
  }
  const auto& more = more_points_.get(element_, settings.more_points,
                                      [](const std::string& text, Warnings&) { return parse_points(text); });
  points_.insert(points_.end(), more.begin(), more.end());
}

void Steering::move_faders(const MixSettings& settings) {
  // While a new rig has yet to take effect, the text may already be meant for that rig.
  if (settings.rig_revision == rig_revision_) {
    microphones_.get(element_, settings.microphones,
                     [this](const std::string& text, Warnings&) { return parse_microphones(text, *rig_); });
  }
  faders_.update({points_, microphones_.value(), settings.exponent, settings.pair_m, settings.bypass,
                  static_cast<const Takeover&>(settings)},
                 seconds_now());
}

Vec3 Steering::steer(const MixSettings& settings, double time_s, const Input& input, CueList& cues,
                     std::vector<float>& powers) {
  const std::lock_guard lock(mutex_);
  audio_s_ = seconds_now();
  rig_revision_ = input.rig_revision;
  for (int channel = 0; channel < faders_.size(); ++channel) {
    faders_.set_dead(channel, input.dead[channel]);
  }
  find_points(settings, time_s, &cues);
  move_faders(settings);
  powers.assign(faders_.powers().begin(), faders_.powers().end());
  return main_point_m_;
}

bool Steering::steer_without_audio(const MixSettings& settings, double time_s) {
  constexpr double patience_s = 0.03;
  const std::lock_guard lock(mutex_);
  if (seconds_now() < audio_s_ + patience_s) {
    return false;
  }
  // Events and trajectories run on the audio's time. So while the audio is paused, a point that follows either stays
  // where it is.
  if (audio_s_ < 0 || (settings.follow == Follow::manual && settings.trajectory.empty())) {
    find_points(settings, time_s, nullptr);
  }
  if (rig_without_input_) {
    if (const std::optional<Rig> rig = rig_without_input_->next(settings, std::nullopt)) {
      change_rig(*rig);
    }
    rig_revision_ = rig_without_input_->revision();
  }
  move_faders(settings);
  return true;
}

Fields Steering::describe() {
  const std::lock_guard lock(mutex_);
  std::vector<double> gains;
  std::vector<double> driven;
  for (int channel = 0; channel < faders_.size(); ++channel) {
    gains.push_back(faders_.gain(channel));
    driven.push_back(faders_.driven(channel) ? 1 : 0);
  }
  Fields fields("poimix");
  fields.set("x", main_point_m_.x).set("y", main_point_m_.y).set("gains", gains).set("driven", driven);
  return fields;
}

}  // namespace oa::gst
