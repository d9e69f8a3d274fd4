// Stopwatch: wall time. Profile: the time that a run spends in each of its phases.
#pragma once

#include <array>
#include <chrono>
#include <string_view>

namespace cm {

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

enum class Phase {
  build,
  residuals,
  assemble,
  factor,
  linking,
  solve,
  step,
  scaling,
  certify,
  write
};

struct Profile {
  static constexpr std::array<std::string_view, 10> names = {
      "build", "residuals", "assemble", "factor",  "linking",
      "solve", "step",      "scaling",  "certify", "write"};
  std::array<double, names.size()> seconds{};

  Profile& operator+=(const Profile& other) {
    for (std::size_t i = 0; i < seconds.size(); ++i) seconds[i] += other.seconds[i];
    return *this;
  }
};

// Charges its lifetime to one phase.
class PhaseTimer {
 public:
  PhaseTimer(Profile& profile, Phase phase) : total_(profile.seconds[static_cast<int>(phase)]) {}
  ~PhaseTimer() { total_ += watch_.seconds(); }
  PhaseTimer(const PhaseTimer&) = delete;
  PhaseTimer& operator=(const PhaseTimer&) = delete;

 private:
  double& total_;
  Stopwatch watch_;
};

}  // namespace cm
