// Edge cover numbers: min Σ_k x_k subject to Σ_{k : {i,j} ⊆ V_k} x_k ≥ 1 for every edge {i,j},
// over x ≥ 0 (fractional) or x ∈ {0,1}. A graph without edges has the value 0.
// Both functions throw a Failure if an edge lies in no clique.
#pragma once

#include "graph/graph.hpp"
#include "graph/vertex_sets.hpp"

namespace cm {

double fractional_cover_number(const Graph& graph, const VertexSets& cliques);

struct CoverRange {
  int lower;
  int upper;
};

// lower == upper, unless the search ran out of wall-clock time.
CoverRange cover_number(const Graph& graph, const VertexSets& cliques, double seconds);

}  // namespace cm
