// Iterate: the part of the homogeneous self-dual embedding that every rank holds,
//
//   Σ B_k y_k = aτ,   A_k y_k = s_k,   B_kᵀλ + A_kᵀz_k = c_k τ,   aᵀλ − Σ c_kᵀy_k = κ,
//
// with s_k, z_k, τ, κ ⪰ 0. In the limit τ > 0 gives an optimum and κ > 0 a ray. The blocks hold
// y_k, s_k and z_k.
#pragma once

#include <vector>

namespace cm {

template <class Real>
struct Iterate {
  std::vector<Real> lambda;
  Real tau = 1;
  Real kappa = 1;
  double theta = 1;  // A y − s = −θ I, for every cone
  double step = 0;   // the length of the step that led here
  int iteration = 0;
};

// How good an iterate is. Every rank has the same.
struct Progress {
  int iteration = 0;
  double step = 0;
  double mu = 0;
  double tau = 0;
  double kappa = 0;
  double primal = 0;  // Σ c_kᵀy_k / τ
  double dual = 0;    // aᵀλ / τ
  // A first-order bound on the distance of either from the optimal value: the gap, plus each
  // residual weighted by its multiplier. Small residuals alone do not make that distance small.
  double error = 0;
  double primal_residual = 0;  // the largest entry, over τ
  double dual_residual = 0;    // max_k ‖r_k‖₁ / τ
  // The residual of (λ, z) as a proof of infeasibility over aᵀλ, and of y as an unbounded ray
  // over −cᵀy. Infinite where the sign is wrong.
  double infeasibility = 0;
  double unboundedness = 0;

  double value() const { return (primal + dual) / 2; }
};

}  // namespace cm
