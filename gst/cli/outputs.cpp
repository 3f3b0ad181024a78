#include "cli/outputs.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <unistd.h>

#include <objectaudio/formats/file.hpp>
#include <objectaudio/formats/text.hpp>

namespace oa::cli {

namespace fs = std::filesystem;

constexpr const char* standard_output = "/dev/stdout";

Outputs::~Outputs() {
  for (const Staged& staged : staged_) {
    std::error_code ignored;
    fs::remove(staged.temporary, ignored);
  }
}

std::string Outputs::add(const std::string& path) {
  if (path == "-" || path == standard_output) {
    report_stream() = stderr;
    return standard_output;
  }
  std::error_code unknown;
  if (path.empty() || fs::is_directory(path, unknown)) {
    throw WriteError(fmt::format("\"{}\" is not the name of a file. Give one, with its folder if need be.", path));
  }
  if (fs::exists(path, unknown) && !fs::is_regular_file(path, unknown)) {
    return path;
  }
  if (std::ranges::any_of(inputs_, [&](const std::string& input) { return fs::equivalent(input, path, unknown); })) {
    throw WriteError(
        fmt::format("{} is an input, and would be overwritten. Choose another name for the output.", path));
  }
  // A link is written through, not replaced.
  fs::path target = fs::weakly_canonical(fs::absolute(path), unknown);
  target = unknown ? fs::path(path) : target;
  if (std::ranges::find(staged_, target, &Staged::target) != staged_.end()) {
    throw WriteError(fmt::format("{} is given for two outputs. Choose a name for each.", path));
  }
  const Staged& staged =
      staged_.emplace_back(Staged{path, target, fmt::format("{}.{}.part", target.string(), getpid())});
  try {
    File::create(staged.temporary).close();
  } catch (const WriteError& error) {
    throw WriteError(with_own_names(error.what()));
  }
  return staged.temporary;
}

std::string Outputs::add_plot(const std::optional<std::string>& path) {
  const std::string ending = lower_case(fs::path(path.value_or("")).extension().string());
  if (ending == ".png" || ending == ".jpg" || ending == ".pdf") {
    throw WriteError(fmt::format("{} would be SVG, which its name belies. Name it .svg.", path.value_or("")));
  }
  return path ? add(*path) : "";
}

bool Outputs::is_empty(const std::string& path) const {
  std::error_code unknown;
  return std::ranges::find(staged_, path, &Staged::temporary) != staged_.end() && fs::is_empty(path, unknown);
}

void Outputs::commit() {
  for (const Staged& staged : staged_) {
    std::error_code failure;
    fs::rename(staged.temporary, staged.target, failure);
    if (failure) {
      throw WriteError(fmt::format("{}: cannot put it in place: {}.", staged.given, failure.message()));
    }
  }
  staged_.clear();
}

std::string Outputs::with_own_names(std::string message) const {
  for (const Staged& staged : staged_) {
    if (const size_t at = message.find(staged.temporary); at != std::string::npos) {
      message.replace(at, staged.temporary.size(), staged.given);
    }
  }
  return message;
}

}  // namespace oa::cli
