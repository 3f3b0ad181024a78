#include <objectaudio/error.hpp>
#include <objectaudio/formats/scene_file.hpp>

namespace oa {

void SceneFile::refill() {
  constexpr size_t block_bytes = size_t{256} << 10;
  constexpr size_t glance_bytes = size_t{1} << 10;
  // Between large packets, only the start of each is read.
  const bool glance = skimming_ && last_step_bytes_ > 8 * glance_bytes;
  bytes_.erase(bytes_.begin(), bytes_.begin() + static_cast<ptrdiff_t>(std::min(begin_, bytes_.size())));
  begin_ = 0;
  const size_t held = bytes_.size();
  bytes_.resize(std::max(wanted_, glance ? held + glance_bytes : block_bytes));
  const std::span<std::byte> room = std::span(bytes_).subspan(held);
  const size_t added = skimming_ ? file_.read_at(bytes_read_ + held, room) : file_.read(room);
  at_end_ = held + added < bytes_.size();
  bytes_.resize(held + added);
}

const Frame* SceneFile::next() {
  for (;;) {
    if (!at_end_ && bytes_.size() < begin_ + wanted_) {
      refill();
    }
    const Bytes unread = Bytes(bytes_).subspan(std::min(begin_, bytes_.size()));
    const SceneScanner::Step step = naming_the_source(file_.path(), [&] { return scanner_.scan(unread, at_end_); });
    begin_ += step.consumed;
    bytes_read_ += step.consumed;
    wanted_ = step.wanted;
    last_step_bytes_ = step.frame != nullptr ? step.consumed : last_step_bytes_;
    if (step.frame != nullptr || step.finished) {
      return step.frame;
    }
  }
}

}  // namespace oa
