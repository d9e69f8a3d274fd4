// What every linking system factors: S·M·S + δ·I, where the diagonal matrix S gives S·M·S a unit
// diagonal. Equilibration holds S, and Shift holds δ.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "base/real.hpp"

namespace cm {

template <class Real>
bool all_finite(std::span<const Real> values) {
  return std::all_of(values.begin(), values.end(),
                     [](const Real& value) { return std::isfinite(to_double(value)); });
}

template <class Real>
class Equilibration {
 public:
  explicit Equilibration(int order) : scale_(order) {}

  // `diagonal(i)` is M_ii. False if one is not finite, or negative by more than roundoff.
  template <class Diagonal>
  bool fit(const Diagonal& diagonal) {
    double largest = 0;
    double smallest = 1;
    for (std::size_t i = 0; i < scale_.size(); ++i) {
      const double entry = to_double(diagonal(i));
      if (!std::isfinite(entry)) return false;
      largest = std::max(largest, entry);
      if (entry > 0) smallest = std::min(smallest, entry);
    }
    const double tiny = std::max(unit_roundoff<Real> * smallest, 1e-150);
    for (std::size_t i = 0; i < scale_.size(); ++i) {
      const Real entry = diagonal(i);
      if (entry < -unit_roundoff<Real> * largest) return false;
      scale_[i] = 1.0 / sqrt(entry > 0.0 ? entry : Real(tiny));
    }
    return true;
  }

  // An entry of S·M·S off the diagonal.
  Real scaled(const Real& entry, std::size_t row, std::size_t column) const {
    return entry * scale_[row] * scale_[column];
  }

  // Multiplies each of the vectors by S.
  void apply(std::span<Real> vectors) const {
    for (std::size_t first = 0; first < vectors.size(); first += scale_.size()) {
      for (std::size_t i = 0; i < scale_.size(); ++i) vectors[first + i] *= scale_[i];
    }
  }

 private:
  std::vector<Real> scale_;
};

template <class Real>
class Shift {
 public:
  // Calls `attempt(1 + δ)` with a growing δ until it succeeds. A δ that was needed once is likely
  // to be needed again, so it is kept, and lowered only after it has sufficed twice in a row.
  template <class Attempt>
  bool search(const Attempt& attempt) {
    if (successes_ == 2) {
      delta_ = std::max(delta_ / step, least);
      successes_ = 0;
    }
    while (!attempt(Real(1.0) + delta_)) {
      successes_ = 0;
      if (delta_ >= most) {
        delta_ = least;
        return false;
      }
      delta_ = std::min(delta_ * step, most);
    }
    ++successes_;
    return true;
  }

 private:
  static constexpr double least = 4 * unit_roundoff<Real>;
  static constexpr double most = 1e-4;
  static constexpr double step = 8;

  double delta_ = least;
  int successes_ = 0;
};

}  // namespace cm
