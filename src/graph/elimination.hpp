// Elimination: an order in which to remove the vertices, each time joining the neighbors that are
// left. The fronts C_j = {j} ∪ later[j] are cliques of a chordal extension of the graph, and they
// are the pattern of the Cholesky factor of a matrix with this graph.
#pragma once

#include <optional>
#include <vector>

#include "graph/bitset.hpp"

namespace cm {

struct Elimination {
  std::vector<int> vertex_at;  // by step
  std::vector<int> step_of;    // by vertex
  // For each step the sorted later steps in its front. The first of them is its parent.
  std::vector<std::vector<int>> later;
};

// Takes a vertex whose neighbors are a clique where there is one, so that a chordal graph gains no
// edge, and otherwise one of minimum degree. Nothing if the fill takes over a few seconds of work.
std::optional<Elimination> eliminate(std::vector<Bitset> neighborhoods);

}  // namespace cm
