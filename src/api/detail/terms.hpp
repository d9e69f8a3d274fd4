// Terms: the inside of a public Polynomial. It is a map, so that a long sum grows cheaply.
#pragma once

#include <memory>

#include "io/problem/expansion.hpp"

namespace cliquemoment::detail {

// Stands for the Gmp whose variables these are. Null for a constant.
using Owner = std::shared_ptr<const int>;

struct Terms {
  Owner owner;
  cm::Expansion::Sum sum;

  cm::Polynomial polynomial() const { return cm::Expansion::total(sum); }
  // Throws an InputError, which names `what`, unless this is a constant.
  cm::Rational constant(const char* what) const;
};

// Throws an InputError if the two are different problems.
Owner common_owner(const Owner& a, const Owner& b);

}  // namespace cliquemoment::detail
