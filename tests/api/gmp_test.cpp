#include "checks.hpp"

namespace cliquemoment {
namespace {

// The value 1/2 is from MacMPEC.
TEST(ApiGmp, SolvesAComplementarityProblemFromOperatorsAndFromText) {
  Gmp gmp;
  const Polynomial z1 = gmp.variable("z1");
  const Polynomial z2 = gmp.variable("z 2");
  gmp.minimize(pow(z1 - 1, 2) + z2 * z2);
  gmp.subject_to(0 <= z2);
  gmp.subject_to(z2 >= z1);
  gmp.subject_to(z2 * (z2 - z1) == 0);
  const Result result = solve(Problem::gmp(gmp), {.atoms = true});
  expect_value(result, 0.5);
  expect_value(solve(Problem::gmp_text("min (a-1)^2 + b^2; 0 <= b perp b - a >= 0")), 0.5);

  ASSERT_EQ(result.atoms.size(), 1U);
  EXPECT_NEAR(result.atoms[0].weight, 1, 1e-3);
  EXPECT_NEAR(result.atoms[0].point.at(0), 0.5, 1e-3);
  EXPECT_NEAR(result.atoms[0].point.at(1), 0.5, 1e-3);
}

// On [0, 1], x² ≤ x, with equality for a measure on the two ends.
TEST(ApiGmp, BoundsAMomentFromAbove) {
  Gmp gmp;
  const Polynomial x = gmp.variable("x");
  gmp.maximize(x * x);
  gmp.subject_to(x * (1 - x) >= 0);
  gmp.subject_to(integral(1) == 2);
  gmp.subject_to(integral(x) <= Polynomial::exact("0.3"));
  const Result result = solve(Problem::gmp(gmp));
  expect_value(result, 0.3);
  EXPECT_GE(result.certified_bound.value_or(0), 0.3);
}

TEST(ApiGmp, TakesMatrixInequalities) {
  Gmp gmp;
  const Polynomial x = gmp.variable("x");
  gmp.minimize(x / 3);
  gmp.subject_to_psd({{1, x}, {x, 2.25}});
  expect_value(solve(Problem::gmp(gmp)), -0.5);
  expect_error(Error::bad_input, "symmetric", [&] { gmp.subject_to_psd({{1, x}, {-x, 1}}); });
}

TEST(ApiGmp, ArithmeticIsExactAndCopiesAreIndependent) {
  Gmp gmp;
  const Polynomial x = gmp.variable("x");
  Polynomial twice = x;
  twice += twice;
  gmp.minimize(pow(x / 3 + 1, 2) * 9 - x * x - 3 * twice + x);
  const std::string text = gmp.text();
  gmp.minimize(x + 9);
  EXPECT_EQ(text, gmp.text());
}

TEST(ApiGmp, RefusesWhatIsNoPolynomialOfThisProblem) {
  Gmp gmp;
  Gmp other;
  const Polynomial x = gmp.variable("x");
  const Polynomial y = gmp.variable("y");
  const Polynomial foreign = other.variable("x");
  expect_error(Error::bad_input, "two problems", [&] { gmp.minimize(x + foreign); });
  expect_error(Error::bad_input, "two problems", [&] { gmp.minimize(foreign); });
  expect_error(Error::bad_input, "already", [&] { gmp.variable("x"); });
  expect_error(Error::bad_input, "divisor", [&] { gmp.minimize(1 / x); });
  expect_error(Error::bad_input, "zero", [&] { gmp.minimize(x / (y - y)); });
  expect_error(Error::bad_input, "constant", [&] { gmp.subject_to(integral(x) == y); });
  expect_error(Error::over_limit, "limit", [&] { gmp.minimize(pow(x + y + 1, 9999)); });
}

}  // namespace
}  // namespace cliquemoment
