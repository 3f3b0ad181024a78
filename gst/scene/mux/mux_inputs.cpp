#include "scene/mux/mux_inputs.hpp"

#include <objectaudio/dsp/units.hpp>

namespace oa::gst {

void MuxInputs::follow_pads(std::span<const Owned<GstAggregatorPad>> pads, int output_hz) {
  std::erase_if(leaving_, [](const auto& source) { return source->has_left(); });
  std::vector<std::unique_ptr<MuxSource>> present;
  for (const auto& pad : pads) {
    const auto is_its_source = [&](const auto& source) { return source && source->pad() == pad.get(); };
    // Unless a pad has come or gone, each source is at its pad's index, and no search is needed.
    const auto same_index = sources_.begin() + std::min(std::ssize(present), std::ssize(sources_));
    const auto known = same_index != sources_.end() && is_its_source(*same_index)
                           ? same_index
                           : std::ranges::find_if(sources_, is_its_source);
    MuxPad& input = mux_pad(pad.get());
    const bool starts_afresh = known != sources_.end() && (*known)->must_start_afresh();
    if (starts_afresh) {
      forget_cue(pad.get());
    }
    const bool keep = !input.flushed.exchange(false) && known != sources_.end() && !starts_afresh;
    present.push_back(keep ? std::move(*known) : std::make_unique<MuxSource>(pad.get(), element_, health_, output_hz));
    if (input.release_is_pending) {
      present.back()->leave(MuxSource::Leaving::with_pad);
    }
  }
  std::erase(sources_, nullptr);
  for (const auto& source : sources_) {
    OA_INFO(element_, "{} has been released or flushed, so its tracks fade out", GST_PAD_NAME(source->pad()));
    source->leave(MuxSource::Leaving::without_pad);
  }
  std::ranges::move(sources_, std::back_inserter(leaving_));
  sources_ = std::move(present);
}

void MuxInputs::flush() {
  sources_.clear();
  leaving_.clear();
  read_until_ = 0;
}

/// Reads the inputs towards `request.read_until` a frame at a time, and returns how far they are to be read now. If one
/// input ran far ahead of another that comes from the same tee, the other's queue would fill and block them both.
int64_t MuxInputs::read_in_step(MuxSource::FrameRequest request, int frame_samples) {
  const int64_t goal = request.read_until;
  for (request.read_until = std::clamp(read_until_, request.end, goal); request.read_until < goal;) {
    const auto filled = std::ranges::count_if(sources_, [&](const auto& source) { return source->fill(request); });
    if (filled < std::ssize(sources_)) {
      break;
    }
    request.read_until = std::min(request.read_until + frame_samples, goal);
  }
  read_until_ = request.read_until;
  return read_until_;
}

MuxInputs::Reading MuxInputs::read(MuxSource::FrameRequest request, int output_hz, int frame_samples, bool timeout) {
  int64_t earliness = 0;
  int64_t longest_fade = 0;
  for (const auto& source : sources_) {
    source->follow_timing(request);
    earliness = std::max(earliness, -source->delay_samples());
    longest_fade = std::max(longest_fade, source->is_live() ? 0 : source->fade_samples());
  }
  request.live_until = request.end + earliness;
  const int64_t goal = request.live_until + longest_fade;
  request.read_until = goal;
  request.read_until = timeout ? goal : read_in_step(request, frame_samples);

  const bool has_only_released_inputs = sources_.empty() && !leaving_.empty();
  Reading reading{.ready = !std::ranges::all_of(sources_, &MuxSource::is_leaving) || has_input_fading_away() ||
                           has_only_released_inputs,
                  .has_more_steps = request.read_until < goal};
  for (const auto& source : sources_) {
    const bool filled = source->fill(request);
    if (!filled && timeout) {
      OA_DEBUG(source->pad(), "no data by the deadline, so the frame at {:.3f} s goes out without it",
               to_seconds(request.position, output_hz));
    }
    reading.ready = filled && reading.ready;
    reading.blocked_by_events = reading.blocked_by_events || (!filled && mux_pad(source->pad()).queued_events > 0);
    reading.latency_s = std::max(reading.latency_s, source->latency_s());
  }
  reading.latency_s += to_seconds(earliness, output_hz);
  return reading;
}

bool MuxInputs::has_input_fading_away() const {
  return std::ranges::any_of(sources_, &MuxSource::is_fading_away) ||
         std::ranges::any_of(leaving_, &MuxSource::is_fading_away);
}

/// If a live input has ended, returns how far the inputs that have ended go, apart from clips that wait for their cues.
std::optional<int64_t> MuxInputs::end_of_live_programme() const {
  std::optional<int64_t> last;
  bool is_live = false;
  for (const auto& source : sources_) {
    if (!source->is_leaving() && source->end() && !source->is_held_until(INT64_MIN)) {
      last = std::max(last, source->end());
      is_live = is_live || source->is_live();
    }
  }
  return is_live ? last : std::nullopt;
}

std::optional<int64_t> MuxInputs::end() const {
  const std::optional<int64_t> live_end = end_of_live_programme();
  std::optional<int64_t> last;
  for (const auto& source : sources_) {
    if (!source->is_leaving() && !(live_end && source->is_held_until(*live_end))) {
      const std::optional<int64_t> end = source->end();
      if (!end) {
        return std::nullopt;
      }
      last = std::max(last, end);
    }
  }
  return has_input_fading_away() ? std::nullopt : last;
}

bool MuxInputs::has_restarting_input() const {
  return std::ranges::any_of(
      sources_, [](const auto& source) { return source->end() && mux_pad(source->pad()).queued_events > 0; });
}

void MuxInputs::offer_mixes(const Frame& frame, bool on_air, MixMerger& merger) {
  for (const auto& source : sources_) {
    source->offer_mixes(frame, on_air, merger);
  }
}

void MuxInputs::add_to(Frame& frame, IdSource& ids, MixMerger& merger) {
  for (const auto* list : {&sources_, &leaving_}) {
    for (const auto& source : *list) {
      source->add_to(frame, ids, merger);
    }
  }
}

void MuxInputs::announce(int64_t sent_until, const GstSegment& segment) {
  for (const auto* list : {&sources_, &leaving_}) {
    for (const auto& source : *list) {
      source->announce(sent_until, segment);
    }
  }
}

std::vector<Fields> MuxInputs::describe() const {
  std::vector<Fields> inputs;
  std::ranges::transform(sources_, std::back_inserter(inputs), &MuxSource::describe);
  return inputs;
}

}  // namespace oa::gst
