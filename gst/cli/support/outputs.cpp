#include "cli/support/outputs.hpp"

#include <algorithm>
#include <mutex>
#include <set>
#include <utility>

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "cli/support/paths.hpp"

namespace oa::cli {
namespace {

/// Every `Outputs` object that exists, so that `abandon_all` can find their temporary files.
struct OpenOutputs {
  std::mutex mutex;  ///< Held while any temporary file is made, renamed or removed.
  std::set<Outputs*> all;
};

OpenOutputs& open_outputs() {
  static OpenOutputs outputs;
  return outputs;
}

}  // namespace

Outputs::Outputs(std::vector<std::string> inputs) : inputs_(std::move(inputs)) {
  std::erase(inputs_, "");
  const std::lock_guard lock(open_outputs().mutex);
  open_outputs().all.insert(this);
}

Outputs::~Outputs() {
  const std::lock_guard lock(open_outputs().mutex);
  staged_.clear();
  drafts_.clear();
  open_outputs().all.erase(this);
}

void Outputs::abandon_all() {
  // The mutex is never unlocked, so no other thread can make or rename a file before the process exits.
  open_outputs().mutex.lock();
  for (Outputs* outputs : open_outputs().all) {
    std::ranges::for_each(outputs->staged_, &StagedFile::discard);
    std::ranges::for_each(outputs->drafts_, &StagedFile::discard);
  }
}

void Outputs::refuse_input(const std::string& path) const {
  namespace fs = std::filesystem;
  std::error_code ignored;
  for (const std::string& input : inputs_) {
    // A file that does not exist yet, such as a new venue database, can be compared only by its resolved path.
    if (fs::exists(path, ignored) ? is_file(path) && fs::equivalent(path_to_read(input), path, ignored)
                                  : resolved_path(input) == resolved_path(path)) {
      throw WriteError(fmt::format("{} is an input, and would be overwritten. Choose another name for the output.",
                                   path == standard_output_path ? input : path));
    }
  }
}

std::string Outputs::add_standard_output() {
  if (std::exchange(has_standard_output_, true)) {
    throw WriteError("The standard output is given for two outputs. Choose a name for one of them.");
  }
  if ((fcntl(STDOUT_FILENO, F_GETFL) & O_ACCMODE) == O_RDONLY) {
    throw write_error(standard_output_path, EBADF);
  }
  refuse_input(standard_output_path);
  report_stream() = stderr;
  return standard_output_path;
}

std::optional<std::string> Outputs::add_if_stream(const std::string& path) {
  if (is_standard_output(path)) {
    return add_standard_output();
  }
  if (std::error_code ignored; path.empty() || path.ends_with('/') || std::filesystem::is_directory(path, ignored)) {
    throw WriteError(fmt::format("\"{}\" is not the name of a file. Give one, with its folder if need be.", path));
  }
  if (is_stream(path)) {
    return path;
  }
  refuse_input(path);
  if (std::ranges::count(staged_, resolved_path(path), &StagedFile::target) > 0 ||
      std::ranges::count(growing_, resolved_path(path), &GrowingFile::path) > 0) {
    throw WriteError(fmt::format("{} is given for two outputs. Choose a name for each.", path));
  }
  return std::nullopt;
}

std::string Outputs::add_growing(const std::string& path) {
  namespace fs = std::filesystem;
  if (const auto stream = add_if_stream(path)) {
    return *stream;
  }
  auto& [old, kept] = growing_.emplace_back(GrowingFile{resolved_path(path)});
  if (std::error_code failure; fs::exists(old, failure) && !fs::is_empty(old, failure)) {
    kept = first_unused_name([&name = old](int number) {
      return fs::path(name).replace_extension(fmt::format("{}{}", number, name.extension().string()));
    });
    fs::rename(old, kept, failure);
    if (failure) {
      throw WriteError(fmt::format("{} exists, and cannot be renamed to keep it ({}). Choose another output.", path,
                                   failure.message()));
    }
    warn(fmt::format("{} was there already, and has been kept as {}.", path, kept.filename().string()));
  }
  return path;
}

void Outputs::undo_empty_growing() {
  namespace fs = std::filesystem;
  for (const auto& [path, kept] : growing_) {
    if (std::error_code ignored; !fs::exists(path, ignored) || fs::is_empty(path, ignored)) {
      fs::remove(path, ignored);
      fs::rename(kept, path, ignored);
      if (!kept.empty()) {
        warn(fmt::format("Nothing was written, so {} has its old name again.", kept.filename().string()));
      }
    }
  }
  growing_.clear();
}

std::string Outputs::add(const std::string& path) {
  if (const auto stream = add_if_stream(path)) {
    return *stream;
  }
  std::unique_lock lock(open_outputs().mutex);
  const StagedFile& staged = staged_.emplace_back(path);
  lock.unlock();
  // A temporary file left by another run may hold hours of playable audio, so it is reported and not removed.
  for (const std::string& name : staged.names_in_use()) {
    warn(fmt::format("{} is from a run that was killed, or that is still at work. If none is, remove it.", name));
  }
  return staged.temporary();
}

std::optional<std::string> Outputs::write_again(const std::string& draft) {
  const std::lock_guard lock(open_outputs().mutex);
  const auto old = std::ranges::find(staged_, draft, &StagedFile::temporary);
  if (old == staged_.end()) {
    return std::nullopt;
  }
  const std::string path = old->path();
  drafts_.splice(drafts_.end(), staged_, old);
  if (drafts_.size() > 1) {
    drafts_.pop_back();
  }
  return staged_.emplace_back(path).temporary();
}

bool Outputs::is_empty(const std::string& path) const {
  std::error_code ignored;
  return std::ranges::count(staged_, path, &StagedFile::temporary) > 0 && std::filesystem::is_empty(path, ignored);
}

void Outputs::commit(const std::function<void()>& last_step) {
  for (StagedFile& staged : staged_) {
    // Ctrl-C also ends a program that pipes its output to this one. That looks like a normal end of input, so check for
    // an interruption before a truncated result is kept.
    stop_if_interrupted();
    staged.sync();
  }
  stop_if_interrupted();
  if (last_step) {
    last_step();
  }
  const std::lock_guard lock(open_outputs().mutex);
  std::ranges::for_each(staged_, &StagedFile::commit);
  staged_.clear();
}

std::string Outputs::with_final_names(std::string message) const {
  for (const StagedFile& staged : staged_) {
    const std::string& name = staged.temporary();
    for (size_t at = message.find(name); at != std::string::npos; at = message.find(name, at + staged.path().size())) {
      message.replace(at, name.size(), staged.path());
    }
  }
  return message;
}

}  // namespace oa::cli
