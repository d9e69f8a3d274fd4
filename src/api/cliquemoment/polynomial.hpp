// Polynomial: Σ c_α x^α with exact rational coefficients, in the variables of one Gmp.
#pragma once

#include <memory>
#include <string>
#include <type_traits>

namespace cliquemoment {

namespace detail {
struct Access;
struct Terms;
}  // namespace detail

class Polynomial {
 public:
  Polynomial() = default;
  // The double's exact binary value. For one tenth, write exact("0.1") or divide by 10.
  Polynomial(double constant);
  template <class Integer, std::enable_if_t<std::is_integral_v<Integer>, int> = 0>
  Polynomial(Integer constant) : Polynomial(exact(std::to_string(constant))) {}
  // An integer, a decimal or a fraction, such as "1e-3" or "2/3".
  static Polynomial exact(const std::string& constant);

  Polynomial& operator+=(const Polynomial& other);
  Polynomial& operator-=(const Polynomial& other);
  Polynomial& operator*=(const Polynomial& other);
  // The divisor must be a constant other than zero.
  Polynomial& operator/=(const Polynomial& divisor);

 private:
  friend struct detail::Access;
  std::shared_ptr<detail::Terms> terms_;
};

Polynomial operator+(Polynomial a, const Polynomial& b);
Polynomial operator-(Polynomial a, const Polynomial& b);
Polynomial operator*(Polynomial a, const Polynomial& b);
Polynomial operator/(Polynomial a, const Polynomial& b);
Polynomial operator-(const Polynomial& p);
Polynomial pow(const Polynomial& base, int exponent);
// Without this, pow(x, 0.5) would silently be 1.
template <class Real, std::enable_if_t<std::is_floating_point_v<Real>, int> = 0>
Polynomial pow(const Polynomial& base, Real exponent) = delete;

// ∫ f dμ, to be compared with a constant.
class Integral {
 public:
  explicit Integral(Polynomial integrand);

 private:
  friend struct detail::Access;
  Polynomial integrand_;
};

Integral integral(Polynomial integrand);

// What a comparison gives: g ≥ 0 or g = 0 on the support of μ, or ∫ g dμ ≥ a or ∫ g dμ = a.
class Constraint {
 private:
  friend struct detail::Access;
  Constraint() = default;
  Polynomial left_;
  Polynomial right_;
  bool is_equality_ = false;
  bool is_integral_ = false;
};

Constraint operator>=(const Polynomial& a, const Polynomial& b);
Constraint operator<=(const Polynomial& a, const Polynomial& b);
Constraint operator==(const Polynomial& a, const Polynomial& b);
Constraint operator>=(const Integral& moment, const Polynomial& constant);
Constraint operator<=(const Integral& moment, const Polynomial& constant);
Constraint operator==(const Integral& moment, const Polynomial& constant);

}  // namespace cliquemoment
