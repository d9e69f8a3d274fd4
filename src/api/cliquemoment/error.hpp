// Error: the one exception that the library throws. Its code is the program's exit code.
#pragma once

#include <stdexcept>
#include <string>

namespace cliquemoment {

class Error : public std::runtime_error {
 public:
  static constexpr int failure = 1;  // I/O, a damaged file, a certificate that does not hold
  static constexpr int bad_input = 2;
  static constexpr int over_limit = 4;  // of size or memory

  Error(int exit_code, const std::string& message);
  int exit_code() const noexcept { return exit_code_; }

 private:
  int exit_code_;
};

}  // namespace cliquemoment
