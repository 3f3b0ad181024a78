#include <cerrno>
#include <climits>
#include <utility>

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <objectaudio/io/staged_file.hpp>

namespace oa {
namespace {

/// A path such as NAME.2.part in the target's folder. NAME is shortened if the file name would exceed NAME_MAX.
std::string numbered_sibling(const std::filesystem::path& target, int number, std::string_view ending) {
  const std::string tail = fmt::format(".{}.{}", number, ending);
  std::string name = target.filename();
  size_t size = std::min(name.size(), NAME_MAX - tail.size());
  while (size > 0 && (static_cast<unsigned char>(name[size]) & 0xC0) == 0x80) {
    --size;  // Do not cut inside a UTF-8 character: 10xxxxxx is a continuation byte.
  }
  name.resize(size);
  return target.parent_path() / (name + tail);
}

/// Runs `action`. If it throws WriteError, the temporary file's name in the message is replaced by the user's `path`.
template <class Action>
auto naming_the_target(const std::string& path, const std::string& temporary, Action action) {
  try {
    return action();
  } catch (const WriteError& error) {
    throw WriteError(path + std::string(error.what()).substr(temporary.size()), error.where());
  }
}

/// Flushes a folder to the disk, so that a rename in it survives a power cut. Errors are ignored, because the folder
/// may be unreadable and the file is complete either way.
void sync_folder(const std::filesystem::path& folder) try { File::open(folder).sync(); } catch (const Error&) {
  return;
}

}  // namespace

std::filesystem::path resolved_path(const std::filesystem::path& path) {
  namespace fs = std::filesystem;
  constexpr int max_links = 40;  // Linux follows at most 40 symbolic links in one path.
  std::error_code unknown;
  fs::path end = fs::absolute(path, unknown);
  // weakly_canonical does not follow a dangling symbolic link, so the links are followed here first.
  for (int links = 0; links < max_links && fs::is_symlink(end, unknown); ++links) {
    end = end.parent_path() / fs::read_symlink(end, unknown);
  }
  fs::path real = fs::weakly_canonical(end, unknown);
  return unknown ? end : real;
}

std::filesystem::path first_unused_name(const std::function<std::filesystem::path(int number)>& name_for) {
  for (int number = 1;; ++number) {
    std::filesystem::path name = name_for(number);
    if (std::error_code unknown; !std::filesystem::exists(std::filesystem::symlink_status(name, unknown))) {
      return name;
    }
  }
}

StagedFile::StagedFile(std::string path)
    : path_(std::move(path)), target_(resolved_path(path_)), file_(create_temporary()) {
  // Copy the old file's owner and permissions. Failures are ignored: some file systems have neither, and only a
  // privileged user may change a file's owner.
  if (struct stat old{}; stat(target_.c_str(), &old) == 0) {
    if (chown(temporary().c_str(), old.st_uid, old.st_gid) != 0) {
      [[maybe_unused]] const int ignored = chown(temporary().c_str(), getuid(), old.st_gid);
    }
    chmod(temporary().c_str(), (old.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO)) | S_IWUSR);
  }
}

File StagedFile::create_temporary() {
  // A rename needs write permission only on the folder, so it would replace a read-only target without this check.
  if (access(target_.c_str(), W_OK) != 0 && errno != ENOENT) {
    throw write_error(path_, errno);
  }
  for (int number = 1;; ++number) {
    const std::string name = numbered_sibling(target_, number, "part");
    if (std::optional<File> file = naming_the_target(path_, name, [&] { return File::create_new(name); })) {
      return std::move(*file);
    }
    names_in_use_.push_back(name);
  }
}

void StagedFile::write(std::string_view text) {
  naming_the_target(path_, temporary(), [&] { file_.write(text); });
}

void StagedFile::sync() {
  naming_the_target(path_, temporary(), [&] { file_.sync(); });
}

std::string StagedFile::keep_old() const {
  namespace fs = std::filesystem;
  std::error_code failure;
  if (!fs::exists(target_, failure)) {
    return "";
  }
  // The backup's name is shown to the user, so it is built from the path as given, unless that is a symbolic link.
  const fs::path old = fs::is_symlink(path_, failure) ? target_ : fs::path(path_);
  std::string backup = first_unused_name([&](int number) { return numbered_sibling(old, number, "bak"); });
  // The backup is a hard link, or a copy on a file system that has no hard links.
  if (link(target_.c_str(), backup.c_str()) != 0) {
    StagedFile copy(backup);
    if (!fs::copy_file(target_, copy.temporary(), fs::copy_options::overwrite_existing, failure)) {
      throw write_error(backup, failure.value());
    }
    copy.sync();
    copy.commit();
  }
  return backup;
}

void StagedFile::commit() {
  // Close first, because some network file systems cannot rename an open file.
  naming_the_target(path_, temporary(), [&] { file_.close(); });
  if (rename(temporary().c_str(), target_.c_str()) != 0) {
    throw write_error(path_, errno);
  }
  pending_ = false;
  sync_folder(target_.parent_path());
}

void StagedFile::discard() noexcept {
  if (std::exchange(pending_, false)) {
    unlink(temporary().c_str());
  }
}

}  // namespace oa
