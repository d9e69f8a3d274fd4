// Monomial: x^α as the sorted list of its variables, each repeated by its exponent.
// x₀²x₃ is (0, 0, 3), and 1 is the empty list.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <initializer_list>
#include <memory>
#include <span>
#include <vector>

namespace cm {

class Monomial {
 public:
  Monomial() = default;
  // Moving is copying, so that a monomial is never left without its factors.
  Monomial(const Monomial&) = default;
  Monomial& operator=(const Monomial&) = default;
  Monomial(std::initializer_list<int> variables);
  explicit Monomial(std::span<const int> variables);

  int degree() const { return degree_; }
  const int* begin() const { return degree_ <= local_degree ? local_.data() : spilled_.get(); }
  const int* end() const { return begin() + degree_; }
  int operator[](int place) const { return begin()[place]; }
  // The monomial without its last factor. The degree must be positive.
  Monomial without_last() const;

  friend Monomial operator*(const Monomial& a, const Monomial& b);
  friend bool operator==(const Monomial& a, const Monomial& b) {
    return a.degree_ == b.degree_ && a.local_ == b.local_ &&
           (a.degree_ <= local_degree || std::equal(a.begin(), a.end(), b.begin()));
  }
  // By degree, then by the lists in dictionary order: 1, x₀, x₁, x₀², x₀x₁, x₁², …
  // Multiplication preserves this order.
  friend bool operator<(const Monomial& a, const Monomial& b) {
    if (a.degree() != b.degree()) return a.degree() < b.degree();
    return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end());
  }

 private:
  // Nearly all monomials are this short, and then they cost no allocation.
  static constexpr int local_degree = 7;
  int* allocate(int degree);

  int degree_ = 0;
  std::array<int, local_degree> local_{};
  std::shared_ptr<int[]> spilled_;  // never changed once it is filled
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
