// LinkingRows: a rank's RowSets, copied, so that a linking system may outlive the caller's lists.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "solver/linking_system.hpp"

namespace cm {

class LinkingRows {
 public:
  explicit LinkingRows(const RowSets& cliques) : starts_(cliques.size() + 1) {
    for (std::size_t k = 0; k < cliques.size(); ++k) {
      starts_[k + 1] = starts_[k] + cliques[k].size();
    }
    rows_.reserve(starts_.back());
    for (const auto rows : cliques) rows_.insert(rows_.end(), rows.begin(), rows.end());
  }

  std::span<const int> operator[](std::size_t clique) const {
    return {rows_.data() + starts_[clique], rows_.data() + starts_[clique + 1]};
  }

 private:
  std::vector<std::size_t> starts_;
  std::vector<int> rows_;
};

}  // namespace cm
