#pragma once

#include <cstdint>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

namespace oa {

/// While it lives, this thread takes denormal numbers for zero. A fading tail is full of them, and some processors take
/// a hundred times as long over each.
class FlushedDenormals {
 public:
  FlushedDenormals() { set_mode(mode_ | flush_bits); }
  FlushedDenormals(const FlushedDenormals&) = delete;
  FlushedDenormals& operator=(const FlushedDenormals&) = delete;
  ~FlushedDenormals() { set_mode(mode_); }

 private:
#ifdef __SSE__
  static constexpr uint64_t flush_bits = 0x8040;
  static uint64_t mode() { return _mm_getcsr(); }
  static void set_mode(uint64_t mode) { _mm_setcsr(static_cast<unsigned>(mode)); }
#else
  // ARM's cores take them at full speed.
  static constexpr uint64_t flush_bits = 0;
  static uint64_t mode() { return 0; }
  static void set_mode(uint64_t /*mode*/) {}
#endif

  uint64_t mode_ = mode();
};

}  // namespace oa
