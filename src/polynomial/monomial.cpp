#include "polynomial/monomial.hpp"

#include <cmath>

namespace cm {

Monomial::Monomial(std::initializer_list<int> variables)
    : Monomial(std::span<const int>(variables.begin(), variables.size())) {}

Monomial::Monomial(std::span<const int> variables) {
  factors_.reserve(variables.size());
  for (const int variable : variables) factors_.push_back(variable);
  std::sort(factors_.begin(), factors_.end());
}

Monomial Monomial::without_last() const {
  Monomial shorter = *this;
  shorter.factors_.pop_back();
  return shorter;
}

Monomial operator*(const Monomial& a, const Monomial& b) {
  Monomial product;
  product.factors_.resize(a.degree() + b.degree(), boost::container::default_init);
  std::merge(a.begin(), a.end(), b.begin(), b.end(), product.factors_.data());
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
