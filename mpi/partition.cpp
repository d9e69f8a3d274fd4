#include "mpi/partition.hpp"

#include <algorithm>
#include <cstddef>
#include <functional>
#include <queue>
#include <tuple>
#include <utility>

namespace cm {

std::vector<int> partition(std::span<const double> costs, int ranks) {
  std::vector<int> owners(costs.size(), 0);
  if (ranks <= 1) return owners;

  std::vector<std::pair<double, std::size_t>> costliest_first(costs.size());
  for (std::size_t k = 0; k < costs.size(); ++k) costliest_first[k] = {-costs[k], k};
  std::sort(costliest_first.begin(), costliest_first.end());

  // Work, then the number of cliques, which spreads those that cost nothing, then the rank.
  using Load = std::tuple<double, std::size_t, int>;
  std::priority_queue<Load, std::vector<Load>, std::greater<>> loads;
  for (int rank = 0; rank < ranks; ++rank) loads.emplace(0.0, 0, rank);
  for (const auto& entry : costliest_first) {
    const std::size_t k = entry.second;
    const auto [work, cliques, rank] = loads.top();
    loads.pop();
    loads.emplace(work + costs[k], cliques + 1, rank);
    owners[k] = rank;
  }
  return owners;
}

}  // namespace cm
