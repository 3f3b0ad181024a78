#include <objectaudio/error.hpp>
#include <objectaudio/formats/scene_file.hpp>

namespace oa {

void SceneFile::refill() {
  constexpr size_t block_bytes = size_t{256} << 10;
  bytes_.erase(bytes_.begin(), bytes_.begin() + static_cast<ptrdiff_t>(begin_));
  begin_ = 0;
  const size_t held = bytes_.size();
  bytes_.resize(std::max(wanted_, block_bytes));
  const size_t added = file_.read(std::span(bytes_).subspan(held));
  at_end_ = held + added < bytes_.size();
  bytes_.resize(held + added);
}

const Frame* SceneFile::next() {
  for (;;) {
    if (!at_end_ && bytes_.size() - begin_ < wanted_) {
      refill();
    }
    const SceneScanner::Step step =
        naming_the_source(file_.path(), [&] { return scanner_.scan(Bytes(bytes_).subspan(begin_), at_end_); });
    begin_ += step.consumed;
    bytes_read_ += step.consumed;
    wanted_ = step.wanted;
    if (step.finished && bytes_read_ == 0) {
      throw FormatError(file_.path() + ": This is not an object scene: it is empty.");
    }
    if (step.frame != nullptr || step.finished) {
      return step.frame;
    }
  }
}

}  // namespace oa
