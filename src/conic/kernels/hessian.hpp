// Hessian assembly: adds Aᵀ (W ⊗ W) A for a matrix constraint S = Σ_c (map · y)[c] E_c, where E_c
// marks the places of class c. Between two classes that is
//
//   tr(E_c W E_d W) = Σ_{(a,b) ∈ c} Σ_{(i,j) ∈ d} 2 ω_ab ω_ij (W_ai W_bj + W_aj W_bi),
//
// with ω = ½ on the diagonal and 1 below it. The sum runs in vector lanes, over neighbouring
// classes c of one large cone or over several small cones.
//
// Each function adds only half of the diagonal, which spares the inner loops a test.
#pragma once

#include <span>

#include "conic/kernels/factor.hpp"
#include "conic/kernels/square.hpp"
#include "conic/program.hpp"

namespace cm::kernels {

// For the moment matrix, whose map is the identity. Overwrites H.
template <class Real>
void set_moment_hessian(const Pattern& pattern, const Real* w, Factor<Real>& h,
                        Workspace& workspace);

template <class Real>
void add_hessian(const MatrixConstraint<Real>& constraint, const Real* w, Factor<Real>& h,
                 Workspace& workspace);

// For constraints with one pattern, each with its W in one lane.
void add_hessians(std::span<const MatrixConstraint<double>* const> constraints, const Pack* w,
                  Factor<double>& h, Workspace& workspace);

}  // namespace cm::kernels
