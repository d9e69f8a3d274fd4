// Residuals: how far an iterate is from the equations of the embedding.
#pragma once

#include <vector>

#include "solver/block_set.hpp"
#include "solver/iterate.hpp"

namespace cm {

template <class Real>
class Residuals {
 public:
  explicit Residuals(const BlockSet<Real>& blocks);

  // Collective.
  Progress measure(const Iterate<Real>& iterate);

  std::vector<Real> linking;  // r_b = Σ B_k y_k − aτ
  Real gap = 0;               // r_g = κ + Σ c_kᵀy_k − aᵀλ
  double mu = 0;
  double complementarity = 0;  // ⟨s, z⟩ + τκ
  DualError dual;              // `weighted` summed over the blocks, `norm` their largest

 private:
  const BlockSet<Real>& blocks_;
  std::vector<BlockResiduals> of_block_;
  std::vector<Real> sums_;
};

}  // namespace cm
