#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <objectaudio/error.hpp>
#include <objectaudio/formats/file.hpp>

namespace oa {
namespace {

[[noreturn]] void fail_to_read(const std::string& path, int reason) {
  throw ReadError(fmt::format("{}: cannot be read: {}. Check the path and its permissions.", path,
                              std::generic_category().message(reason)));
}

[[noreturn]] void fail_to_write(const std::string& path, int reason) {
  const bool full = reason == ENOSPC || reason == EDQUOT || reason == EFBIG;
  throw WriteError(
      fmt::format("{}: cannot be written: {}. {}", path, std::generic_category().message(reason),
                  full ? "Free some space, or write elsewhere." : "Check the folder and its permissions."));
}

}  // namespace

File File::open(const std::string& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) {
    fail_to_read(path, errno);
  }
  return {descriptor, path};
}

File File::create(const std::string& path) {
  const int descriptor = ::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (descriptor < 0) {
    fail_to_write(path, errno);
  }
  return {descriptor, path};
}

File::File(File&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)), path_(std::move(other.path_)) {}

File& File::operator=(File&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  std::swap(path_, other.path_);
  return *this;
}

File::~File() {
  if (descriptor_ >= 0) {
    ::close(descriptor_);
  }
}

size_t File::read_from(std::optional<uint64_t> offset, std::span<std::byte> to) {
  size_t done = 0;
  while (done < to.size()) {
    const ssize_t count =
        offset ? pread(descriptor_, to.data() + done, to.size() - done, static_cast<off_t>(*offset + done))
               : ::read(descriptor_, to.data() + done, to.size() - done);
    if (count == 0) {
      break;
    }
    if (count < 0 && errno != EINTR) {
      fail_to_read(path_, errno);
    }
    done += std::max<ssize_t>(count, 0);
  }
  return done;
}

void File::write(Bytes bytes) {
  for (size_t done = 0; done < bytes.size();) {
    const ssize_t count = ::write(descriptor_, bytes.data() + done, bytes.size() - done);
    if (count < 0 && errno != EINTR) {
      const int reason = errno;
      if (const off_t start = lseek(descriptor_, -static_cast<off_t>(done), SEEK_CUR); done > 0 && start >= 0) {
        [[maybe_unused]] const int ignored = ftruncate(descriptor_, start);
      }
      fail_to_write(path_, reason);
    }
    done += std::max<ssize_t>(count, 0);
  }
}

bool File::seek(uint64_t offset) const { return lseek(descriptor_, static_cast<off_t>(offset), SEEK_SET) >= 0; }

void File::lock() {
  while (flock(descriptor_, LOCK_EX) != 0) {
    if (errno != EINTR) {
      fail_to_write(path_, errno);
    }
  }
}

void File::sync() {
  if (fsync(descriptor_) != 0) {
    fail_to_write(path_, errno);
  }
}

void File::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0) {
    fail_to_write(path_, errno);
  }
}

void write_file(const std::string& path, std::string_view text) {
  File file = File::create(path);
  file.write(text);
  file.close();
}

std::string replace_file(const std::string& path, std::string_view text, bool keep_old) {
  namespace fs = std::filesystem;
  std::error_code failure;
  // A link is written through, not replaced.
  const bool exists = fs::exists(path, failure);
  const std::string target = exists && fs::is_symlink(path, failure) ? fs::canonical(path, failure).string() : path;
  const std::string temporary = fmt::format("{}.{}.part", target, getpid());
  std::string backup;
  try {
    File file = File::create(temporary);
    file.write(text);
    file.sync();
    file.close();
    for (int number = 1; keep_old && exists && (backup.empty() || fs::exists(fs::symlink_status(backup))); ++number) {
      backup = fmt::format("{}.{}.bak", target, number);
    }
    if (exists) {
      fs::permissions(temporary, fs::status(target).permissions(), failure);
    }
    // Not every file system has links.
    if (!backup.empty() && link(target.c_str(), backup.c_str()) != 0) {
      fs::copy_file(target, backup);
    }
    fs::rename(temporary, target);
  } catch (const fs::filesystem_error& error) {
    fs::remove(temporary, failure);
    fail_to_write(path, error.code().value());
  } catch (const WriteError& error) {
    fs::remove(temporary, failure);
    throw WriteError(path + std::string(error.what()).substr(temporary.size()));
  }
  return backup;
}

}  // namespace oa
