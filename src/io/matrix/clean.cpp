#include "io/matrix/clean.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace cm::matrix_io {
namespace {

using Entries = std::vector<Matrix::Entry>;

// Returns the number of pairs. Those that are about to become zero are left to drop_small.
int repair_asymmetry(Matrix& matrix, const Rational& noise) {
  Entries corrections;
  for (const auto& [i, j, value] : matrix.entries()) {
    const int mirror = matrix.find(j, i);
    if (mirror < 0 || j <= i) continue;
    const Rational& other = matrix.entries()[mirror].value;
    if (value == other || abs(value - other) >= noise) continue;
    if (abs(value) < noise && abs(other) < noise) continue;
    corrections.push_back({i, j, (other - value) / 2});
    corrections.push_back({j, i, (value - other) / 2});
  }
  const int pairs = static_cast<int>(corrections.size() / 2);
  if (pairs == 0) return 0;
  corrections.insert(corrections.end(), matrix.entries().begin(), matrix.entries().end());
  matrix = Matrix(matrix.rows(), matrix.columns(), std::move(corrections));
  return pairs;
}

std::size_t drop_small(Matrix& matrix, const Rational& noise) {
  const auto is_small = [&](const Matrix::Entry& entry) { return abs(entry.value) < noise; };
  if (std::ranges::none_of(matrix.entries(), is_small)) return 0;
  Entries entries = matrix.entries();
  const std::size_t count = std::erase_if(entries, is_small);
  matrix = Matrix(matrix.rows(), matrix.columns(), std::move(entries));
  return count;
}

}  // namespace

void clean_noise(MatrixInput& input, const MatrixReadOptions& options) {
  Matrix& matrix = input.matrix;
  const bool integers = std::ranges::all_of(
      matrix.entries(), [](const Matrix::Entry& entry) { return entry.value.get_den() == 1; });
  const double tolerance = options.zero_tolerance.value_or(integers ? 0 : default_zero_tolerance);
  if (tolerance == 0) return;
  // Through its shortest decimal, so that 1e-13 is exactly that.
  const Rational noise =
      parse_rational(fmt::format("{}", tolerance)).value_or(tolerance) * matrix.largest_magnitude();
  const bool square = options.square && matrix.rows() == matrix.columns();
  const int pairs = square ? repair_asymmetry(matrix, noise) : 0;
  const std::size_t zeros = drop_small(matrix, noise);
  if (pairs > 0) {
    input.notes.push_back(fmt::format(
        "Repaired asymmetry below {} of the largest entry in {} pair{}, by taking the mean.",
        tolerance, pairs, pairs > 1 ? "s" : ""));
  }
  if (zeros > 0) {
    input.notes.push_back(fmt::format("Treated {} entr{} below {} of the largest as zero.", zeros,
                                      zeros > 1 ? "ies" : "y", tolerance));
  }
  input.cleaned = pairs > 0 || zeros > 0;
  if (input.cleaned) {
    input.notes.emplace_back(
        "The result is about the cleaned matrix; --zero-tolerance 0 keeps the entries as given.");
  }
}

}  // namespace cm::matrix_io
