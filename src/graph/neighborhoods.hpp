// Neighborhoods N(v) and N(N(v)), and the other views of a graph that the searches share.
#pragma once

#include <vector>

#include "graph/bitset.hpp"
#include "graph/graph.hpp"
#include "graph/sparsity.hpp"
#include "graph/vertex_sets.hpp"

namespace cm {

std::vector<Bitset> neighborhoods(const Graph& graph);

// For each vertex, its place when the vertices are sorted by degree and then by number.
std::vector<int> ranks_by_degree(const Graph& graph);

// With `split`: sorted vertices of this vertex's side, without itself, among which are all that
// share a neighbor with it. It is the whole side where that is quicker to list.
std::vector<int> partners(const Sparsity& sparsity, int vertex);

// For each vertex, whether it can be in a clique: it is not forbidden, nor isolated with `split`.
std::vector<bool> usable_vertices(const Sparsity& sparsity);

// For each vertex below `order`, the increasing indices of the sets that hold it.
template <class Sets>
std::vector<std::vector<int>> sets_by_vertex(const Sets& sets, int order) {
  std::vector<std::vector<int>> holders(order);
  for (int k = 0; k < sets.size(); ++k) {
    for (const int vertex : sets[k]) holders[vertex].push_back(k);
  }
  return holders;
}

// One more than the highest vertex in any set.
int vertex_bound(const VertexSets& sets);

VertexSets in_dictionary_order(const VertexSets& sets);

}  // namespace cm
