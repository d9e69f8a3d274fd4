#include "solver/termination.hpp"

#include <algorithm>
#include <cmath>

namespace cm {
namespace {

// A ray with residual ε shows that no solution has moments below 1/ε, in variables scaled to 1.
constexpr double ray_tolerance = 1e-9;
constexpr double stalled_ray_tolerance = 1e-6;
constexpr int most_iterations = 400;

}  // namespace

double Accuracy::relative_error(const Progress& progress) const {
  const double error = progress.error / std::max(std::abs(progress.value() + offset), floor);
  // The multipliers weigh the residuals truly only near the optimum.
  const bool resolved = progress.primal_residual <= resolution;
  return std::max(
      {error, progress.primal_residual / 10, progress.dual_residual / 1000,
       resolved ? 0 : 2 * tolerance * std::sqrt(progress.primal_residual / resolution)});
}

std::optional<Status> Termination::judge(const Progress& progress) {
  if (!std::isfinite(progress.error + progress.mu)) return give_up();
  const double error = accuracy_.relative_error(progress);
  least_error_ = std::min(least_error_, error);
  if (progress.kappa > progress.tau) {
    least_infeasibility_ = std::min(least_infeasibility_, progress.infeasibility);
    least_unboundedness_ = std::min(least_unboundedness_, progress.unboundedness);
  }
  if (least_error_ <= accuracy_.tolerance) {
    // A few more steps are worth taking for a certificate as sharp as the value.
    const bool sharp = progress.dual_residual <= 2 * accuracy_.tolerance &&
                       least_error_ <= accuracy_.ambition * accuracy_.tolerance;
    if (sharp || is_noisy_ || ++accurate_iterations_ > 6) return Status::optimal;
  }
  if (least_infeasibility_ <= ray_tolerance) return Status::infeasible;
  if (least_unboundedness_ <= ray_tolerance) return Status::unbounded;
  if (has_stalled(progress)) return give_up();
  return std::nullopt;
}

bool Termination::has_stalled(const Progress& progress) {
  ++iterations_without_gain_;
  const double measures[] = {accuracy_.relative_error(progress), progress.infeasibility,
                             progress.unboundedness};
  for (int i = 0; i < 3; ++i) {
    if (measures[i] < 0.8 * last_gains_[i]) {
      last_gains_[i] = measures[i];
      iterations_without_gain_ = 0;
    }
  }
  short_steps_ = progress.step < 0.02 ? short_steps_ + 1 : 0;
  // Far from the end the error may grow for a long time, while the value climbs.
  const int patience = is_noisy_ ? 3 : progress.mu < 1e4 * roundoff_ ? 12 : 60;
  return iterations_without_gain_ > patience || short_steps_ > 5 ||
         progress.iteration >= most_iterations;
}

Status Termination::give_up() const {
  if (least_error_ <= accuracy_.tolerance) return Status::optimal;
  if (least_infeasibility_ <= stalled_ray_tolerance) return Status::infeasible;
  if (least_unboundedness_ <= stalled_ray_tolerance) return Status::unbounded;
  return Status::inaccurate;
}

}  // namespace cm
