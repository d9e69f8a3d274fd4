// Cone: one factor of K_k, or a batch of like ones, with its part of the iterate.
//
// The iterate is kept as its Nesterov–Todd scaling: G S Gᵀ = G⁻ᵀ Z G⁻¹ = Λ with Λ diagonal. So
// Z = GᵀΛG is semidefinite by construction, and steps are taken from the well-conditioned point Λ.
// A "scaled vector" is size() numbers in that frame, such as G dS Gᵀ or G⁻ᵀ dZ G⁻¹.
#pragma once

#include <memory>
#include <vector>

#include "conic/block.hpp"
#include "conic/kernels/factor.hpp"

namespace cm::kernels {

template <class Real>
class Cone {
 public:
  virtual ~Cone() = default;
  virtual std::size_t size() const = 0;

  // S = primal · I and Z = dual · I.
  virtual void start(double primal, double dual) = 0;
  // scaled ← G (A y) Gᵀ.
  virtual void apply(const Real* y, Real* scaled, Workspace& workspace) const = 0;
  // sum += Aᵀ (Gᵀ scaled G).
  virtual void add_adjoint(const Real* scaled, Real* sum, Workspace& workspace) const = 0;
  // scaled += factor · Λ.
  virtual void add_point(double factor, Real* scaled) const = 0;
  // ⟨Λ, scaled⟩.
  virtual Real point_dot(const Real* scaled) const = 0;
  // Adds Aᵀ (W ⊗ W) A with W = GᵀG, but only half of its diagonal. The first cone overwrites.
  virtual void add_hessian(bool first, Factor<Real>& h, Workspace& workspace) const = 0;

  // The targets t of ds + dz = t. With X ∘ Y = (XY + YX)/2, Mehrotra's solves
  // Λ ∘ t = center · I − Λ² − weight · ds ∘ dz.
  virtual void corrector_target(const Aim& aim, const Real* ds, const Real* dz, Real* target,
                                Workspace& workspace) const = 0;
  // Gondzio's moves the eigenvalues of (Λ + step · ds) ∘ (Λ + step · dz) into [low, high].
  virtual void centering_target(const Aim& aim, const Real* ds, const Real* dz, Real* target,
                                Workspace& workspace) const = 0;

  // The longest step, of at most `limit`, that keeps Λ + step · direction inside.
  virtual Step longest_step(const Real* direction, Step limit, Workspace& workspace) const = 0;
  // Moves S and Z, and scales anew. False if the new point is not interior.
  virtual bool move(double step, const Real* ds, const Real* dz, Workspace& workspace) = 0;

  // Block documents these two layouts.
  virtual void save(Real* state) const = 0;
  virtual void load(const Real* state) = 0;
  virtual void write_multipliers(double* multipliers) const = 0;
};

// The orthant comes first, because its step length is free. The moment matrix, if there is one,
// comes last.
template <class Real>
std::unique_ptr<Cone<Real>> make_orthant(const BlockProgram<Real>& program);
template <class Real>
std::vector<std::unique_ptr<Cone<Real>>> make_matrix_cones(const BlockProgram<Real>& program);

// Gondzio's correction of one complementarity product. A large one is lowered only so far.
template <class V>
V centering_correction(const V& product, const Aim& aim) {
  const V raise = aim.low - product;
  const V lower = aim.high - product;
  const V floor = constant<V>(-aim.high);
  return raise > 0.0 ? raise : lower > 0.0 ? V{} : lower > floor ? lower : floor;
}

}  // namespace cm::kernels
