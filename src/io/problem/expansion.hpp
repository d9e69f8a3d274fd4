// Expansion: polynomial arithmetic that stays within the limits on degree, terms, coefficient
// length and total work, however short the text that asks for it.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "polynomial/polynomial.hpp"

namespace cm {

// Throws "place: what is over the limit of `limit`".
[[noreturn]] void refuse_over_limit(const std::string& place, std::string_view what,
                                    std::size_t limit);

class Expansion {
 public:
  using Sum = std::map<Monomial, Rational>;

  // `place` says where the reader is, for messages.
  Expansion(std::size_t tokens, std::function<std::string()> place);

  void limit(std::size_t amount, std::size_t most, std::string_view what) const;
  // The exact value of a literal; an InputError if it is none.
  Rational number(std::string_view text);

  void add(Sum& sum, const Monomial& monomial, const Rational& coefficient);
  void add(Sum& sum, const Polynomial& p, int sign = 1);
  static Polynomial total(const Sum& sum);

  Polynomial copy(const Polynomial& p);
  Polynomial difference(const Polynomial& a, const Polynomial& b);
  Polynomial product(const Polynomial& a, const Polynomial& b);
  Polynomial power(const Polynomial& base, const mpz_class& exponent);

 private:
  void spend(std::size_t work);
  void account(const Monomial& monomial, const Rational& coefficient);

  std::size_t budget_;
  std::size_t work_ = 0;
  std::function<std::string()> place_;
};

}  // namespace cm
