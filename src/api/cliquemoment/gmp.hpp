// Gmp: a generalized moment problem over one measure,
//
//   minimize or maximize  ∫ f₀ dμ
//   subject to            ∫ f_i dμ (=, ≥ or ≤) a_i,   supp μ ⊆ {x : g(x) ≥ 0, h(x) = 0, G(x) ⪰ 0}.
//
// Without any constraint on an integral, μ has mass 1: this is polynomial optimization.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "cliquemoment/polynomial.hpp"

namespace cliquemoment {

namespace detail {
struct Statement;
}  // namespace detail

class Gmp {
 public:
  Gmp();
  Gmp(Gmp&& other) noexcept;
  Gmp& operator=(Gmp&& other) noexcept;
  ~Gmp();

  // A new variable. The coordinates of an atom come in the order of these calls.
  Polynomial variable(const std::string& name);

  // The last call counts. Without one, the objective is zero.
  void minimize(const Polynomial& objective);
  void maximize(const Polynomial& objective);

  void subject_to(const Constraint& constraint);
  // The symmetric matrix with these rows is positive semidefinite on the support.
  void subject_to_psd(const std::vector<std::vector<Polynomial>>& rows);

  // The problem in the text format that the program reads.
  std::string text() const;

 private:
  friend struct detail::Access;
  std::unique_ptr<detail::Statement> statement_;
};

}  // namespace cliquemoment
