// Sparsity: which sets of vertices can be nonzero together. It is the paper's ideal I_E, generated
// by the products x_i x_j over the nonedges, with the monomials of any degree that its last
// section allows.
#pragma once

#include <optional>
#include <vector>

#include "graph/graph.hpp"

namespace cm {

struct Sparsity {
  Graph graph;
  // For the nonnegative rank the graph is bipartite, with the vertices below `split` on one side.
  // Vertices of one side are then compatible without an edge, and only sets that meet both sides
  // count as cliques.
  std::optional<int> split;
  // Sorted sets of one vertex, or of three or more, whose product vanishes.
  std::vector<std::vector<int>> forbidden;

  bool compatible(int a, int b) const {
    return a == b || (split && (a < *split) == (b < *split)) || graph.has_edge(a, b);
  }
};

}  // namespace cm
