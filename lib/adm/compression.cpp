#define ZLIB_CONST

#include <algorithm>
#include <memory>

#include <fmt/core.h>
#include <zlib.h>

#include <objectaudio/adm/compression.hpp>
#include <objectaudio/error.hpp>

namespace oa {

std::string inflated(Bytes compressed, size_t max_bytes) {
  // Adding 32 to the window size makes zlib detect a gzip or a zlib header by itself.
  constexpr int either_format = MAX_WBITS + 32;
  // The steps grow with the text, so that a frame of serial ADM does not pay for clearing a large one.
  constexpr size_t min_step_bytes = size_t{1} << 14;
  constexpr size_t max_step_bytes = size_t{1} << 18;
  z_stream stream{};
  stream.next_in = reinterpret_cast<const Bytef*>(compressed.data());
  stream.avail_in = static_cast<uInt>(compressed.size());
  if (inflateInit2(&stream, either_format) != Z_OK) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<z_stream, int (*)(z_stream*)> ending(&stream, inflateEnd);
  std::string text;
  int result = Z_OK;
  while (result == Z_OK && text.size() <= max_bytes) {
    const size_t step_bytes = std::clamp(text.size(), min_step_bytes, max_step_bytes);
    text.resize(text.size() + step_bytes);
    stream.next_out = reinterpret_cast<Bytef*>(&text[text.size() - step_bytes]);
    stream.avail_out = static_cast<uInt>(step_bytes);
    result = inflate(&stream, Z_NO_FLUSH);
    text.resize(text.size() - stream.avail_out);
  }
  if (text.size() > max_bytes) {
    throw FormatError(fmt::format("it unpacks to over {} bytes, which is the most for it", max_bytes));
  }
  if (result != Z_STREAM_END) {
    throw FormatError("it is damaged");
  }
  return text;
}

std::vector<std::byte> deflated(Bytes bytes) {
  uLongf size = compressBound(bytes.size());
  std::vector<std::byte> compressed(size);
  if (compress2(reinterpret_cast<Bytef*>(compressed.data()), &size, reinterpret_cast<const Bytef*>(bytes.data()),
                bytes.size(), Z_BEST_SPEED) != Z_OK) {
    throw std::bad_alloc();
  }
  compressed.resize(size);
  return compressed;
}

std::vector<std::byte> gzipped(Bytes bytes) {
  // Adding 16 to the window size makes zlib write a gzip header.
  constexpr int gzip_format = MAX_WBITS + 16;
  constexpr int default_memory_level = 8;
  z_stream stream{};
  if (deflateInit2(&stream, Z_BEST_COMPRESSION, Z_DEFLATED, gzip_format, default_memory_level, Z_DEFAULT_STRATEGY) !=
      Z_OK) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<z_stream, int (*)(z_stream*)> ending(&stream, deflateEnd);
  std::vector<std::byte> compressed(deflateBound(&stream, bytes.size()));
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  stream.next_out = reinterpret_cast<Bytef*>(compressed.data());
  stream.avail_out = static_cast<uInt>(compressed.size());
  deflate(&stream, Z_FINISH);
  compressed.resize(stream.total_out);
  return compressed;
}

}  // namespace oa
