// LinkingSystem: M = Σ_k B_k H_k⁻¹ B_kᵀ, the N×N matrix that ties the cliques together, summed
// over all ranks. M is positive semidefinite. It is singular when linking rows are dependent or
// touch no clique, so factor() regularizes it and the caller refines.
#pragma once

#include <memory>
#include <span>
#include <vector>

namespace cm {

class Communicator;

// For each of a rank's cliques, its linking rows, sorted.
using RowSets = std::vector<std::span<const int>>;

template <class Real>
class LinkingSystem {
 public:
  virtual ~LinkingSystem() = default;
  // Local: forgets what was added.
  virtual void clear() = 0;
  // Local: adds the term of this rank's clique number `clique`, an r×r matrix on its r rows, by
  // columns. Only the lower triangle is read. Each clique is added at most once between two calls
  // of clear(). Different threads may call this at the same time, for different cliques.
  virtual void add(int clique, const Real* term) = 0;
  // Collective: factors M + δ·diag(M), with δ a few roundoffs, or as much more as it takes. A zero
  // on the diagonal counts as a tiny positive number. Returns false, on every rank, if M is not
  // finite or no δ up to 1e-4 helps.
  virtual bool factor() = 0;
  // Collective: overwrites the right sides, N numbers each and the same on every rank, with the
  // solutions, whose bits are the same on every rank.
  virtual void solve(std::span<Real> right_sides) = 0;
};

// Whether a system of this order is kept sparse, given Σ r_k² over the cliques of all ranks.
bool keeps_sparse(double order, double clique_entries);

// Collective: the dense or sparse system that suits these cliques.
template <class Real>
std::unique_ptr<LinkingSystem<Real>> make_linking_system(Communicator& communicator, int order,
                                                         const RowSets& cliques);

}  // namespace cm
