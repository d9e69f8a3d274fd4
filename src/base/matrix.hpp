// Matrix: a user's matrix, exactly as it was given, as a list of its nonzero entries.
#pragma once

#include <vector>

#include "base/rational.hpp"

namespace cm {

class Matrix {
 public:
  struct Entry {
    int row;  // from zero
    int column;
    Rational value;
    bool operator==(const Entry&) const = default;
  };

  Matrix() = default;
  // The entries may come in any order. Zeros are dropped and repeated positions are added.
  Matrix(int rows, int columns, std::vector<Entry> entries);
  static Matrix from_rows(const std::vector<std::vector<Rational>>& rows);

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  // The nonzero entries, by row and then by column.
  const std::vector<Entry>& entries() const { return entries_; }
  // The place of an entry in entries(), or -1 for a zero.
  int find(int row, int column) const;
  Rational at(int row, int column) const;
  Rational largest_magnitude() const;
  bool operator==(const Matrix&) const = default;

 private:
  int rows_ = 0;
  int columns_ = 0;
  std::vector<Entry> entries_;
};

}  // namespace cm
