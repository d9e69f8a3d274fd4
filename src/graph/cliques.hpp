// The maximal cliques V₁ … V_p of a sparsity pattern. The variety of its ideal is the union of the
// coordinate subspaces ℝ^{V_k}, so each of them carries one measure.
#pragma once

#include <cstddef>

#include "base/limits.hpp"
#include "graph/sparsity.hpp"
#include "graph/vertex_sets.hpp"

namespace cm {

namespace limits {
inline constexpr std::size_t clique_vertices = 250'000'000;  // Σ |V_k|
}  // namespace limits

// With `split`, the maximal bicliques with both sides nonempty. Otherwise the maximal sets that
// contain no nonedge and no forbidden set: an isolated vertex is one, and so is the empty set when
// no vertex is allowed. They come in dictionary order, on which result files depend.
// Throws a LimitError, before it has used much memory, if there are more than `limit`.
VertexSets maximal_cliques(const Sparsity& sparsity, std::size_t limit = limits::cliques);

}  // namespace cm
