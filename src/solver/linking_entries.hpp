// LinkingEntries: one rank's part of a sparse linking matrix, the sum of its cliques' terms on the
// union of their patterns. Its size does not grow with the number of cliques that overlap.
#pragma once

#include <cstddef>
#include <mutex>
#include <span>
#include <vector>

#include "solver/linking_rows.hpp"

namespace cm {

struct LinkingPlace {
  int column;
  int row;  // at least `column`
  bool operator==(const LinkingPlace&) const = default;
  bool operator<(const LinkingPlace& other) const {
    return column != other.column ? column < other.column : row < other.row;
  }
};

template <class Real>
class LinkingEntries {
 public:
  LinkingEntries(int order, const RowSets& cliques);

  // As in LinkingSystem.
  void clear();
  void add(int clique, const Real* term);

  // Sorted, and in step with values().
  std::vector<LinkingPlace> places() const;
  std::span<const Real> values() const { return values_; }

 private:
  LinkingRows cliques_;
  std::vector<std::size_t> column_starts_;
  std::vector<int> rows_;
  std::vector<Real> values_;
  std::mutex mutex_;
};

}  // namespace cm
