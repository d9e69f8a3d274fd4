// Polynomial: Σ c_α x^α with exact coefficients. PolynomialMatrix: a symmetric matrix of them.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "base/rational.hpp"
#include "polynomial/monomial.hpp"

namespace cm {

class Polynomial {
 public:
  struct Term {
    Monomial monomial;
    Rational coefficient;
    bool operator==(const Term&) const = default;
  };

  Polynomial() = default;
  explicit Polynomial(const Rational& constant);
  explicit Polynomial(const Monomial& monomial, const Rational& coefficient = 1);
  // The terms may come in any order, and may repeat a monomial.
  explicit Polynomial(std::vector<Term> terms);
  static Polynomial variable(int index) { return Polynomial(Monomial{index}); }

  // The nonzero terms, in the order of their monomials.
  const std::vector<Term>& terms() const { return terms_; }
  bool is_zero() const { return terms_.empty(); }
  // The degree of zero is 0.
  int degree() const { return is_zero() ? 0 : terms_.back().monomial.degree(); }
  Rational coefficient(const Monomial& monomial) const;
  Rational constant() const { return coefficient({}); }
  // The variables that occur, sorted.
  std::vector<int> variables() const;

  Rational evaluate(std::span<const Rational> point) const;
  double evaluate(std::span<const double> point) const;
  // The polynomial with each x_i replaced by image(i).
  Polynomial substitute(const std::function<Polynomial(int)>& image) const;

  friend Polynomial operator+(const Polynomial& a, const Polynomial& b);
  friend Polynomial operator-(const Polynomial& a, const Polynomial& b);
  friend Polynomial operator*(const Polynomial& a, const Polynomial& b);
  friend Polynomial operator*(const Rational& factor, Polynomial p);
  friend Polynomial operator*(Polynomial p, const Monomial& monomial);
  Polynomial operator-() const { return Rational(-1) * *this; }
  bool operator==(const Polynomial&) const = default;

 private:
  std::vector<Term> terms_;
};

class PolynomialMatrix {
 public:
  explicit PolynomialMatrix(int order) : order_(order), entries_(place(order, 0)) {}
  explicit PolynomialMatrix(Polynomial scalar) : order_(1) {
    entries_.push_back(std::move(scalar));
  }

  int order() const { return order_; }
  // (i, j) and (j, i) are the same entry.
  Polynomial& operator()(int i, int j) { return entries_[place(i, j)]; }
  const Polynomial& operator()(int i, int j) const { return entries_[place(i, j)]; }
  // The lower triangle, row by row.
  std::span<Polynomial> entries() { return entries_; }
  std::span<const Polynomial> entries() const { return entries_; }
  int degree() const;
  std::vector<int> variables() const;
  bool operator==(const PolynomialMatrix&) const = default;

  static int place(int i, int j) { return i >= j ? i * (i + 1) / 2 + j : j * (j + 1) / 2 + i; }

 private:
  int order_;
  std::vector<Polynomial> entries_;
};

}  // namespace cm
