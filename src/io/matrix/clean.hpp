// The cleaning of rounding noise. With ε = tolerance · max |M_ij|, an entry below ε becomes zero
// and, for a square reading, a pair with |M_ij − M_ji| < ε becomes its mean.
#pragma once

#include "io/matrix/read_matrix.hpp"

namespace cm::matrix_io {

inline constexpr double default_zero_tolerance = 1e-13;

void clean_noise(MatrixInput& input, const MatrixReadOptions& options);

}  // namespace cm::matrix_io
