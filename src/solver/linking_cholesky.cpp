#include "solver/linking_cholesky.hpp"

#include <algorithm>
#include <cmath>
#include <type_traits>

#include "base/real.hpp"

extern "C" {
void dpotrf_(const char* triangle, const int* order, double* a, const int* stride, int* info);
void dtrsv_(const char* triangle, const char* transpose, const char* diagonal, const int* order,
            const double* a, const int* stride, double* x, const int* step);
}

namespace cm {
namespace {

// Below this order a call into OpenBLAS costs more than the arithmetic.
constexpr int least_vendor_order = 16;
constexpr int panel_width = 32;

}  // namespace

template <class Real>
bool DenseCholesky<Real>::factor() {
  if constexpr (std::is_same_v<Real, double>) {
    if (order_ >= least_vendor_order) {
      int info = 0;
      dpotrf_("L", &order_, entries_.data(), &order_, &info);
      // OpenBLAS lets a NaN pass as a pivot. It then spreads to the last one.
      return info == 0 && std::isfinite(entries_.back());
    }
  }
  return factor_by_panels();
}

// Each finished column is read once for a whole panel, which stays in the cache.
template <class Real>
bool DenseCholesky<Real>::factor_by_panels() {
  for (int first = 0; first < order_; first += panel_width) {
    const int end = std::min(first + panel_width, order_);
    for (int k = 0; k < end; ++k) {
      if (k >= first) {
        Real* l = column(k);
        if (!(l[k] > 0.0)) return false;
        l[k] = sqrt(l[k]);
        const Real inverse = 1.0 / l[k];
        for (int i = k + 1; i < order_; ++i) l[i] *= inverse;
      }
      for (int j = std::max(first, k + 1); j < end; ++j) eliminate(k, j);
    }
  }
  return true;
}

template <class Real>
void DenseCholesky<Real>::eliminate(int pivot, int target) {
  const Real* l = column(pivot);
  const Real weight = l[target];
  if (weight == 0.0) return;
  Real* a = column(target);
  for (int i = target; i < order_; ++i) a[i] -= weight * l[i];
}

template <class Real>
void DenseCholesky<Real>::solve(std::span<Real> right_sides) const {
  for (std::size_t first = 0; first < right_sides.size(); first += order_) {
    substitute(&right_sides[first]);
  }
}

template <class Real>
void DenseCholesky<Real>::substitute(Real* x) const {
  if constexpr (std::is_same_v<Real, double>) {
    if (order_ >= least_vendor_order) {
      const int step = 1;
      dtrsv_("L", "N", "N", &order_, entries_.data(), &order_, x, &step);
      dtrsv_("L", "T", "N", &order_, entries_.data(), &order_, x, &step);
      return;
    }
  }
  for (int j = 0; j < order_; ++j) {
    const Real* l = column(j);
    x[j] /= l[j];
    for (int i = j + 1; i < order_; ++i) x[i] -= l[i] * x[j];
  }
  for (int j = order_ - 1; j >= 0; --j) {
    const Real* l = column(j);
    for (int i = j + 1; i < order_; ++i) x[j] -= l[i] * x[i];
    x[j] /= l[j];
  }
}

template class DenseCholesky<double>;
template class DenseCholesky<DoubleDouble>;

}  // namespace cm
