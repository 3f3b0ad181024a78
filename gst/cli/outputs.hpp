#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "cli/terminal.hpp"

namespace oa::cli {

/// A command's output files. Each is written under a temporary name, and all take their own only when all are whole.
class Outputs {
 public:
  explicit Outputs(std::vector<std::string> inputs) : inputs_(std::move(inputs)) {}
  Outputs(const Outputs&) = delete;
  Outputs& operator=(const Outputs&) = delete;
  /// Removes whatever was not committed.
  ~Outputs();

  /// Where to write what is to become `path`: the path itself for a device or a pipe, and the standard output for "-".
  /// Throws if it cannot be written, or if it is an input or another output.
  std::string add(const std::string& path);

  /// The same for an SVG picture, if there is to be one.
  std::string add_plot(const std::optional<std::string>& path);

  /// Whether nothing has been written to a path that `add` gave. Of a device or a pipe, that is not known.
  bool is_empty(const std::string& path) const;

  void commit();

  /// The message with the user's names in place of the temporary ones.
  std::string with_own_names(std::string message) const;

 private:
  struct Staged {
    std::string given;
    std::filesystem::path target;
    std::string temporary;
  };

  std::vector<std::string> inputs_;
  std::vector<Staged> staged_;
};

/// Runs the work and then commits. What it throws names the user's files.
template <class Work>
void write_all(Outputs& outputs, Work work) {
  try {
    work();
  } catch (const Interrupted&) {
    throw;
  } catch (const Error& error) {
    throw Error(outputs.with_own_names(error.what()));
  }
  outputs.commit();
}

}  // namespace oa::cli
