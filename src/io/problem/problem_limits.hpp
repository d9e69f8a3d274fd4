// The stated limits on a problem file. One that is over a limit is refused with a LimitError.
#pragma once

#include <cstddef>

namespace cm::problem_limits {

inline constexpr std::size_t bytes = std::size_t{32} << 20U;
inline constexpr std::size_t tokens = 4'000'000;  // or JSON values
inline constexpr std::size_t variables = 5000;
inline constexpr std::size_t measures = 10'000;
inline constexpr std::size_t matrix_order = 500;
inline constexpr std::size_t degree = 100;
inline constexpr std::size_t terms = 200'000;            // of one polynomial
inline constexpr std::size_t coefficient_bits = 16'384;  // numerator and denominator together
inline constexpr std::size_t nesting = 100;
// Operations on terms, beyond a few for each token. Long terms count several times.
inline constexpr std::size_t expansion = 1'000'000;

}  // namespace cm::problem_limits
