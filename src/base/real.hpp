// The solver's two number types: double, and double-double with about 32 digits.
#pragma once

// Where the CPU fuses multiplication and addition, so does the compiler, and that would break
// QD's splitting of products. With these two QD uses the fused instruction instead.
#ifdef __FP_FAST_FMA
#define QD_FMA(a, b, c) __builtin_fma(a, b, c)
#define QD_FMS(a, b, c) __builtin_fma(a, b, -(c))
#endif
#include <qd/dd_real.h>

#include <cmath>

namespace cm {

using DoubleDouble = dd_real;

// Generic code calls these unqualified, for either type.
using ::abs;
using ::sqrt;
using ::to_double;
using std::abs;
using std::sqrt;
inline double to_double(double value) {
  return value;
}

template <class Real>
inline constexpr double unit_roundoff = 0x1p-53;
template <>
inline constexpr double unit_roundoff<DoubleDouble> = 0x1p-104;

// How many doubles hold one number, in messages and checkpoints.
template <class Real>
inline constexpr int doubles_in = sizeof(Real) / sizeof(double);

}  // namespace cm
