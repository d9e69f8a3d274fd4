// The semidefinite cone. With V = Pack one object holds several small cones of one pattern, each
// in its own lane. A lane without a cone rests at Λ = G = I, with zero directions.
#include <algorithm>
#include <type_traits>

#include "conic/kernels/cone.hpp"
#include "conic/kernels/hessian.hpp"

namespace cm::kernels {
namespace {

template <class Real>
struct Member {
  const MatrixConstraint<Real>* constraint;
  std::size_t state_start;
  std::size_t multiplier_start;
};

template <class Real>
bool is_identity(const SparseRows<Real>& map, int moments) {
  if (map.size() != moments) return false;
  for (int i = 0; i < moments; ++i) {
    if (map.starts[i + 1] != i + 1 || map.columns[i] != i || map.values[i] != 1.0) return false;
  }
  return true;
}

template <class V, class Real = RealOf<V>>
class MatrixCone final : public Cone<Real> {
 public:
  MatrixCone(std::span<const Member<Real>> members, int moments)
      : members_(members.begin(), members.end()),
        pattern_(*members.front().constraint->pattern),
        is_moment_matrix_(lanes == 1 && is_identity(members.front().constraint->map, moments)),
        square_(pattern_.order),
        n_(pattern_.order),
        g_(square_.size()),
        g_transposed_(square_.size()),
        point_(square_.stride, constant<V>(1)) {
    for (int lane = 0; lane < members.size(); ++lane) numbers(&used_)[lane] = 1;
  }

  std::size_t size() const override { return square_.size() * lanes; }

  void start(double primal, double dual) override {
    square_.zero(g_.data());
    for (int i = 0; i < n_; ++i) {
      g_[square_.at(i, i)] = used_ * std::pow(dual / primal, 0.25) + (1.0 - used_);
      point_[i] = used_ * std::sqrt(dual * primal) + (1.0 - used_);
    }
    g_transposed_ = g_;
  }

  void apply(const Real* y, Real* scaled, Workspace& workspace) const override {
    const Scratch<V> values(workspace, pattern_.classes());
    const V* value = is_moment_matrix_ ? entries(y) : values.data();
    if (!is_moment_matrix_) {
      if (members_.size() < lanes) std::fill_n(values.data(), pattern_.classes(), V{});
      for (int lane = 0; lane < members_.size(); ++lane) {
        const SparseRows<Real>& map = members_[lane].constraint->map;
        for (int c = 0; c < map.size(); ++c) numbers(values + c)[lane] = map.dot(c, y);
      }
    }
    V* s = entries(scaled);
    if (2 * pattern_.places.size() < std::size_t{1} * square_.stride * (n_ + 1)) square_.zero(s);
    for (const auto [i, j, c, weight] : pattern_.places) {
      s[square_.at(i, j)] = s[square_.at(j, i)] = value[c];
    }
    square_.congruence(g_.data(), s, s, workspace);
  }

  void add_adjoint(const Real* scaled, Real* sum, Workspace& workspace) const override {
    const Scratch<V> half(workspace, square_.size());
    const Scratch<V> z(workspace, square_.size());
    const Scratch<V> values(workspace, pattern_.classes());
    square_.product(g_transposed_.data(), entries(scaled), half);
    square_.lower_product(half, g_transposed_.data(), z);
    V* value = is_moment_matrix_ ? entries(sum) : values.data();
    if (!is_moment_matrix_) std::fill_n(value, pattern_.classes(), V{});
    for (const auto [i, j, c, weight] : pattern_.places) {
      value[c] += z[square_.at(i, j)] * (2.0 * weight);
    }
    if (is_moment_matrix_) return;
    for (int lane = 0; lane < members_.size(); ++lane) {
      const SparseRows<Real>& map = members_[lane].constraint->map;
      for (int c = 0; c < map.size(); ++c) map.add_to(c, numbers(values + c)[lane], sum);
    }
  }

  void add_point(double factor, Real* scaled) const override {
    for (int i = 0; i < n_; ++i) entries(scaled)[square_.at(i, i)] += point_[i] * used_ * factor;
  }

  Real point_dot(const Real* scaled) const override {
    V sum{};
    for (int i = 0; i < n_; ++i) sum += point_[i] * entries(scaled)[square_.at(i, i)];
    Real result = 0;
    for (int lane = 0; lane < members_.size(); ++lane) result += numbers(&sum)[lane];
    return result;
  }

  void add_hessian(bool first, Factor<Real>& h, Workspace& workspace) const override {
    const Scratch<V> w(workspace, square_.size());
    square_.symmetric_product(g_transposed_.data(), g_transposed_.data(), w);
    if (first && !is_moment_matrix_) h.clear_hessian();
    if constexpr (lanes > 1) {
      const MatrixConstraint<Real>* constraints[lanes];
      for (int lane = 0; lane < members_.size(); ++lane) {
        constraints[lane] = members_[lane].constraint;
      }
      add_hessians({constraints, members_.size()}, w, h, workspace);
    } else if (first && is_moment_matrix_) {
      set_moment_hessian<Real>(pattern_, w, h, workspace);
    } else {
      kernels::add_hessian<Real>(*members_.front().constraint, w, h, workspace);
    }
  }

  void corrector_target(const Aim& aim, const Real* ds, const Real* dz, Real* target,
                        Workspace& /*workspace*/) const override {
    V* t = entries(target);
    square_.product(entries(ds), entries(dz), t);
    solve_lyapunov(t, -aim.weight);
    for (int i = 0; i < n_; ++i)
      t[square_.at(i, i)] += (aim.center / point_[i] - point_[i]) * used_;
  }

  void centering_target(const Aim& aim, const Real* ds, const Real* dz, Real* target,
                        Workspace& workspace) const override {
    const Scratch<V> s(workspace, square_.size());
    const Scratch<V> z(workspace, square_.size());
    V* t = entries(target);
    advance(aim.step, ds, s);
    advance(aim.step, dz, z);
    square_.product(s, z, t);
    for (int j = 0; j < n_; ++j) {
      for (int i = 0; i < j; ++i) {
        const V mean = (t[square_.at(i, j)] + t[square_.at(j, i)]) * 0.5;
        t[square_.at(i, j)] = t[square_.at(j, i)] = mean;
      }
    }
    // Most cones are well centered, and a Cholesky test is far cheaper than their eigenvalues.
    std::copy_n(t, square_.size(), s.data());
    for (int i = 0; i < n_; ++i) s[square_.at(i, i)] -= used_ * aim.low;
    if (square_.cholesky(s)) return square_.zero(t);

    const Scratch<V> values(workspace, n_);
    square_.eigen(t, values, s, workspace);
    for (int j = 0; j < n_; ++j) {
      scale_column(s, j, centering_correction(values[j], aim) * used_, z);
    }
    square_.symmetric_product(z, s, t);
    solve_lyapunov(t, aim.weight);
  }

  Step longest_step(const Real* direction, Step limit, Workspace& workspace) const override {
    const Scratch<V> trial(workspace, square_.size());
    return limit.longest_where([&](double length) {
      advance(length, direction, trial);
      return square_.cholesky(trial);
    });
  }

  // With the new scaled Z = L Lᵀ and LᵀS L = U Λ² Uᵀ, the new G is Λ^(−1/2) Uᵀ Lᵀ G.
  bool move(double step, const Real* ds, const Real* dz, Workspace& workspace) override {
    const Scratch<V> l(workspace, square_.size());
    const Scratch<V> s(workspace, square_.size());
    const Scratch<V> u(workspace, square_.size());
    advance(step, dz, l);
    advance(step, ds, s);
    if (!square_.cholesky(l)) return false;
    square_.transpose(l, u);
    square_.congruence(u, s, s, workspace);
    square_.eigen(s, point_.data(), u, workspace);
    square_.product(l, u, s);
    for (int j = 0; j < n_; ++j) {
      if (!all(point_[j] > 0.0)) return false;
      point_[j] = sqrt(point_[j]);
      scale_column(s, j, 1.0 / sqrt(point_[j]), s);
    }
    square_.product(g_transposed_.data(), s, u);
    std::copy_n(u.data(), square_.size(), g_transposed_.data());
    square_.transpose(u, g_.data());
    return true;
  }

  void save(Real* state) const override {
    for (int lane = 0; lane < members_.size(); ++lane) {
      Real* next = state + members_[lane].state_start;
      for (int i = 0; i < n_; ++i) {
        for (int j = 0; j < n_; ++j) *next++ = numbers(&g_[square_.at(i, j)])[lane];
      }
      for (int i = 0; i < n_; ++i) *next++ = numbers(&point_[i])[lane];
    }
  }

  void load(const Real* state) override {
    start(1, 1);
    for (int lane = 0; lane < members_.size(); ++lane) {
      const Real* next = state + members_[lane].state_start;
      for (int i = 0; i < n_; ++i) {
        for (int j = 0; j < n_; ++j) numbers(&g_[square_.at(i, j)])[lane] = *next++;
      }
      for (int i = 0; i < n_; ++i) numbers(&point_[i])[lane] = *next++;
    }
    square_.transpose(g_.data(), g_transposed_.data());
  }

  void write_multipliers(double* multipliers) const override {
    for (int lane = 0; lane < members_.size(); ++lane) {
      double* next = multipliers + members_[lane].multiplier_start;
      for (int i = 0; i < n_; ++i) {
        const Real root = sqrt(numbers(&point_[i])[lane]);
        for (int j = 0; j < n_; ++j) {
          *next++ = to_double(root * numbers(&g_transposed_[square_.at(j, i)])[lane]);
        }
      }
    }
  }

 private:
  static constexpr int lanes = Layout<V>::lanes;
  static V* entries(Real* data) { return reinterpret_cast<V*>(data); }
  static const V* entries(const Real* data) { return reinterpret_cast<const V*>(data); }

  // result ← Λ + step · direction.
  void advance(double step, const Real* direction, V* result) const {
    const std::size_t count = square_.size() / Layout<V>::width;
    for (std::size_t i = 0; i < count; ++i) {
      vectors(result)[i] = vectors(entries(direction))[i] * step;
    }
    for (int i = 0; i < n_; ++i) result[square_.at(i, i)] += point_[i];
  }

  void scale_column(const V* from, int j, const V& factor, V* to) const {
    for (int i = 0; i < square_.stride / Layout<V>::width; ++i) {
      vectors(to + square_.at(0, j))[i] = vectors(from + square_.at(0, j))[i] * factor;
    }
  }

  // Replaces X by the T with Λ ∘ T = factor · (X + Xᵀ)/2.
  void solve_lyapunov(V* x, double factor) const {
    for (int j = 0; j < n_; ++j) {
      for (int i = 0; i <= j; ++i) {
        const V sum = x[square_.at(i, j)] + x[square_.at(j, i)];
        x[square_.at(i, j)] = x[square_.at(j, i)] = sum * factor / (point_[i] + point_[j]);
      }
    }
  }

  V used_{};
  std::vector<Member<Real>> members_;
  const Pattern& pattern_;
  bool is_moment_matrix_;
  Square<V> square_;
  int n_;
  AlignedVector<V> g_;
  AlignedVector<V> g_transposed_;
  AlignedVector<V> point_;
};

// Beyond this order a cone fills the vectors by itself, and a batch would overflow the cache.
constexpr int largest_batched_order = 24;

template <class Real>
bool suits_a_batch(const MatrixConstraint<Real>& constraint) {
  return std::is_same_v<Real, double> && constraint.pattern->order <= largest_batched_order &&
         constraint.map.size() <= 128 && constraint.map.columns.size() <= 3 * constraint.map.size();
}

}  // namespace

template <class Real>
std::vector<std::unique_ptr<Cone<Real>>> make_matrix_cones(const BlockProgram<Real>& program) {
  std::vector<std::vector<Member<Real>>> batches;
  std::size_t state_start = 0;
  std::size_t multiplier_start = 0;
  for (const MatrixConstraint<Real>& constraint : program.matrices) {
    const auto open = std::find_if(batches.rbegin(), batches.rend(), [&](const auto& batch) {
      const MatrixConstraint<Real>& other = *batch.front().constraint;
      return batch.size() < pack_width && other.pattern == constraint.pattern &&
             suits_a_batch(other) && suits_a_batch(constraint);
    });
    auto& batch = open == batches.rend() ? batches.emplace_back() : *open;
    batch.push_back({&constraint, state_start, multiplier_start});
    const std::size_t order = constraint.pattern->order;
    state_start += order * (order + 1);
    multiplier_start += order * order;
  }
  std::vector<std::unique_ptr<Cone<Real>>> cones;
  for (auto batch = batches.rbegin(); batch != batches.rend(); ++batch) {
    if (batch->size() == 1) {
      cones.push_back(std::make_unique<MatrixCone<Real>>(*batch, program.moments));
    } else if constexpr (std::is_same_v<Real, double>) {
      cones.push_back(std::make_unique<MatrixCone<Pack>>(*batch, program.moments));
    }
  }
  return cones;
}

template std::vector<std::unique_ptr<Cone<double>>> make_matrix_cones(const BlockProgram<double>&);
template std::vector<std::unique_ptr<Cone<DoubleDouble>>> make_matrix_cones(
    const BlockProgram<DoubleDouble>&);

}  // namespace cm::kernels
