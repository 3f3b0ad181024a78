#include <array>
#include <cstring>

#include <objectaudio/dsp/pcm/pcm_kernels.hpp>

// Highway includes this file once more for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "objectaudio/dsp/pcm/pcm_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace oa::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

#if HWY_TARGET == HWY_SCALAR || HWY_HAVE_SCALABLE

int deinterleave_kernel(const std::byte* /*from*/, SampleFormat /*format*/, MutableAudioView /*to*/) { return 0; }
int interleave_kernel(AudioView /*from*/, SampleFormat /*format*/, std::byte* /*to*/) { return 0; }

#else

constexpr hn::Full128<float> float4;
constexpr hn::ScalableTag<float> widest;

/// Transposes a 4 × 4 matrix in each 128-bit block of the rows.
template <class Tag>
HWY_INLINE std::array<hn::Vec<Tag>, 4> transposed(Tag tag, const std::array<hn::Vec<Tag>, 4>& rows) {
  const std::array pairs = {hn::InterleaveLower(tag, rows[0], rows[2]), hn::InterleaveLower(tag, rows[1], rows[3]),
                            hn::InterleaveUpper(tag, rows[0], rows[2]), hn::InterleaveUpper(tag, rows[1], rows[3])};
  return {hn::InterleaveLower(tag, pairs[0], pairs[1]), hn::InterleaveUpper(tag, pairs[0], pairs[1]),
          hn::InterleaveLower(tag, pairs[2], pairs[3]), hn::InterleaveUpper(tag, pairs[2], pairs[3])};
}

/// Transposes blocks of four channels from `load(channel, sample, row)` to `store(channel, sample, row, values)`, from
/// sample `begin` on, and returns the sample that it reached. It works in tiles that are small enough for the
/// interleaved data to stay in the cache. If the channel count is not a multiple of 4, the last group of channels
/// overlaps the one before.
template <class Tag, class Load, class Store>
HWY_INLINE int transpose_all(Tag tag, int channels, int begin, int samples, Load load, Store store) {
  constexpr int tile_samples = 64;
  constexpr auto step = static_cast<int>(hn::MaxLanes(Tag()));
  const int end = begin + (channels >= 4 ? std::max(samples - begin, 0) / step * step : 0);
  for (int first = begin; first < end; first += tile_samples) {
    for (int group = 0; group < channels; group += 4) {
      const ptrdiff_t channel = std::min(group, channels - 4);
      for (ptrdiff_t sample = first; sample < std::min(first + tile_samples, end); sample += step) {
        const auto columns = transposed(tag, {load(channel, sample, 0), load(channel, sample, 1),
                                              load(channel, sample, 2), load(channel, sample, 3)});
        for (int row = 0; row < 4; ++row) {
          store(channel, sample, row, columns[row]);
        }
      }
    }
  }
  return end;
}

/// Fills a vector with blocks of 16 bytes that lie `stride` bytes apart.
template <class Bytes>
HWY_INLINE hn::Vec<Bytes> load_blocks(Bytes bytes, const uint8_t* first, ptrdiff_t stride) {
  constexpr ptrdiff_t blocks = hn::MaxLanes(Bytes()) / 16;
  if constexpr (blocks == 1) {
    return hn::LoadU(bytes, first);
  } else {
    constexpr hn::Half<Bytes> half;
    return hn::Combine(bytes, load_blocks(half, first + blocks / 2 * stride, stride), load_blocks(half, first, stride));
  }
}

template <class Tag>
HWY_INLINE int deinterleave_from(int begin, Tag tag, const std::byte* from, SampleFormat format, MutableAudioView to) {
  constexpr hn::Repartition<uint8_t, Tag> bytes;
  constexpr hn::RebindToSigned<Tag> integers;
  const ptrdiff_t size = bytes_per_sample(format);
  const ptrdiff_t frame_bytes = to.channels * size;
  const auto stored = [=](ptrdiff_t channel, ptrdiff_t sample, int row) HWY_ATTR {
    return load_blocks(bytes, reinterpret_cast<const uint8_t*>(from) + (sample + row) * frame_bytes + channel * size,
                       4 * frame_bytes);
  };
  const auto store = [=](ptrdiff_t channel, ptrdiff_t sample, int row, auto values)
                         HWY_ATTR { hn::StoreU(values, tag, to.data + (channel + row) * to.stride + sample); };
  if (format == SampleFormat::f32) {
    return transpose_all(
        tag, to.channels, begin, to.samples, [=](auto... at) HWY_ATTR { return hn::BitCast(tag, stored(at...)); },
        store);
  }
  // A byte shuffle widens each sample to 32 bits: its bytes go to the top of a lane, and the index 0x80 zeroes the
  // rest.
  constexpr uint8_t zero = 0x80;
  alignas(16) std::array<uint8_t, 16> shuffle_indices{};
  for (int byte = 0; byte < 16; ++byte) {
    shuffle_indices[byte] = byte % 4 < 4 - size ? zero : static_cast<uint8_t>(byte / 4 * size + byte % 4 - (4 - size));
  }
  const auto shuffle = hn::LoadDup128(bytes, shuffle_indices.data());
  // A 16-byte load can reach past its four samples, so the last frame is left to the caller, to stay inside the buffer.
  return transpose_all(
      tag, to.channels, begin, to.samples - 1,
      [=](auto... at) HWY_ATTR {
        return hn::Mul(hn::ConvertTo(tag, hn::BitCast(integers, hn::TableLookupBytesOr0(stored(at...), shuffle))),
                       hn::Set(tag, 0x1p-31F));
      },
      store);
}

int deinterleave_kernel(const std::byte* from, SampleFormat format, MutableAudioView to) {
  return deinterleave_from(deinterleave_from(0, widest, from, format, to), float4, from, format, to);
}

/// Stores four samples as adjacent integers of `Size` bytes. They clip, round halves away from 0, and are 0 for NaN.
template <int Size>
HWY_INLINE void store_integers(hn::Vec<hn::Full128<float>> samples, std::byte* to) {
  constexpr hn::Full128<uint8_t> bytes;
  constexpr float full_scale = 1 << (8 * Size - 1);
  // Adding 0.5 itself would round the float just under 0.5 up to 1.
  constexpr float nearly_half = 0x1.fffffep-2F;
  static constexpr auto low_bytes = [] {
    std::array<uint8_t, 16> indices{};
    for (int byte = 0; byte < 4 * Size; ++byte) {
      indices[byte] = static_cast<uint8_t>(byte / Size * 4 + byte % Size);
    }
    return indices;
  }();
  const auto scaled = hn::Mul(hn::IfThenElseZero(hn::Eq(samples, samples), samples), hn::Set(float4, full_scale));
  const auto clipped = hn::Clamp(scaled, hn::Set(float4, -full_scale), hn::Set(float4, full_scale - 1));
  const auto integers =
      hn::ConvertTo(hn::Full128<int32_t>(), hn::Add(clipped, hn::CopySign(hn::Set(float4, nearly_half), clipped)));
  std::array<uint8_t, 16> packed{};
  hn::StoreU(hn::TableLookupBytes(hn::BitCast(bytes, integers), hn::LoadU(bytes, low_bytes.data())), bytes,
             packed.data());
  std::memcpy(to, packed.data(), size_t{4} * Size);
}

/// Interleaves samples of `size` bytes, which `store(values, address)` writes four at a time.
template <class Store>
HWY_INLINE int interleave_with(AudioView from, ptrdiff_t size, std::byte* to, Store store) {
  if (from.channels == 1) {
    const int end = from.samples / 4 * 4;
    for (int sample = 0; sample < end; sample += 4) {
      store(hn::LoadU(float4, from.data + sample), to + sample * size);
    }
    return end;
  }
  return transpose_all(
      float4, from.channels, 0, from.samples,
      [=](ptrdiff_t channel, ptrdiff_t sample, int row)
          HWY_ATTR { return hn::LoadU(float4, from.data + (channel + row) * from.stride + sample); },
      [=](ptrdiff_t channel, ptrdiff_t sample, int row, auto values)
          HWY_ATTR { store(values, to + ((sample + row) * from.channels + channel) * size); });
}

int interleave_kernel(AudioView from, SampleFormat format, std::byte* to) {
  if (format == SampleFormat::s16) {
    return interleave_with(from, 2, to, [](auto values, std::byte* at) HWY_ATTR { store_integers<2>(values, at); });
  }
  if (format == SampleFormat::s24) {
    return interleave_with(from, 3, to, [](auto values, std::byte* at) HWY_ATTR { store_integers<3>(values, at); });
  }
  return interleave_with(from, sizeof(float), to, [](auto values, std::byte* at) HWY_ATTR {
    constexpr hn::Full128<uint8_t> bytes;
    hn::StoreU(hn::BitCast(bytes, values), bytes, reinterpret_cast<uint8_t*>(at));
  });
}

#endif

}  // namespace oa::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace oa {

HWY_EXPORT(deinterleave_kernel);
HWY_EXPORT(interleave_kernel);

int deinterleave_simd(const std::byte* from, SampleFormat format, MutableAudioView to) {
  return format == SampleFormat::u8 || format == SampleFormat::f64
             ? 0
             : HWY_DYNAMIC_DISPATCH(deinterleave_kernel)(from, format, to);
}

int interleave_simd(AudioView from, SampleFormat format, std::byte* to) {
  return format == SampleFormat::f32 || format == SampleFormat::s24 || format == SampleFormat::s16
             ? HWY_DYNAMIC_DISPATCH(interleave_kernel)(from, format, to)
             : 0;
}

}  // namespace oa
#endif
