// DenseCholesky: A = L·Lᵀ for a dense positive definite matrix, in place.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace cm {

template <class Real>
class DenseCholesky {
 public:
  explicit DenseCholesky(int order) : order_(order), entries_(std::size_t(order) * order) {}

  // Only the lower triangle is used.
  Real* column(std::size_t j) { return entries_.data() + j * order_; }
  const Real* column(std::size_t j) const { return entries_.data() + j * order_; }

  // False if a pivot is not positive.
  bool factor();
  void solve(std::span<Real> right_sides) const;

 private:
  bool factor_by_panels();
  void eliminate(int pivot, int target);
  void substitute(Real* x) const;

  int order_;
  std::vector<Real> entries_;
};

}  // namespace cm
