#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace oa {

/// A list whose removed items keep their storage, so that refilling it allocates nothing.
template <class Item>
class RecyclingVector {
 public:
  /// The new last item. It may hold what an earlier one left, so the caller sets all of it.
  Item& append() {
    if (size_ == items_.size()) {
      items_.emplace_back();
    }
    return items_[size_++];
  }

  /// A copy, not a move, since moving would throw away the storage that is there.
  Item& push_back(const Item& item) { return append() = item; }

  template <class Predicate>
  void remove_if(Predicate remove) {
    size_t kept = 0;
    for (size_t index = 0; index < size_; ++index) {
      if (!remove(items_[index])) {
        if (kept != index) {
          std::swap(items_[kept], items_[index]);
        }
        ++kept;
      }
    }
    size_ = kept;
  }

  /// The removed items too.
  const std::vector<Item>& all_kept() const { return items_; }

  void pop_back() { --size_; }
  void clear() { size_ = 0; }
  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  Item& operator[](size_t index) { return items_[index]; }
  const Item& operator[](size_t index) const { return items_[index]; }
  Item* begin() { return items_.data(); }
  Item* end() { return items_.data() + size_; }
  const Item* begin() const { return items_.data(); }
  const Item* end() const { return items_.data() + size_; }

 private:
  std::vector<Item> items_;
  size_t size_ = 0;
};

}  // namespace oa
