#include <utility>

#include <objectaudio/error.hpp>
#include <objectaudio/iamf/stream/splitter.hpp>

namespace oa::iamf {
namespace {

using Fit = PeekedObu::State;

/// After damage, units must go on for this many OBUs to be believed. Noise passes for one about once in 100 bytes.
constexpr size_t convincing_obus = 6;
/// While searching, an OBU that is no frame may have this size, or twice the size of those in the last whole unit.
constexpr size_t usual_other_obu_bytes = 4096;
/// The mean size of a unit is taken over about this many.
constexpr double averaged_units = 16;
constexpr size_t max_sequence_header_bytes = 1024;
/// Room for each descriptor and its copies. Without it, a search through a run of headers would take quadratic time.
constexpr size_t max_descriptor_obus = 2048;

}  // namespace

double Splitter::time_s() const {
  return sequence_ ? sequence_start_s_ + static_cast<double>(position_) / sequence_->codec().rate_hz : 0;
}

Splitter::Verdict Splitter::measure_descriptors(Bytes bytes, bool at_end) {
  const PeekedObu first = peek_obu(bytes);
  if (first.obu.type != ObuType::sequence_header || first.size > max_sequence_header_bytes) {
    return {};
  }
  if (first.state == Fit::incomplete && !at_end) {
    return {Fit::incomplete, first.size};
  }
  if (!starts_with_sequence_header(bytes)) {
    return {};
  }
  size_t size = first.size;  // Up to the last descriptor, since reserved OBUs after it belong to a unit.
  bool has_presentation = false;
  for (size_t offset = size, obus = 1; offset <= max_descriptor_bytes && obus < max_descriptor_obus; ++obus) {
    const PeekedObu next = peek_obu(bytes.subspan(offset));
    const ObuType type = next.obu.type;
    const bool belongs =
        type == ObuType::sequence_header ? !has_presentation : is_descriptor(type) || is_reserved(type);
    if (next.state == Fit::incomplete && !at_end && (belongs || offset == bytes.size())) {
      return {Fit::incomplete, offset + next.size};
    }
    if (next.state != Fit::whole || !belongs) {
      break;
    }
    offset += next.size;
    size = is_reserved(type) ? size : offset;
    has_presentation = has_presentation || type == ObuType::mix_presentation;
  }
  return {Fit::whole, size};
}

std::optional<Splitter::Step> Splitter::split_descriptors(Bytes bytes, bool at_end) {
  const PeekedObu first = peek_obu(bytes);
  const bool is_repeat = sequence_ && first.obu.redundant;
  if (is_repeat && (!may_have_missed_descriptors_ || first.obu.type != ObuType::sequence_header)) {
    if (first.state == Fit::invalid || first.size > sequence_->obus().size() ||
        (first.state == Fit::incomplete && at_end)) {
      return std::nullopt;
    }
    return first.state == Fit::whole ? Step{.size = first.size} : Step{.wanted = first.size};
  }
  const Verdict found = measure_descriptors(bytes, at_end);
  if (found.state != Fit::whole) {
    return found.state == Fit::incomplete ? std::optional(Step{.wanted = found.size}) : std::nullopt;
  }
  std::shared_ptr<const Sequence> sequence;
  try {
    sequence = std::make_shared<const Sequence>(bytes.first(found.size));
  } catch (const UnsupportedError&) {
    if (!sequence_) {
      throw;
    }
    return std::nullopt;
  } catch (const FormatError& error) {
    refusal_ = error.what();
    return std::nullopt;
  }
  may_have_missed_descriptors_ = false;
  if (is_repeat && sequence->descriptors() == sequence_->descriptors()) {
    return Step{.size = found.size};
  }
  sequence_start_s_ = time_s();
  sequence_ = std::move(sequence);
  position_ = 0;
  last_unit_ = {};
  mean_unit_bytes_ = 0;
  return Step{.kind = Step::Kind::descriptors, .size = found.size};
}

/// The last whole unit. Before there is one, the substreams are expected in the order of the descriptors.
UnitExtent Splitter::model_unit() const {
  const std::vector<AudioElement>& elements = sequence_->descriptors().elements;
  UnitExtent last = last_unit_;
  if (last.obus == 0 && !elements.front().substream_ids.empty() && !elements.back().substream_ids.empty()) {
    last = {.obus = 1,
            .first_substream = elements.front().substream_ids.front(),
            .last_substream = elements.back().substream_ids.back()};
  }
  return last;
}

Splitter::Verdict Splitter::judge_restart(Bytes bytes, bool at_end) const {
  if (const Verdict descriptors = measure_descriptors(bytes, at_end); descriptors.state != Fit::invalid || !sequence_) {
    return {descriptors.state, descriptors.state == Fit::whole ? 0 : descriptors.size};
  }
  const UnitExtent last = model_unit();
  const PeekedObu first = peek_obu(bytes);
  if (first.state == Fit::whole ? !sequence_->is_usual_start(first.obu) : is_reserved(first.obu.type)) {
    return {};
  }
  size_t first_size = 0;
  for (size_t offset = 0, obus = 0; obus < convincing_obus;) {
    const Bytes rest = bytes.subspan(offset);
    if (offset > 0 && ((rest.empty() && at_end) || starts_with_sequence_header(rest))) {
      break;
    }
    if (const Verdict header = offset > 0 ? measure_descriptors(rest, at_end) : Verdict{};
        header.state == Fit::incomplete) {
      return {Fit::incomplete, offset + header.size};
    }
    const UnitExtent unit =
        sequence_->measure_unit(rest, last, std::max(usual_other_obu_bytes, 2 * last.largest_other_obu));
    if (unit.state != Fit::whole) {
      return {unit.state == Fit::incomplete && !at_end ? Fit::incomplete : Fit::invalid, offset + unit.size};
    }
    first_size = offset == 0 ? unit.size : first_size;
    offset += unit.size;
    obus += unit.obus;
  }
  return {Fit::whole, first_size};
}

/// Where bytes are missing, or a size is damaged, a unit seems whole but has swallowed the start of the next. So if no
/// unit follows it, and one starts within it, it is invalid.
Splitter::Verdict Splitter::judge_end_of(const UnitExtent& unit, Bytes bytes, bool at_end) const {
  const Bytes rest = bytes.subspan(unit.size);
  if (rest.empty()) {
    return {at_end ? Fit::whole : Fit::incomplete, unit.size + 1};
  }
  if (rest.front() == bytes.front() || peek_obu(rest).obu.type == ObuType::sequence_header) {
    return {Fit::whole};
  }
  const UnitExtent next = sequence_->measure_unit(rest, unit, max_obu_bytes);
  if (next.state == Fit::whole || (next.state == Fit::incomplete && !at_end)) {
    return {next.state, unit.size + next.size};
  }
  for (size_t offset = unit.size - unit.last_obu_bytes + 1; offset < unit.size; ++offset) {
    if (const Verdict restart = judge_restart(bytes.subspan(offset), at_end); restart.state != Fit::invalid) {
      return {restart.state == Fit::whole ? Fit::invalid : Fit::incomplete, offset + restart.size};
    }
  }
  return {Fit::whole};
}

std::optional<Splitter::Step> Splitter::split_unit(Bytes bytes, bool at_end) {
  const UnitExtent unit = sequence_->measure_unit(bytes, last_unit_, max_obu_bytes);
  const Verdict verdict = unit.state == Fit::whole ? judge_end_of(unit, bytes, at_end) : Verdict{unit.state, unit.size};
  if (verdict.state == Fit::incomplete && !at_end) {
    return Step{.wanted = verdict.size};
  }
  if (verdict.state != Fit::whole) {
    // Reserved OBUs may also stand between a unit and the next descriptors, or end the stream.
    const PeekedObu first = peek_obu(bytes);
    const bool is_stray = first.state == Fit::whole && is_reserved(first.obu.type) && unit.only_reserved;
    return is_stray ? std::optional(Step{.size = first.size}) : std::nullopt;
  }
  const auto size = static_cast<double>(unit.size);
  mean_unit_bytes_ = last_unit_.obus == 0 ? size : std::lerp(mean_unit_bytes_, size, 1 / averaged_units);
  last_unit_ = unit;
  const double start_s = time_s();
  position_ += int64_t{sequence_->codec().samples_per_frame} - unit.trim.start - unit.trim.end;
  return Step{.kind = Step::Kind::unit, .size = unit.size, .start_s = start_s, .end_s = time_s()};
}

Splitter::Step Splitter::end_damage(size_t size, size_t next_unit_bytes, bool at_end) {
  Step step{.kind = Step::Kind::damage, .size = size, .start_s = time_s()};
  step.damaged_bytes = std::exchange(damaged_bytes_, 0);
  const double unit_bytes = last_unit_.obus > 0 ? mean_unit_bytes_ : static_cast<double>(next_unit_bytes);
  if (sequence_ && !at_end && unit_bytes > 0) {
    const CodecConfig& codec = sequence_->codec();
    const int64_t lost = std::max<int64_t>(1, std::llround(static_cast<double>(step.damaged_bytes) / unit_bytes));
    position_ += std::max<int64_t>(0, lost * codec.samples_per_frame - (last_unit_.obus == 0 ? codec.pre_skip : 0));
  }
  step.end_s = time_s();
  may_have_missed_descriptors_ = true;
  return step;
}

Splitter::Step Splitter::search(Bytes bytes, bool at_end) {
  for (size_t offset = 0; offset < bytes.size(); ++offset) {
    const Verdict restart = judge_restart(bytes.subspan(offset), at_end);
    if (restart.state != Fit::invalid) {
      damaged_bytes_ += offset;
      return restart.state == Fit::whole ? end_damage(offset, restart.size, false)
                                         : Step{.size = offset, .wanted = restart.size};
    }
  }
  damaged_bytes_ += bytes.size();
  if (!sequence_ && (at_end || damaged_bytes_ > max_lead_in_bytes)) {
    throw FormatError(refusal_);
  }
  return at_end ? end_damage(bytes.size(), 0, true) : Step{.size = bytes.size()};
}

Splitter::Step Splitter::next(Bytes bytes, bool at_end) {
  if (damaged_bytes_ > 0) {
    return search(bytes, at_end);
  }
  if (bytes.empty()) {
    if (at_end && !sequence_) {
      throw FormatError("This is not IAMF: it is empty.");
    }
    return {.kind = at_end ? Step::Kind::end : Step::Kind::nothing};
  }
  const bool expects_descriptors = !sequence_ || is_descriptor(peek_obu(bytes).obu.type);
  if (const std::optional<Step> step =
          expects_descriptors ? split_descriptors(bytes, at_end) : split_unit(bytes, at_end)) {
    return *step;
  }
  damaged_bytes_ = 1;
  return {.size = 1};
}

}  // namespace oa::iamf
