#pragma once

#include <stdexcept>

namespace throng {

/// A run that cannot go on. Programs exit with status 1.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A parameter or file that cannot be used. Programs exit with status 2.
class InputError : public Error {
 public:
  using Error::Error;
};

/// An array that does not fit in memory.
class OutOfMemory : public Error {
 public:
  using Error::Error;
};

}  // namespace throng
