// Access: the library's way into the private parts of the public classes.
#pragma once

#include <utility>

#include "cliquemoment/error.hpp"
#include "cliquemoment/problem.hpp"
#include "mpi/agree.hpp"

namespace cliquemoment::detail {

// Runs the action, and turns whatever it throws into an Error.
template <class Action>
auto guarded(const Action& action) {
  try {
    return action();
  } catch (const Error&) {
    throw;
  } catch (...) {
    const cm::Error error = cm::current_error();
    throw Error(static_cast<int>(error.code()), error.what());
  }
}

struct Access {
  static const Terms& terms(const Polynomial& p);
  static Terms& own_terms(Polynomial& p);
  static const Polynomial& integrand(const Integral& moment) { return moment.integrand_; }
  static Constraint constraint(Polynomial left, Polynomial right, bool is_equality,
                               bool is_integral);
  static void add(Gmp& problem, const Constraint& constraint);

  template <class Holder>
  static const auto& source(const Holder& holder) {
    if (!holder.source_) throw cm::InputError("this matrix or problem has been moved from");
    return *holder.source_;
  }
  template <class Holder, class Source>
  static Holder hold(Source source) {
    Holder holder;
    holder.source_ = std::make_shared<const Source>(std::move(source));
    return holder;
  }
};

}  // namespace cliquemoment::detail
