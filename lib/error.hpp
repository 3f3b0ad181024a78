#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace oa {

/// Every failure that the library reports. The text is for the user: it names the value and the remedy.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A file could not be opened or read.
class ReadError : public Error {
 public:
  using Error::Error;
};

/// A file could not be created or written.
class WriteError : public Error {
 public:
  using Error::Error;
};

/// Data does not follow its format.
class FormatError : public Error {
 public:
  using Error::Error;
};

/// Data is sound, but uses a part of its format that this release cannot read.
class UnsupportedError : public Error {
 public:
  using Error::Error;
};

/// A setting is out of range, or does not fit the audio.
class SettingsError : public Error {
 public:
  using Error::Error;
};

/// Runs a parser that knows only bytes, and puts the name of their source before what it has to say of them.
template <class Action>
auto naming_the_source(const std::string& name, Action action) {
  try {
    return action();
  } catch (const FormatError& error) {
    throw FormatError(name + ": " + error.what());
  } catch (const UnsupportedError& error) {
    throw UnsupportedError(name + ": " + error.what());
  }
}

/// What was odd about an input that could still be used.
using Warnings = std::vector<std::string>;

}  // namespace oa
