#include "polynomial/polynomial.hpp"

#include <gtest/gtest.h>
#include <rapidcheck.h>

namespace cm {
namespace {

Polynomial any_polynomial() {
  std::vector<Polynomial::Term> terms;
  for (int count = *rc::gen::inRange(0, 6); count > 0; --count) {
    std::vector<int> variables(*rc::gen::inRange(0, 9));
    for (int& variable : variables) variable = *rc::gen::inRange(0, 3);
    terms.push_back({Monomial(variables), *rc::gen::inRange(-4, 5)});
  }
  return Polynomial(std::move(terms));
}

TEST(Polynomial, ArithmeticAgreesWithEvaluation) {
  EXPECT_TRUE(rc::check([] {
    const std::vector<Rational> point{Rational(2, 3), Rational(-5, 7), Rational(3)};
    const Polynomial a = any_polynomial();
    const Polynomial b = any_polynomial();
    const Rational x = a.evaluate(point);
    const Rational y = b.evaluate(point);
    RC_ASSERT(bool((a * b - a).evaluate(point) == x * y - x));
    RC_ASSERT(bool(a + b - b == a));
    RC_ASSERT(bool(a.substitute([&](int i) { return Polynomial(point[i]); }) == Polynomial(x)));
  }));
}

TEST(Monomial, BasesAreOrderedAndComplete) {
  const std::vector<int> variables{1, 4, 6};
  const std::vector<Monomial> basis = monomials_up_to(variables, 9);
  EXPECT_EQ(basis.size(), 220);
  EXPECT_EQ(count_monomials(3, 9), 220);
  EXPECT_TRUE(std::is_sorted(basis.begin(), basis.end()));
  EXPECT_EQ(std::adjacent_find(basis.begin(), basis.end()), basis.end());
  EXPECT_EQ(basis[5], (Monomial{4, 1}));
}

}  // namespace
}  // namespace cm
