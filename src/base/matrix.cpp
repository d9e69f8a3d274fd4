#include "base/matrix.hpp"

#include <algorithm>
#include <utility>

namespace cm {
namespace {

std::pair<int, int> position(const Matrix::Entry& entry) {
  return {entry.row, entry.column};
}

}  // namespace

Matrix::Matrix(int rows, int columns, std::vector<Entry> entries) : rows_(rows), columns_(columns) {
  const auto before = [](const Entry& a, const Entry& b) { return position(a) < position(b); };
  if (!std::is_sorted(entries.begin(), entries.end(), before)) {
    std::sort(entries.begin(), entries.end(), before);
  }
  entries_.reserve(entries.size());
  for (Entry& entry : entries) {
    if (!entries_.empty() && position(entries_.back()) == position(entry)) {
      entries_.back().value += entry.value;
    } else {
      entries_.push_back(std::move(entry));
    }
  }
  std::erase_if(entries_, [](const Entry& entry) { return entry.value == 0; });
}

Matrix Matrix::from_rows(const std::vector<std::vector<Rational>>& rows) {
  std::vector<Entry> entries;
  for (int i = 0; i < rows.size(); ++i) {
    for (int j = 0; j < rows[i].size(); ++j) {
      if (rows[i][j] != 0) entries.push_back({i, j, rows[i][j]});
    }
  }
  const int columns = rows.empty() ? 0 : static_cast<int>(rows.front().size());
  return {static_cast<int>(rows.size()), columns, std::move(entries)};
}

int Matrix::find(int row, int column) const {
  const std::pair wanted(row, column);
  const auto found = std::partition_point(entries_.begin(), entries_.end(),
                                          [&](const Entry& e) { return position(e) < wanted; });
  if (found == entries_.end() || position(*found) != wanted) return -1;
  return static_cast<int>(found - entries_.begin());
}

Rational Matrix::at(int row, int column) const {
  const int place = find(row, column);
  return place < 0 ? Rational(0) : entries_[place].value;
}

Rational Matrix::largest_magnitude() const {
  Rational largest = 0;
  for (const Entry& entry : entries_) {
    if (abs(entry.value) > largest) largest = abs(entry.value);
  }
  return largest;
}

}  // namespace cm
