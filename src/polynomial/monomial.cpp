#include "polynomial/monomial.hpp"

#include <cmath>

namespace cm {

Monomial::Monomial(std::initializer_list<int> variables)
    : Monomial(std::span<const int>(variables.begin(), variables.size())) {}

Monomial::Monomial(std::span<const int> variables) {
  int* factors = allocate(static_cast<int>(variables.size()));
  std::sort(factors, std::copy(variables.begin(), variables.end(), factors));
}

int* Monomial::allocate(int degree) {
  degree_ = degree;
  if (degree <= local_degree) return local_.data();
  spilled_.reset(new int[degree]);
  return spilled_.get();
}

Monomial Monomial::without_last() const {
  return Monomial(std::span(begin(), end() - 1));
}

Monomial operator*(const Monomial& a, const Monomial& b) {
  Monomial product;
  int* next = product.allocate(a.degree() + b.degree());
  // std::merge would call memmove for a handful of numbers.
  for (const int *i = a.begin(), *j = b.begin(); i != a.end() || j != b.end();) {
    *next++ = j == b.end() || (i != a.end() && *i <= *j) ? *i++ : *j++;
  }
  return product;
}

std::vector<Monomial> monomials_up_to(std::span<const int> variables, int degree) {
  if (degree < 0) return {};
  std::vector<Monomial> monomials(1);
  for (std::size_t next = 0; next < monomials.size() && monomials[next].degree() < degree; ++next) {
    const Monomial stem = monomials[next];
    for (const int variable : variables) {
      if (stem.degree() == 0 || variable >= stem[stem.degree() - 1]) {
        monomials.push_back(stem * Monomial{variable});
      }
    }
  }
  return monomials;
}

double count_monomials(int variables, int degree) {
  if (degree < 0) return 0;
  double count = 1;
  for (int i = 1; i <= degree; ++i) count = count * (variables + i) / i;
  return std::round(count);
}

}  // namespace cm
