// Expression: p(x) + Σ_m ∫ f_m dμ_m, and the recursive-descent parser that expands one.
//
//   sum = product {(+ | −) product}      product = signed {[* | /] signed}
//   signed = {+ | −} primary [^ signed]  primary = number | variable | (sum) | integral
#pragma once

#include <map>
#include <set>
#include <string>

#include "io/problem/expansion.hpp"
#include "io/problem/names.hpp"

namespace cm {

struct Expression {
  Polynomial plain;
  std::map<int, Polynomial> integrands;  // by measure

  bool is_constant() const { return integrands.empty() && plain.degree() == 0; }
};

class ExpressionParser {
 public:
  ExpressionParser(const Names& names, const std::string& file, std::size_t tokens);
  ExpressionParser(const ExpressionParser&) = delete;
  ExpressionParser& operator=(const ExpressionParser&) = delete;

  // The statement must outlive its reading.
  void start(const Statement& statement) { next_ = statement.data(); }
  // Looking ahead must not pass the end of the statement.
  const Token& peek(int ahead = 0) const { return next_[ahead]; }
  bool accept(TokenKind kind);
  const Token& expect(TokenKind kind, const std::string& description);
  void expect_closer(const Token& opener);

  Expression sum();
  // A sum without integrals.
  Polynomial polynomial();
  Expression difference(const Expression& a, const Expression& b);
  Expansion& expansion() { return expansion_; }

  // The measures that E[…] is used on and whose mass ∫ 1 dμ is never mentioned.
  std::set<int> probability_measures() const;

 private:
  Expression product();
  Expression signed_power();
  Expression primary();
  Expression integral();
  Polynomial integrand(int& measure);
  bool differential_ahead() const;
  void take_measure(TokenKind kind, int& measure);
  Expression multiplied(const Expression& a, const Expression& b, const Token& at);
  Expression reciprocal(const Expression& divisor, const Token& at) const;
  Expression raised(const Expression& base, const Expression& exponent, const Token& at);

  const Names& names_;
  const std::string& file_;
  Expansion expansion_;
  const Token* next_ = nullptr;
  std::size_t depth_ = 0;
  std::set<int> expected_;
  std::set<int> weighed_;
};

}  // namespace cm
