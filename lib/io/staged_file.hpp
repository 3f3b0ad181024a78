// Atomic file replacement: the data goes to a temporary file, which is renamed to the target only when it is complete
// and on the disk. Until then, an existing file of that name is untouched.

#pragma once

#include <filesystem>
#include <functional>
#include <vector>

#include <objectaudio/io/file.hpp>

namespace oa {

/// The absolute path with every symbolic link resolved. The file need not exist yet.
std::filesystem::path resolved_path(const std::filesystem::path& path);
/// The first of `name_for(1)`, `name_for(2)` and so on that no file, folder or link has.
std::filesystem::path first_unused_name(const std::function<std::filesystem::path(int number)>& name_for);

/// An output file that is written as NAME.1.part, or the next free number, and becomes NAME on `commit`. If NAME is a
/// symbolic link, the link's target is replaced. The new file inherits the permissions of the file that it replaces.
/// Every failure is a WriteError, with the path as the caller gave it.
class StagedFile {
 public:
  /// Creates the temporary file. Throws WriteError if the target exists and is read-only.
  explicit StagedFile(std::string path);
  StagedFile(const StagedFile&) = delete;
  StagedFile& operator=(const StagedFile&) = delete;
  ~StagedFile() { discard(); }

  const std::string& path() const { return path_; }
  const std::filesystem::path& target() const { return target_; }
  /// The path of the temporary file. The file already exists, and other code may open it and write to it.
  const std::string& temporary() const { return file_.path(); }
  /// The temporary names that were skipped because they already exist. Each belongs to a writer that was killed or is
  /// still running.
  const std::vector<std::string>& names_in_use() const { return names_in_use_; }

  void write(std::string_view text);
  /// Flushes the temporary file to the disk, which is slow and may reveal that the disk is full. Call it before
  /// `commit`.
  void sync();
  /// Backs up the existing target as NAME.1.bak, or the next free number. Returns the backup's name, which is empty if
  /// the target does not exist.
  std::string keep_old() const;
  /// Closes the temporary file and renames it to the target.
  void commit();
  /// Removes the temporary file, unless it has been committed.
  void discard() noexcept;

 private:
  File create_temporary();

  std::string path_;
  std::filesystem::path target_;
  std::vector<std::string> names_in_use_;
  File file_;
  bool pending_ = true;
};

}  // namespace oa
