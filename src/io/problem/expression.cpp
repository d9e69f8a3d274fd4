#include "io/problem/expression.hpp"

#include <utility>

#include "io/problem/problem_limits.hpp"

namespace cm {

ExpressionParser::ExpressionParser(const Names& names, const std::string& file, std::size_t tokens)
    : names_(names), file_(file), expansion_(tokens, [this] { return next_->place(file_); }) {}

bool ExpressionParser::accept(TokenKind kind) {
  if (next_->kind != kind) return false;
  if (kind != TokenKind::end) ++next_;
  return true;
}

const Token& ExpressionParser::expect(TokenKind kind, const std::string& description) {
  const Token& token = *next_;
  if (!accept(kind)) token.unexpected(file_, description);
  return token;
}

void ExpressionParser::expect_closer(const Token& opener) {
  const std::string closer = opener.text == "(" ? ")" : opener.text == "[" ? "]" : "}";
  if (next_->text != closer || !accept(TokenKind::close))
    next_->unexpected(file_, "'" + closer + "'");
}

Expression ExpressionParser::sum() {
  Expression part = product();
  if (next_->kind != TokenKind::plus && next_->kind != TokenKind::minus) return part;
  Expansion::Sum plain;
  std::map<int, Expansion::Sum> integrands;
  for (int sign = 1;; part = product()) {
    expansion_.add(plain, part.plain, sign);
    for (const auto& [measure, f] : part.integrands) expansion_.add(integrands[measure], f, sign);
    sign = accept(TokenKind::plus) ? 1 : accept(TokenKind::minus) ? -1 : 0;
    if (sign == 0) break;
  }
  Expression total{Expansion::total(plain), {}};
  for (auto& [measure, f] : integrands) total.integrands[measure] = Expansion::total(f);
  return total;
}

Polynomial ExpressionParser::polynomial() {
  const Token& first = *next_;
  Expression value = sum();
  if (!value.integrands.empty()) first.fail(file_, "an integral is not allowed here");
  return std::move(value.plain);
}

Expression ExpressionParser::difference(const Expression& a, const Expression& b) {
  Expression result{expansion_.difference(a.plain, b.plain), {}};
  for (const auto& [measure, f] : a.integrands) result.integrands[measure] = expansion_.copy(f);
  for (const auto& [measure, f] : b.integrands) {
    result.integrands[measure] = expansion_.difference(result.integrands[measure], f);
  }
  return result;
}

Expression ExpressionParser::product() {
  Expression result = signed_power();
  while (true) {
    const Token& at = *next_;
    const bool implicit = at.kind == TokenKind::variable || at.kind == TokenKind::integral ||
                          at.kind == TokenKind::expectation ||
                          (at.kind == TokenKind::open && at.text != "[");
    if (at.kind == TokenKind::number) at.fail(file_, "an operator is missing before this number");
    if (accept(TokenKind::over)) {
      result = multiplied(result, reciprocal(signed_power(), at), at);
    } else if (implicit || accept(TokenKind::times)) {
      result = multiplied(result, signed_power(), at);
    } else {
      return result;
    }
  }
}

Expression ExpressionParser::signed_power() {
  expansion_.limit(++depth_, problem_limits::nesting, "the depth of nesting");
  bool negative = false;
  while (next_->kind == TokenKind::plus || next_->kind == TokenKind::minus) {
    if ((next_++)->kind == TokenKind::minus) negative = !negative;
  }
  Expression result = primary();
  if (const Token& at = *next_; accept(TokenKind::caret))
    result = raised(result, signed_power(), at);
  --depth_;
  return negative ? difference({}, result) : result;
}

Expression ExpressionParser::primary() {
  const Token& token = *next_;
  if (token.kind == TokenKind::integral || token.kind == TokenKind::expectation) return integral();
  if (token.kind == TokenKind::number) {
    const Rational value = expansion_.number(token.text);
    ++next_;
    return {Polynomial(value), {}};
  }
  if (accept(TokenKind::variable))
    return {Polynomial::variable(names_.variables.find(token.text)), {}};
  expect(TokenKind::open, "a number, a variable or '('");
  Expression inner = sum();
  expect_closer(token);
  return inner;
}

Expression ExpressionParser::integral() {
  const Token& sign = *next_++;
  int measure = -1;
  take_measure(TokenKind::subscript, measure);
  Polynomial f = integrand(measure);
  take_measure(TokenKind::differential, measure);
  if (measure < 0 && names_.measures.names().size() > 1) {
    sign.fail(file_, "there are several measures, so name one, as in int(f, " +
                         names_.measures.names()[0] + ")");
  }
  measure = std::max(measure, 0);
  if (sign.kind == TokenKind::expectation) expected_.insert(measure);
  if (f.degree() == 0) weighed_.insert(measure);
  return {{}, {{measure, std::move(f)}}};
}

Polynomial ExpressionParser::integrand(int& measure) {
  if (next_->kind == TokenKind::differential) return Polynomial(Rational(1));
  if (differential_ahead()) return polynomial();
  const Token& opener = *next_;
  if (!accept(TokenKind::open)) {
    Expression value = product();
    if (!value.integrands.empty()) opener.fail(file_, "an integral is not allowed here");
    return std::move(value.plain);
  }
  Polynomial f = polynomial();
  if (accept(TokenKind::comma)) {
    if (next_->kind != TokenKind::subscript) next_->unexpected(file_, "the name of a measure");
    take_measure(TokenKind::subscript, measure);
  }
  expect_closer(opener);
  return f;
}

// Whether the integrand runs up to a differential, as in ∫ (x + 1)² − y dμ.
bool ExpressionParser::differential_ahead() const {
  for (const Token* token = next_; token->kind != TokenKind::end; ++token) {
    if (token->kind == TokenKind::differential) return true;
    if (token->kind == TokenKind::integral || token->kind == TokenKind::expectation) break;
    if (token->kind == TokenKind::comma || token->is_relation()) break;
  }
  return false;
}

void ExpressionParser::take_measure(TokenKind kind, int& measure) {
  const Token& token = *next_;
  if (!accept(kind)) return;
  if (measure >= 0) token.fail(file_, "this integral already has a measure");
  measure = names_.measures.find(token.text);
}

Expression ExpressionParser::multiplied(const Expression& a, const Expression& b, const Token& at) {
  if (!b.integrands.empty() && a.integrands.empty()) return multiplied(b, a, at);
  if (!a.integrands.empty() && !b.is_constant()) {
    at.fail(file_, "an integral can be multiplied only by a number");
  }
  Expression result{expansion_.product(a.plain, b.plain), {}};
  for (const auto& [measure, f] : a.integrands) {
    result.integrands[measure] = expansion_.product(expansion_.copy(f), b.plain);
  }
  return result;
}

Expression ExpressionParser::reciprocal(const Expression& divisor, const Token& at) const {
  if (!divisor.is_constant()) at.fail(file_, "only division by a number is supported");
  if (divisor.plain.is_zero()) at.fail(file_, "division by zero");
  return {Polynomial(Rational(1 / divisor.plain.constant())), {}};
}

Expression ExpressionParser::raised(const Expression& base, const Expression& exponent,
                                    const Token& at) {
  if (!base.integrands.empty()) at.fail(file_, "an integral cannot be raised to a power");
  const Rational value = exponent.plain.constant();
  if (!exponent.is_constant() || value.get_den() != 1 || (value < 0 && !base.is_constant())) {
    at.fail(file_, "an exponent must be a nonnegative integer");
  }
  const Expression result{expansion_.power(base.plain, abs(value.get_num())), {}};
  return value < 0 ? reciprocal(result, at) : result;
}

std::set<int> ExpressionParser::probability_measures() const {
  std::set<int> measures = expected_;
  for (const int measure : weighed_) measures.erase(measure);
  return measures;
}

}  // namespace cm
