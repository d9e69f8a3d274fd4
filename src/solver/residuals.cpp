#include "solver/residuals.hpp"

#include <algorithm>
#include <array>
#include <limits>

namespace cm {

template <class Real>
Residuals<Real>::Residuals(const BlockSet<Real>& blocks)
    : linking(blocks.rows()), blocks_(blocks), of_block_(blocks.size()), sums_(blocks.rows() + 4) {}

template <class Real>
Progress Residuals<Real>::measure(const Iterate<Real>& iterate) {
  blocks_.for_each([&](std::size_t k, Block<Real>& block, Workspace& workspace) {
    of_block_[k] = block.measure(iterate.lambda.data(), iterate.tau, workspace);
  });
  const int rows = blocks_.rows();
  BlockResiduals total;
  std::array<double, 2> largest{};
  for (const BlockResiduals& block : of_block_) {
    total.gap += block.gap;
    total.dual.weighted += block.dual.weighted;
    total.primal_weighted += block.primal_weighted;
    largest = {std::max(largest[0], block.dual.norm), std::max(largest[1], block.ray_norm)};
  }
  sums_[rows + 1] = total.gap;
  sums_[rows + 2] = total.dual.weighted;
  sums_[rows + 3] = total.primal_weighted;
  blocks_.sum_linked(sums_);
  blocks_.communicator().max(largest);

  Real dual_value = 0;
  double linking_weighted = 0;
  double largest_residual = iterate.theta;
  double largest_sum = iterate.theta;
  for (int i = 0; i < rows; ++i) {
    linking[i] = sums_[i] - blocks_.right_side()[i] * iterate.tau;
    dual_value += blocks_.right_side()[i] * iterate.lambda[i];
    linking_weighted += std::abs(to_double(linking[i] * iterate.lambda[i]));
    largest_residual = std::max(largest_residual, std::abs(to_double(linking[i])));
    largest_sum = std::max(largest_sum, std::abs(to_double(sums_[i])));
  }
  const Real& primal_value = sums_[rows];
  gap = iterate.kappa + primal_value - dual_value;
  complementarity = to_double(sums_[rows + 1] + iterate.tau * iterate.kappa);
  mu = complementarity / (blocks_.degree() + 1);
  dual = {to_double(sums_[rows + 2]), largest[0]};

  const double tau = to_double(iterate.tau);
  const double weighted = linking_weighted + dual.weighted + to_double(sums_[rows + 3]);
  constexpr double infinity = std::numeric_limits<double>::infinity();
  return {.iteration = iterate.iteration,
          .step = iterate.step,
          .mu = mu,
          .tau = tau,
          .kappa = to_double(iterate.kappa),
          .primal = to_double(primal_value) / tau,
          .dual = to_double(dual_value) / tau,
          .error = (std::abs(to_double(primal_value - dual_value)) + weighted / tau) / tau,
          .primal_residual = largest_residual / tau,
          .dual_residual = dual.norm / tau,
          .infeasibility = dual_value > 0.0 ? largest[1] / to_double(dual_value) : infinity,
          .unboundedness = primal_value < 0.0 ? largest_sum / to_double(-primal_value) : infinity};
}

template class Residuals<double>;
template class Residuals<DoubleDouble>;

}  // namespace cm
