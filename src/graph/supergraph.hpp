// Supergraphs: sets Ṽ₁ … Ṽ_q such that every maximal clique V_k lies in some Ṽ_l. One measure on
// each gives the paper's merged hierarchy, between the dense one and the ideal-sparse one.
// Every list is returned in dictionary order.
#pragma once

#include <cstddef>

#include "graph/graph.hpp"
#include "graph/sparsity.hpp"
#include "graph/vertex_sets.hpp"

namespace cm {

// The maximal cliques of a minimum-degree chordal extension of the compatibility graph. With
// `split` each side counts as complete, and isolated vertices and one-sided sets are left out.
VertexSets chordal_cliques(const Sparsity& sparsity);

// The maximal cliques, or bicliques, once the edges have been added.
VertexSets supergraph_cliques(const Sparsity& sparsity, const Graph& extra_edges);

// At most `max_sets` unions of the sets, chosen greedily by the cost C(|V| + 2t, 2t)³ at level t.
// A set that comes to lie in a union is dropped.
VertexSets merge_cliques(const VertexSets& sets, std::size_t max_sets, int level);

// Whether every maximal clique lies in one of the sets.
bool covers_cliques(const Sparsity& sparsity, const VertexSets& sets);

}  // namespace cm
