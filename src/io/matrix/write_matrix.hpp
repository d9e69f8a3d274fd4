// A matrix as comma-separated text, exactly: decimals where they are finite, otherwise fractions.
#pragma once

#include <iosfwd>

#include "base/matrix.hpp"

namespace cm {

// read_matrix gives the same matrix back. Where the numbers alone could be taken for a header,
// row labels or rounding noise, a first comment line says that they are all data.
void write_csv(std::ostream& out, const Matrix& matrix);

}  // namespace cm
