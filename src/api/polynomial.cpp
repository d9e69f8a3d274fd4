#include "cliquemoment/polynomial.hpp"

#include <cmath>

#include "api/detail/access.hpp"
#include "api/detail/terms.hpp"

namespace cliquemoment {

using detail::Access;
using detail::guarded;

namespace {

// The parser's limits hold for each operation, so that pow(a + b + c, 9999) is refused at once.
cm::Expansion expansion_of(const Polynomial& a, const Polynomial& b) {
  return {Access::terms(a).sum.size() + Access::terms(b).sum.size(),
          [] { return std::string("a polynomial"); }};
}

Polynomial from_terms(const cm::Polynomial& p, detail::Owner owner = nullptr) {
  Polynomial result;
  detail::Terms& terms = Access::own_terms(result);
  terms.owner = std::move(owner);
  for (const auto& [monomial, coefficient] : p.terms()) {
    terms.sum.emplace_hint(terms.sum.end(), monomial, coefficient);
  }
  return result;
}

void accumulate(Polynomial& sum, const Polynomial& other, int sign) {
  guarded([&] {
    const cm::Polynomial added = Access::terms(other).polynomial();
    detail::Terms& terms = Access::own_terms(sum);
    terms.owner = detail::common_owner(terms.owner, Access::terms(other).owner);
    expansion_of(sum, other).add(terms.sum, added, sign);
  });
}

}  // namespace

namespace detail {

cm::Rational Terms::constant(const char* what) const {
  const cm::Polynomial p = polynomial();
  if (p.degree() > 0) throw cm::InputError(std::string(what) + " must be a constant");
  return p.constant();
}

Owner common_owner(const Owner& a, const Owner& b) {
  if (a && b && a != b) throw cm::InputError("the variables of two problems cannot be mixed");
  return a ? a : b;
}

const Terms& Access::terms(const Polynomial& p) {
  static const Terms zero;
  return p.terms_ ? *p.terms_ : zero;
}

// Copies share their terms until one of them changes.
Terms& Access::own_terms(Polynomial& p) {
  if (p.terms_.use_count() != 1) p.terms_ = std::make_shared<Terms>(terms(p));
  return *p.terms_;
}

Constraint Access::constraint(Polynomial left, Polynomial right, bool is_equality,
                              bool is_integral) {
  Constraint constraint;
  constraint.left_ = std::move(left);
  constraint.right_ = std::move(right);
  constraint.is_equality_ = is_equality;
  constraint.is_integral_ = is_integral;
  return constraint;
}

}  // namespace detail

Polynomial::Polynomial(double constant) {
  if (!std::isfinite(constant)) throw Error(Error::bad_input, "a coefficient is NaN or infinite");
  *this = guarded([&] { return from_terms(cm::Polynomial(cm::Rational(constant))); });
}

Polynomial Polynomial::exact(const std::string& constant) {
  return guarded([&] { return from_terms(cm::Polynomial(expansion_of({}, {}).number(constant))); });
}

Polynomial& Polynomial::operator+=(const Polynomial& other) {
  accumulate(*this, other, 1);
  return *this;
}

Polynomial& Polynomial::operator-=(const Polynomial& other) {
  accumulate(*this, other, -1);
  return *this;
}

Polynomial& Polynomial::operator*=(const Polynomial& other) {
  return *this = guarded([&] {
    const detail::Terms& a = Access::terms(*this);
    const detail::Terms& b = Access::terms(other);
    return from_terms(expansion_of(*this, other).product(a.polynomial(), b.polynomial()),
                      detail::common_owner(a.owner, b.owner));
  });
}

Polynomial& Polynomial::operator/=(const Polynomial& divisor) {
  return *this *= guarded([&] {
    const cm::Rational value = Access::terms(divisor).constant("a divisor");
    if (value == 0) throw cm::InputError("a polynomial is divided by zero");
    return from_terms(cm::Polynomial(cm::Rational(1 / value)));
  });
}

Polynomial operator+(Polynomial a, const Polynomial& b) {
  a += b;
  return a;
}

Polynomial operator-(Polynomial a, const Polynomial& b) {
  a -= b;
  return a;
}

Polynomial operator*(Polynomial a, const Polynomial& b) {
  a *= b;
  return a;
}

Polynomial operator/(Polynomial a, const Polynomial& b) {
  a /= b;
  return a;
}

Polynomial operator-(const Polynomial& p) {
  return Polynomial() - p;
}

Polynomial pow(const Polynomial& base, int exponent) {
  if (exponent < 0) throw Error(Error::bad_input, "an exponent must not be negative");
  return guarded([&] {
    const detail::Terms& terms = Access::terms(base);
    return from_terms(expansion_of(base, {}).power(terms.polynomial(), exponent), terms.owner);
  });
}

Integral::Integral(Polynomial integrand) : integrand_(std::move(integrand)) {}

Integral integral(Polynomial integrand) {
  return Integral(std::move(integrand));
}

Constraint operator>=(const Polynomial& a, const Polynomial& b) {
  return Access::constraint(a, b, false, false);
}

Constraint operator<=(const Polynomial& a, const Polynomial& b) {
  return b >= a;
}

Constraint operator==(const Polynomial& a, const Polynomial& b) {
  return Access::constraint(a, b, true, false);
}

Constraint operator>=(const Integral& moment, const Polynomial& constant) {
  return Access::constraint(Access::integrand(moment), constant, false, true);
}

Constraint operator<=(const Integral& moment, const Polynomial& constant) {
  return Access::constraint(-Access::integrand(moment), -constant, false, true);
}

Constraint operator==(const Integral& moment, const Polynomial& constant) {
  return Access::constraint(Access::integrand(moment), constant, true, true);
}

}  // namespace cliquemoment
