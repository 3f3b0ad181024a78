#include <array>
#include <utility>

#include <objectaudio/guard/feeds.hpp>

namespace oa {
namespace {

/// Calls `action(feeds)` for each run that carries the same audio.
template <class Action>
void for_each_run(std::span<const Feed> feeds, Action action) {
  while (!feeds.empty()) {
    const Feed& first = feeds.front();
    const auto end = std::ranges::find_if(feeds, [&](const Feed& feed) {
      return feed.slot != first.slot || feed.channel != first.channel || feed.range.begin != first.range.begin;
    });
    action(std::span(feeds.begin(), end));
    feeds = std::span(end, feeds.end());
  }
}

}  // namespace

void Feeds::clear() {
  feeds_.clear();
  earlier_.clear();
  std::ranges::fill(last_of_output_, none);
}

void Feeds::add(Feed feed) {
  // Beyond this, sums of absurd gains could overflow.
  constexpr float most_gain = 1e20F;
  if (feed.first_gain != 0 || feed.next_gain != 0) {
    for (float* gain : {&feed.first_gain, &feed.next_gain}) {
      *gain = std::abs(*gain) < most_gain ? *gain : most_gain;
    }
    if (feed.output >= std::ssize(last_of_output_)) {
      last_of_output_.resize(std::max(2 * feed.output, max_layout_channels), none);
    }
    earlier_.push_back(std::exchange(last_of_output_[feed.output], static_cast<int>(feeds_.size())));
    feeds_.push_back(feed);
  }
}

void Feeds::add_bounds(const FeedInput& input, SampleRange range, PeakCache& peaks, std::span<float> bounds) const {
  for_each_run(feeds_, [&](std::span<const Feed> run) {
    const Feed& first = run.front();
    if (const SampleRange part = first.range.within(range); !part.empty()) {
      const float highest =
          input.gains[first.slot] * peaks.peak_of(input.scene, first.slot, first.channel, input.phase, part);
      for (const Feed& feed : run) {
        bounds[feed.output] += highest * std::max(std::abs(feed.first_gain), std::abs(feed.next_gain));
      }
    }
  });
}

void Feeds::mix(const FeedInput& input, SampleRange range, int output, Write write, std::span<float> to) const {
  // Feeds over the same samples are summed in one pass. More than these would outrun the prefetcher.
  constexpr size_t most_together = 16;
  std::array<RampedInput, most_together> ramps;
  size_t count = 0;
  SampleRange shared;
  const auto flush = [&] {
    if (write == Write::replace && shared != range) {
      std::ranges::fill(to.first(range.size()), 0.0F);
    }
    if (count > 0) {
      mix_ramps(std::span(ramps).first(count), write, to.subspan(shared.begin - range.begin, shared.size()));
    }
    write = Write::add;
    count = 0;
  };
  for (int index = output < std::ssize(last_of_output_) ? last_of_output_[output] : none; index != none;
       index = earlier_[index]) {
    const Feed& feed = feeds_[index];
    const SampleRange part = feed.range.within(range);
    if (part.empty()) {
      continue;
    }
    if (count == most_together || (count > 0 && part != shared)) {
      flush();
    }
    shared = part;
    const float gain = input.gains[feed.slot];
    ramps[count++] = {input.scene.audio(feed.slot, feed.channel, input.phase, part).data(),
                      gain * feed.gain_at(part.begin), gain * feed.slope()};
  }
  flush();
}

void Feeds::explain(const FeedInput& input, int64_t position, std::span<const float> weights,
                    std::span<Contribution> contributions) const {
  constexpr int around_samples = 128;
  for_each_run(feeds_, [&](std::span<const Feed> run) {
    const Feed& first = run.front();
    if (!first.range.contains(position)) {
      return;
    }
    float gain = 0;
    for (const Feed& feed : run) {
      gain += weights[feed.output] != 0 ? weights[feed.output] * feed.gain_at(position) : 0;
    }
    if (gain != 0) {
      const SampleRange around = first.range.within(
          {position - around_samples, std::min(position + around_samples, input.scene.known_until())});
      const auto audio = input.scene.audio(first.slot, first.channel, input.phase, around);
      Contribution& part = contributions[first.slot];
      part.value += gain * audio[position - around.begin];
      part.level = std::hypot(part.level, gain * peak(audio));
    }
  });
}

}  // namespace oa
