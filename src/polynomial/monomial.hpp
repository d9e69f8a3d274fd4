// Monomial: x^α as the sorted list of its variables, each repeated by its exponent.
// x₀²x₃ is (0, 0, 3), and 1 is the empty list.
#pragma once

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <cstddef>
#include <initializer_list>
#include <span>
#include <vector>

namespace cm {

class Monomial {
 public:
  Monomial() = default;
  Monomial(std::initializer_list<int> variables);
  explicit Monomial(std::span<const int> variables);

  int degree() const { return static_cast<int>(factors_.size()); }
  const int* begin() const { return factors_.data(); }
  const int* end() const { return factors_.data() + factors_.size(); }
  int operator[](int place) const { return factors_[place]; }
  // The monomial without its last factor. The degree must be positive.
  Monomial without_last() const;

  friend Monomial operator*(const Monomial& a, const Monomial& b);
  friend bool operator==(const Monomial& a, const Monomial& b) {
    return std::equal(a.begin(), a.end(), b.begin(), b.end());
  }
  // By degree, then by the lists in dictionary order: 1, x₀, x₁, x₀², x₀x₁, x₁², …
  // Multiplication preserves this order.
  friend bool operator<(const Monomial& a, const Monomial& b) {
    if (a.degree() != b.degree()) return a.degree() < b.degree();
    return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end());
  }

 private:
  boost::container::small_vector<int, 6> factors_;
};

struct MonomialHash {
  std::size_t operator()(const Monomial& monomial) const noexcept {
    std::size_t hash = 0;
    for (const int variable : monomial) hash = hash * 0x9E3779B1U + variable + 1;
    return hash;
  }
};

// [x]_degree: every monomial of at most that degree in the given sorted variables, in order.
std::vector<Monomial> monomials_up_to(std::span<const int> variables, int degree);

// Their number, C(variables + degree, degree), as a double because it can be astronomic.
double count_monomials(int variables, int degree);

}  // namespace cm
