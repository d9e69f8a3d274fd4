// Step: a step length on a fixed geometric grid, with rungs half a percent apart.
//
// The longest step is found by Cholesky tests instead of eigenvalues. Nearly every cone admits the
// shortest step found so far, which takes one test. On a grid the result does not depend on the
// order of the cones, and so not on the number of ranks or threads.
#pragma once

#include <algorithm>
#include <cmath>

namespace cm {

struct Step {
  static constexpr double longest_length = 1.25;
  static constexpr int rungs_per_halving = 128;
  static constexpr int last_rung = 40 * rungs_per_halving;

  static Step none() { return {last_rung}; }
  // The longest step that is shorter than `length`.
  static Step below(double length) {
    const double rung = std::floor(std::log2(longest_length / length) * rungs_per_halving) + 1;
    return {rung < last_rung ? static_cast<int>(std::max(rung, 0.0)) : last_rung};
  }

  double length() const {
    return rung < last_rung ? longest_length * std::exp2(-double(rung) / rungs_per_halving) : 0;
  }

  // The longest step of at most this one that passes a monotone test.
  template <class Test>
  Step longest_where(const Test& admits) const {
    if (rung >= last_rung || admits(length())) return *this;
    int bad = rung;
    int good = rung;
    for (int stride = 16;; stride *= 4) {
      good = std::min(bad + stride, last_rung);
      if (good == last_rung || admits(Step{good}.length())) break;
      bad = good;
    }
    while (good - bad > 1) {
      const int middle = (good + bad) / 2;
      (admits(Step{middle}.length()) ? good : bad) = middle;
    }
    return {good};
  }

  int rung = 0;  // higher is shorter
};

}  // namespace cm
