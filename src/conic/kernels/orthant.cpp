// The nonnegative orthant. Each row is a cone of order 1, with g² s = z / g² = λ.
#include <algorithm>

#include "conic/kernels/cone.hpp"

namespace cm::kernels {
namespace {

template <class Real>
class Orthant final : public Cone<Real> {
 public:
  explicit Orthant(const BlockProgram<Real>& program)
      : rows_(program.orthant), count_(rows_.size()), weight_(count_), point_(count_) {
    for (const auto& constraint : program.matrices) {
      const std::size_t order = constraint.pattern->order;
      state_start_ += order * (order + 1);
      multiplier_start_ += order * order;
    }
  }

  std::size_t size() const override { return count_; }

  void start(double primal, double dual) override {
    std::fill(weight_.begin(), weight_.end(), Real(std::sqrt(dual / primal)));
    std::fill(point_.begin(), point_.end(), Real(std::sqrt(dual * primal)));
  }

  void apply(const Real* y, Real* scaled, Workspace& /*workspace*/) const override {
    for (int i = 0; i < count_; ++i) scaled[i] = weight_[i] * rows_.dot(i, y);
  }

  void add_adjoint(const Real* scaled, Real* sum, Workspace& /*workspace*/) const override {
    for (int i = 0; i < count_; ++i) rows_.add_to(i, weight_[i] * scaled[i], sum);
  }

  void add_point(double factor, Real* scaled) const override {
    for (int i = 0; i < count_; ++i) scaled[i] += point_[i] * factor;
  }

  Real point_dot(const Real* scaled) const override {
    Real sum = 0;
    for (int i = 0; i < count_; ++i) sum += point_[i] * scaled[i];
    return sum;
  }

  void add_hessian(bool first, Factor<Real>& h, Workspace& /*workspace*/) const override {
    if (first) h.clear_hessian();
    for (int i = 0; i < count_; ++i) {
      const Real weight = weight_[i] * weight_[i];
      for (int k = rows_.starts[i]; k < rows_.starts[i + 1]; ++k) {
        const int row = rows_.columns[k];
        const Real value = weight * rows_.values[k];
        for (int l = rows_.starts[i]; l < k; ++l)
          h(row, rows_.columns[l]) += value * rows_.values[l];
        h(row, row) += value * rows_.values[k] * 0.5;
      }
    }
  }

  void corrector_target(const Aim& aim, const Real* ds, const Real* dz, Real* target,
                        Workspace& /*workspace*/) const override {
    for (int i = 0; i < count_; ++i) {
      target[i] = (aim.center - ds[i] * dz[i] * aim.weight) / point_[i] - point_[i];
    }
  }

  void centering_target(const Aim& aim, const Real* ds, const Real* dz, Real* target,
                        Workspace& /*workspace*/) const override {
    for (int i = 0; i < count_; ++i) {
      const Real product = (point_[i] + ds[i] * aim.step) * (point_[i] + dz[i] * aim.step);
      target[i] = centering_correction(product, aim) * aim.weight / point_[i];
    }
  }

  Step longest_step(const Real* direction, Step limit, Workspace& /*workspace*/) const override {
    double length = limit.length();
    for (int i = 0; i < count_; ++i) {
      if (!(point_[i] + direction[i] * length > 0.0)) {
        length = to_double(-point_[i] / direction[i]);
        if (!(length > 0)) return Step::none();
      }
    }
    return length < limit.length() ? Step::below(length) : limit;
  }

  bool move(double step, const Real* ds, const Real* dz, Workspace& /*workspace*/) override {
    bool inside = true;
    for (int i = 0; i < count_; ++i) {
      const Real s = point_[i] + ds[i] * step;
      const Real z = point_[i] + dz[i] * step;
      inside &= s > 0.0;
      inside &= z > 0.0;
      point_[i] = sqrt(abs(s * z));
      weight_[i] *= point_[i] / s;
    }
    return inside;
  }

  void save(Real* state) const override {
    std::copy(point_.begin(), point_.end(),
              std::copy(weight_.begin(), weight_.end(), state + state_start_));
  }

  void load(const Real* state) override {
    std::copy_n(state + state_start_, count_, weight_.begin());
    std::copy_n(state + state_start_ + count_, count_, point_.begin());
  }

  void write_multipliers(double* multipliers) const override {
    for (int i = 0; i < count_; ++i) {
      multipliers[multiplier_start_ + i] = to_double(sqrt(weight_[i] * point_[i]));
    }
  }

 private:
  const SparseRows<Real>& rows_;
  int count_;
  std::vector<Real> weight_;  // g²
  std::vector<Real> point_;
  std::size_t state_start_ = 0;
  std::size_t multiplier_start_ = 0;
};

}  // namespace

template <class Real>
std::unique_ptr<Cone<Real>> make_orthant(const BlockProgram<Real>& program) {
  return std::make_unique<Orthant<Real>>(program);
}

template std::unique_ptr<Cone<double>> make_orthant(const BlockProgram<double>&);
template std::unique_ptr<Cone<DoubleDouble>> make_orthant(const BlockProgram<DoubleDouble>&);

}  // namespace cm::kernels
