// What launchers and batch systems tell a process through its environment.
#pragma once

#include <cstdlib>
#include <optional>

namespace cm {

// The number that the variable starts with, if that is positive.
inline std::optional<double> positive_variable(const char* name) {
  const char* text = std::getenv(name);
  const long long value = text == nullptr ? 0 : std::strtoll(text, nullptr, 10);
  if (value <= 0) return std::nullopt;
  return static_cast<double>(value);
}

}  // namespace cm
