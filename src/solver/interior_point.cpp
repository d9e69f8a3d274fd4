#include "solver/interior_point.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "solver/newton_system.hpp"

namespace cm {
namespace {

double knob(const char* name, double fallback) {
  const char* v = std::getenv(name);
  return v ? std::atof(v) : fallback;
}
const double K_FRAC = knob("K_FRAC", 0.9), K_FRAC2 = knob("K_FRAC2", 0.09),
             K_POW = knob("K_POW", 3), K_GC = knob("K_GC", 2), K_MC = knob("K_MC", 0),
             K_LOW = knob("K_LOW", 0.3), K_HIGH = knob("K_HIGH", 5),
             K_REACH = knob("K_REACH", 0.25), K_W = knob("K_W", 0), K_DEF = knob("K_DEF", 0.03),
             K_V = knob("K_V", 0), K_SMIN = knob("K_SMIN", 0), K_GW = knob("K_GW", 1),
             K_GOOD = knob("K_GOOD", 0.9), K_P = knob("K_P", 1), K_D = knob("K_D", 1);

// Chooses each iteration's direction, and remembers what helped.
template <class Real>
class DirectionFinder {
 public:
  explicit DirectionFinder(NewtonSystem<Real>& newton) : newton_(newton) {}

  // Leaves the direction accepted, and returns the longest step along it.
  double find(double mu) {
    const double affine = std::min(1.0, newton_.try_direction({.residual_share = 1}, false).step);
    newton_.accept_trial();
    const double sigma = std::max(K_SMIN * (1 - affine), std::pow(1 - affine, K_POW));
    Aim aim{.kind = Aim::Kind::corrector,
            .residual_share = 1 - sigma,
            .center = sigma * mu,
            .weight = std::pow(affine, K_W)};
    best_ = newton_.try_direction(aim, true);
    newton_.accept_trial();
    refine();
    const double first = best_.step;
    aim.weight = 1;
    for (int round = 0; round < K_MC && best_.step < K_GOOD; ++round) {
      const auto trial = newton_.try_direction(aim, true);
      if (trial.step < best_.step) break;
      newton_.accept_trial();
      best_ = trial;
      refine();
    }
    const double second = best_.step;
    center(mu, sigma);
    if (K_V)
      std::fprintf(
          stderr,
          "   aff %.3f sigma %.3f mehrotra %.3f %.3f centered %.3f defect %.1e refinements %d\n",
          affine, sigma, first, second, best_.step, best_.defect, refinements_);
    refinements_ = 0;
    return best_.step;
  }

 private:
  void center(double mu, double sigma) {
    for (int round = 0; round < K_GC && best_.step < K_GOOD; ++round) {
      const double step = std::min(1.0, best_.step + K_REACH);
      const double reached = (1 - step * (1 - sigma)) * mu;
      const auto trial = newton_.try_direction({.kind = Aim::Kind::centering,
                                                .weight = K_GW,
                                                .step = step,
                                                .low = K_LOW * reached,
                                                .high = K_HIGH * reached},
                                               true);
      if (!(trial.step > best_.step)) return;
      const bool worthwhile = trial.step > best_.step + 0.1 * K_REACH;
      newton_.accept_trial();
      best_ = trial;
      refine();
      if (!worthwhile) return;
    }
  }

  void refine() {
    for (int round = 0; round < 6 && best_.defect > K_DEF; ++round) {
      const auto trial = newton_.try_direction({.kind = Aim::Kind::refinement}, true);
      ++refinements_;
      if (!(trial.defect < best_.defect)) return;
      const bool converging = trial.defect < 0.7 * best_.defect;
      newton_.accept_trial();
      best_ = trial;
      if (!converging) return;
    }
  }

  NewtonSystem<Real>& newton_;
  typename NewtonSystem<Real>::Trial best_{};
  int refinements_ = 0;
};

// Short steps mean that the iterate is off center, and then it should keep well off the boundary.
double safe_step(double longest) {
  return std::min(1.0, longest * (K_FRAC + K_FRAC2 * std::min(1.0, longest)));
}

}  // namespace

template <class Real>
Iterate<Real> start(const BlockSet<Real>& blocks, double primal, double dual) {
  primal *= K_P;
  dual *= K_D;
  for (std::size_t k = 0; k < blocks.size(); ++k) blocks[k].start(primal, dual);
  return {.lambda = std::vector<Real>(blocks.rows()), .kappa = primal * dual, .theta = primal};
}

template <class Real>
Status solve(const BlockSet<Real>& blocks, Iterate<Real>& iterate, const Accuracy& accuracy,
             const Observer& observer) {
  Residuals<Real> residuals(blocks);
  NewtonSystem<Real> newton(blocks, iterate, residuals);
  DirectionFinder<Real> directions(newton);
  Termination termination(accuracy, unit_roundoff<Real>);
  for (;;) {
    const Progress progress = residuals.measure(iterate);
    const std::optional<Status> verdict = termination.judge(progress);
    const bool go_on = observer(progress, verdict.has_value());
    if (verdict) return *verdict;
    if (!go_on) return Status::stopped;

    if (!newton.factor()) return termination.give_up();
    const double step = safe_step(directions.find(progress.mu));
    if (step == 0 || !newton.move(step)) return termination.give_up();
  }
}

template Iterate<double> start(const BlockSet<double>&, double, double);
template Iterate<DoubleDouble> start(const BlockSet<DoubleDouble>&, double, double);
template Status solve(const BlockSet<double>&, Iterate<double>&, const Accuracy&, const Observer&);
template Status solve(const BlockSet<DoubleDouble>&, Iterate<DoubleDouble>&, const Accuracy&,
                      const Observer&);

}  // namespace cm
