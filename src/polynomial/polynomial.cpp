#include "polynomial/polynomial.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace cm {
namespace {

void add_variables(const Polynomial& polynomial, std::vector<int>& variables) {
  for (const auto& term : polynomial.terms()) {
    variables.insert(variables.end(), term.monomial.begin(), term.monomial.end());
  }
}

std::vector<int> sorted_set(std::vector<int> values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

}  // namespace

Polynomial::Polynomial(const Rational& constant) : Polynomial(Monomial{}, constant) {}

Polynomial::Polynomial(const Monomial& monomial, const Rational& coefficient) {
  if (coefficient != 0) terms_.push_back({monomial, coefficient});
}

Polynomial::Polynomial(std::vector<Term> terms) {
  const auto out_of_order = [](const Term& a, const Term& b) { return !(a.monomial < b.monomial); };
  if (std::adjacent_find(terms.begin(), terms.end(), out_of_order) == terms.end()) {
    terms_ = std::move(terms);
  } else {
    // Moving a rational allocates, so sort places instead of terms.
    std::vector<int> order(terms.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](int a, int b) { return terms[a].monomial < terms[b].monomial; });
    terms_.reserve(terms.size());
    for (const int place : order) {
      if (!terms_.empty() && terms_.back().monomial == terms[place].monomial) {
        terms_.back().coefficient += terms[place].coefficient;
      } else {
        terms_.push_back(std::move(terms[place]));
      }
    }
  }
  std::erase_if(terms_, [](const Term& term) { return term.coefficient == 0; });
}

Rational Polynomial::coefficient(const Monomial& monomial) const {
  const auto found = std::partition_point(terms_.begin(), terms_.end(),
                                          [&](const Term& t) { return t.monomial < monomial; });
  return found != terms_.end() && found->monomial == monomial ? found->coefficient : Rational(0);
}

std::vector<int> Polynomial::variables() const {
  std::vector<int> variables;
  add_variables(*this, variables);
  return sorted_set(std::move(variables));
}

Rational Polynomial::evaluate(std::span<const Rational> point) const {
  Rational sum = 0;
  for (const Term& term : terms_) {
    Rational product = term.coefficient;
    for (const int variable : term.monomial) product *= point[variable];
    sum += product;
  }
  return sum;
}

double Polynomial::evaluate(std::span<const double> point) const {
  double sum = 0;
  for (const Term& term : terms_) {
    double product = term.coefficient.get_d();
    for (const int variable : term.monomial) product *= point[variable];
    sum += product;
  }
  return sum;
}

Polynomial Polynomial::substitute(const std::function<Polynomial(int)>& image) const {
  std::vector<Term> terms;
  for (const Term& term : terms_) {
    Polynomial product(term.coefficient);
    for (const int variable : term.monomial) product = product * image(variable);
    std::move(product.terms_.begin(), product.terms_.end(), std::back_inserter(terms));
  }
  return Polynomial(std::move(terms));
}

Polynomial operator+(const Polynomial& a, const Polynomial& b) {
  Polynomial sum;
  sum.terms_.reserve(a.terms_.size() + b.terms_.size());
  auto right = b.terms_.begin();
  for (const auto& left : a.terms_) {
    for (; right != b.terms_.end() && right->monomial < left.monomial; ++right) {
      sum.terms_.push_back(*right);
    }
    sum.terms_.push_back(left);
    if (right != b.terms_.end() && right->monomial == left.monomial) {
      if ((sum.terms_.back().coefficient += (right++)->coefficient) == 0) sum.terms_.pop_back();
    }
  }
  sum.terms_.insert(sum.terms_.end(), right, b.terms_.end());
  return sum;
}

Polynomial operator-(const Polynomial& a, const Polynomial& b) {
  return a + -b;
}

Polynomial operator*(const Polynomial& a, const Polynomial& b) {
  std::vector<Polynomial::Term> terms;
  terms.reserve(a.terms_.size() * b.terms_.size());
  for (const auto& left : a.terms_) {
    for (const auto& right : b.terms_) {
      terms.push_back({left.monomial * right.monomial, left.coefficient * right.coefficient});
    }
  }
  return Polynomial(std::move(terms));
}

Polynomial operator*(const Rational& factor, Polynomial p) {
  if (factor == 0) return {};
  for (auto& term : p.terms_) term.coefficient *= factor;
  return p;
}

Polynomial operator*(Polynomial p, const Monomial& monomial) {
  for (auto& term : p.terms_) term.monomial = term.monomial * monomial;
  return p;
}

int PolynomialMatrix::degree() const {
  int degree = 0;
  for (const Polynomial& entry : entries_) degree = std::max(degree, entry.degree());
  return degree;
}

std::vector<int> PolynomialMatrix::variables() const {
  std::vector<int> variables;
  for (const Polynomial& entry : entries_) add_variables(entry, variables);
  return sorted_set(std::move(variables));
}

}  // namespace cm
