// Orbits: the classes {π(V) : π ∈ G} of vertex sets under a group G of automorphisms of a matrix.
// The proof checker relies on this file, so it does not use nauty.
#pragma once

#include <span>
#include <vector>

#include "base/matrix.hpp"
#include "graph/vertex_sets.hpp"

namespace cm {

// Whether this is a permutation of the vertices that keeps every entry. With `bipartite`, vertex
// rows() + j is column j, and the two sides must be kept or wholly swapped.
bool is_automorphism(const Matrix& matrix, bool bipartite, std::span<const int> permutation);

// For each set, the lowest index in its orbit. The sets are in dictionary order.
// Throws a Failure if the image of a set is not in the list.
std::vector<int> orbit_representatives(const VertexSets& sets,
                                       const std::vector<std::vector<int>>& generators);

}  // namespace cm
