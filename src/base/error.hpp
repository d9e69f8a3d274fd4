// Error: a failure that carries the exit code under which the program reports it.
#pragma once

#include <stdexcept>
#include <string>

namespace cm {

enum class ExitCode {
  decided = 0,
  failure = 1,
  bad_input = 2,
  inaccurate = 3,
  over_limit = 4,
  stopped = 75,
};

class Error : public std::runtime_error {
 public:
  Error(ExitCode code, const std::string& message) : std::runtime_error(message), code_(code) {}
  ExitCode code() const { return code_; }

 private:
  ExitCode code_;
};

// I/O failed, a stored file is damaged, or a certificate does not hold.
struct Failure : Error {
  explicit Failure(const std::string& message) : Error(ExitCode::failure, message) {}
};

// The arguments or the input are wrong. The message names the cause and the place.
struct InputError : Error {
  explicit InputError(const std::string& message) : Error(ExitCode::bad_input, message) {}
};

// The job is over a stated limit of size or memory.
struct LimitError : Error {
  explicit LimitError(const std::string& message) : Error(ExitCode::over_limit, message) {}
};

}  // namespace cm
