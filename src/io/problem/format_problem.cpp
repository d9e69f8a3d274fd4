#include <fmt/core.h>

#include <algorithm>

#include "io/problem/read_problem.hpp"
#include "io/problem/tokens.hpp"

namespace cm {
namespace {

bool is_plain_name(const std::string& name) {
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  const auto is_word = [&](char c) { return is_letter(c) || (c >= '0' && c <= '9') || c == '_'; };
  if (name.empty() || !is_letter(name[0]) || !std::ranges::all_of(name, is_word)) return false;
  const Token first = tokenize(name, "")[0];
  return first.kind == TokenKind::name && first.text == name;
}

std::string written_name(const std::string& name) {
  if (is_plain_name(name)) return name;
  std::string quoted = "\"";
  for (const char c : name) {
    // Decoding would change typographic characters, so they are written as bytes.
    const bool literal = c >= ' ' && c <= '~' && c != '"' && c != '\\';
    quoted += literal ? std::string(1, c) : fmt::format("\\x{:02X}", static_cast<unsigned char>(c));
  }
  return quoted + '"';
}

bool is_polynomial_optimization(const Gmp& problem) {
  if (problem.measures.size() != 1 || problem.rows.size() != 1 || problem.offset != 0) return false;
  const std::vector<Integrand>& integrands = problem.measures[0].integrands;
  return problem.rows[0].relation == Relation::equal && problem.rows[0].right_side == 1 &&
         integrands.size() == 1 && integrands[0].polynomial == Polynomial(Rational(1));
}

class Formatter {
 public:
  explicit Formatter(const Gmp& problem) : problem_(problem) {
    for (const std::string& name : problem.variables) names_.push_back(written_name(name));
  }

  std::string run() const {
    std::string text = "variables";
    for (const std::string& name : names_) text += ' ' + name;
    const std::string sense = problem_.maximize ? "\nmaximize " : "\nminimize ";
    if (is_polynomial_optimization(problem_)) {
      const Measure& only = problem_.measures[0];
      return text + sense + written(only.objective) + "\nsubject to\n" + support(only);
    }
    text += "\nmeasures";
    for (int m = 0; m < problem_.measures.size(); ++m) text += ' ' + measure_name(m);
    text += sense + objective() + "\nsubject to\n" + rows();
    for (int m = 0; m < problem_.measures.size(); ++m) {
      const std::string constraints = support(problem_.measures[m]);
      if (!constraints.empty()) text += "on " + measure_name(m) + ":\n" + constraints;
    }
    return text;
  }

 private:
  static std::string measure_name(int m) { return "mu" + std::to_string(m + 1); }

  std::string written(const Monomial& monomial) const {
    std::string text;
    for (const int* run = monomial.begin(); run != monomial.end();) {
      const int* next = std::upper_bound(run, monomial.end(), *run);
      text += (text.empty() ? "" : "*") + names_[*run];
      if (next - run > 1) text += '^' + std::to_string(next - run);
      run = next;
    }
    return text;
  }

  std::string written(const Polynomial& p) const {
    std::string text;
    for (const auto& [monomial, coefficient] : p.terms()) {
      if (!text.empty()) text += coefficient < 0 ? " - " : " + ";
      if (text.empty() && coefficient < 0) text += '-';
      const Rational size = abs(coefficient);
      if (size != 1 || monomial.degree() == 0) text += size.get_str();
      if (size != 1 && monomial.degree() > 0) text += '*';
      text += written(monomial);
    }
    return text.empty() ? "0" : text;
  }

  std::string written(const PolynomialMatrix& matrix) const {
    std::string text = "[";
    for (int i = 0; i < matrix.order(); ++i) {
      text += i == 0 ? "[" : ",\n   [";
      for (int j = 0; j < matrix.order(); ++j) text += (j == 0 ? "" : ", ") + written(matrix(i, j));
      text += ']';
    }
    return text + ']';
  }

  void add_integral(std::string& sum, const Polynomial& f, int m) const {
    sum += (sum.empty() ? "int(" : " + int(") + written(f) + ", " + measure_name(m) + ')';
  }

  std::string objective() const {
    std::string sum = problem_.offset == 0 ? "" : problem_.offset.get_str();
    for (int m = 0; m < problem_.measures.size(); ++m) {
      const Polynomial& f = problem_.measures[m].objective;
      if (!f.is_zero()) add_integral(sum, f, m);
    }
    return sum.empty() ? "0" : sum;
  }

  std::string rows() const {
    std::vector<std::string> sums(problem_.rows.size());
    for (int m = 0; m < problem_.measures.size(); ++m) {
      for (const auto& [row, f] : problem_.measures[m].integrands) add_integral(sums[row], f, m);
    }
    std::string text;
    for (int row = 0; row < sums.size(); ++row) {
      const auto& [relation, right_side] = problem_.rows[row];
      if (sums[row].empty()) add_integral(sums[row], {}, 0);
      const char* symbol = relation == Relation::equal      ? " = "
                           : relation == Relation::at_least ? " >= "
                                                            : " <= ";
      text += "  " + sums[row] + symbol + right_side.get_str() + '\n';
    }
    return text;
  }

  std::string support(const Measure& measure) const {
    std::string text;
    for (const auto& g : measure.inequalities) text += "  " + written(g) + " >= 0\n";
    for (const auto& h : measure.equalities) text += "  " + written(h) + " = 0\n";
    for (const auto& matrix : measure.matrix_inequalities)
      text += "  " + written(matrix) + " psd\n";
    return text;
  }

  const Gmp& problem_;
  std::vector<std::string> names_;
};

}  // namespace

std::string format_problem(const Gmp& problem) {
  return Formatter(problem).run();
}

}  // namespace cm
