#include "solver/linking_entries.hpp"

#include <algorithm>

#include "base/real.hpp"

namespace cm {

template <class Real>
LinkingEntries<Real>::LinkingEntries(int order, const RowSets& cliques)
    : cliques_(cliques), column_starts_(order + 1) {
  std::vector<std::vector<int>> cliques_of_row(order);
  for (std::size_t k = 0; k < cliques.size(); ++k) {
    for (const int row : cliques[k]) cliques_of_row[row].push_back(static_cast<int>(k));
  }
  std::vector<int> last_column(order, -1);
  for (int column = 0; column < order; ++column) {
    for (const int k : cliques_of_row[column]) {
      for (auto row = cliques[k].rbegin(); row != cliques[k].rend() && *row >= column; ++row) {
        if (last_column[*row] != column) rows_.push_back(*row);
        last_column[*row] = column;
      }
    }
    std::sort(rows_.begin() + column_starts_[column], rows_.end());
    column_starts_[column + 1] = rows_.size();
  }
  rows_.shrink_to_fit();
  values_.resize(rows_.size());
}

template <class Real>
void LinkingEntries<Real>::clear() {
  std::fill(values_.begin(), values_.end(), Real(0.0));
}

template <class Real>
void LinkingEntries<Real>::add(int clique, const Real* term) {
  const std::span<const int> rows = cliques_[clique];
  const std::lock_guard lock(mutex_);
  for (std::size_t j = 0; j < rows.size(); ++j, term += rows.size()) {
    const int* place = rows_.data() + column_starts_[rows[j]];
    const int* end = rows_.data() + column_starts_[rows[j] + 1];
    for (std::size_t i = j; i < rows.size(); ++i, ++place) {
      if (*place != rows[i]) place = std::lower_bound(place, end, rows[i]);
      values_[place - rows_.data()] += term[i];
    }
  }
}

template <class Real>
std::vector<LinkingPlace> LinkingEntries<Real>::places() const {
  std::vector<LinkingPlace> places;
  places.reserve(rows_.size());
  for (std::size_t column = 0; column + 1 < column_starts_.size(); ++column) {
    for (std::size_t e = column_starts_[column]; e < column_starts_[column + 1]; ++e) {
      places.push_back({static_cast<int>(column), rows_[e]});
    }
  }
  return places;
}

template class LinkingEntries<double>;
template class LinkingEntries<DoubleDouble>;

}  // namespace cm
