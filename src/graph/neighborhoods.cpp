#include "graph/neighborhoods.hpp"

#include <algorithm>
#include <numeric>

namespace cm {

std::vector<Bitset> neighborhoods(const Graph& graph) {
  std::vector<Bitset> rows;
  rows.reserve(graph.order());
  for (int v = 0; v < graph.order(); ++v) rows.emplace_back(graph.neighbors(v));
  return rows;
}

std::vector<int> ranks_by_degree(const Graph& graph) {
  std::vector<int> order(graph.order());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) {
    return graph.neighbors(a).size() < graph.neighbors(b).size();
  });
  std::vector<int> ranks(order.size());
  for (int place = 0; place < order.size(); ++place) ranks[order[place]] = place;
  return ranks;
}

std::vector<int> partners(const Sparsity& sparsity, int vertex) {
  const Graph& graph = sparsity.graph;
  const int split = sparsity.split.value_or(0);
  const std::size_t side = vertex < split ? split : graph.order() - split;
  std::size_t paths = 0;
  for (const int middle : graph.neighbors(vertex)) paths += graph.neighbors(middle).size();
  std::vector<int> found;
  if (paths >= side) {
    found.resize(side);
    std::iota(found.begin(), found.end(), vertex < split ? 0 : split);
  } else {
    for (const int middle : graph.neighbors(vertex)) {
      found.insert(found.end(), graph.neighbors(middle).begin(), graph.neighbors(middle).end());
    }
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
  }
  std::erase(found, vertex);
  return found;
}

std::vector<bool> usable_vertices(const Sparsity& sparsity) {
  std::vector<bool> usable(sparsity.graph.order());
  for (int v = 0; v < usable.size(); ++v) {
    usable[v] = !sparsity.split || !sparsity.graph.neighbors(v).empty();
  }
  for (const auto& set : sparsity.forbidden) {
    if (set.size() == 1) usable[set[0]] = false;
  }
  return usable;
}

int vertex_bound(const VertexSets& sets) {
  return sets.vertices().empty() ? 0 : std::ranges::max(sets.vertices()) + 1;
}

VertexSets in_dictionary_order(const VertexSets& sets) {
  std::vector<int> order(sets.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](int a, int b) { return std::ranges::lexicographical_compare(sets[a], sets[b]); });
  VertexSets sorted;
  sorted.reserve(sets.size(), sets.vertices().size());
  for (const int k : order) sorted.push_back(sets[k]);
  return sorted;
}

}  // namespace cm
