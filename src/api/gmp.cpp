#include "cliquemoment/gmp.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "api/detail/access.hpp"
#include "api/detail/terms.hpp"
#include "io/problem/problem_limits.hpp"
#include "io/problem/read_problem.hpp"

namespace cliquemoment {

struct detail::Statement {
  Owner owner = std::make_shared<const int>();
  cm::Gmp gmp;
  cm::Measure measure;

  cm::Polynomial own(const Polynomial& p) const {
    common_owner(owner, Access::terms(p).owner);
    return Access::terms(p).polynomial();
  }
};

namespace {

detail::Statement& live(const std::unique_ptr<detail::Statement>& statement) {
  if (!statement) throw Error(Error::bad_input, "this Gmp has been moved from");
  return *statement;
}

void add_moment(cm::Gmp& gmp, cm::Measure& measure, cm::Polynomial f, cm::MomentRow row) {
  measure.integrands.push_back({static_cast<int>(gmp.rows.size()), std::move(f)});
  gmp.rows.push_back(std::move(row));
}

}  // namespace

void detail::Access::add(Gmp& problem, const Constraint& constraint) {
  Statement& statement = live(problem.statement_);
  cm::Measure& measure = statement.measure;
  if (constraint.is_integral_) {
    add_moment(statement.gmp, measure, statement.own(constraint.left_),
               {constraint.is_equality_ ? cm::Relation::equal : cm::Relation::at_least,
                terms(constraint.right_).constant("what an integral is compared with")});
  } else {
    (constraint.is_equality_ ? measure.equalities : measure.inequalities)
        .push_back(statement.own(constraint.left_ - constraint.right_));
  }
}

Gmp::Gmp() : statement_(detail::guarded([] { return std::make_unique<detail::Statement>(); })) {}
Gmp::Gmp(Gmp&& other) noexcept = default;
Gmp& Gmp::operator=(Gmp&& other) noexcept = default;
Gmp::~Gmp() = default;

Polynomial Gmp::variable(const std::string& name) {
  return detail::guarded([&] {
    std::vector<std::string>& names = live(statement_).gmp.variables;
    if (name.empty()) throw cm::InputError("a variable needs a name");
    if (std::ranges::count(names, name) > 0) {
      throw cm::InputError("there is already a variable named " + name);
    }
    if (names.size() == cm::problem_limits::variables) {
      cm::refuse_over_limit(name, "the number of variables", cm::problem_limits::variables);
    }
    Polynomial x;
    detail::Terms& terms = detail::Access::own_terms(x);
    terms.owner = statement_->owner;
    terms.sum[cm::Monomial{static_cast<int>(names.size())}] = 1;
    names.push_back(name);
    return x;
  });
}

void Gmp::minimize(const Polynomial& objective) {
  detail::Statement& statement = live(statement_);
  statement.measure.objective = detail::guarded([&] { return statement.own(objective); });
  statement.gmp.maximize = false;
}

void Gmp::maximize(const Polynomial& objective) {
  minimize(objective);
  statement_->gmp.maximize = true;
}

void Gmp::subject_to(const Constraint& constraint) {
  detail::guarded([&] { detail::Access::add(*this, constraint); });
}

void Gmp::subject_to_psd(const std::vector<std::vector<Polynomial>>& rows) {
  detail::guarded([&] {
    detail::Statement& statement = live(statement_);
    const auto fits = [&](const auto& row) { return row.size() == rows.size(); };
    if (rows.empty() || !std::ranges::all_of(rows, fits)) {
      throw cm::InputError("a matrix inequality needs a square matrix");
    }
    cm::PolynomialMatrix matrix(static_cast<int>(rows.size()));
    for (int i = 0; i < matrix.order(); ++i) {
      for (int j = 0; j <= i; ++j) {
        matrix(i, j) = statement.own(rows[i][j]);
        if (matrix(i, j) == statement.own(rows[j][i])) continue;
        throw cm::InputError(
            fmt::format("a matrix inequality is not symmetric in row {}, column {}", i + 1, j + 1));
      }
    }
    statement.measure.matrix_inequalities.push_back(std::move(matrix));
  });
}

std::string Gmp::text() const {
  return detail::guarded([&] {
    cm::Gmp gmp = live(statement_).gmp;
    cm::Measure& measure = gmp.measures.emplace_back(statement_->measure);
    if (gmp.rows.empty()) {
      add_moment(gmp, measure, cm::Polynomial(cm::Rational(1)), {cm::Relation::equal, 1});
    }
    return cm::format_problem(gmp);
  });
}

}  // namespace cliquemoment
