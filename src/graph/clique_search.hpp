// The searches behind maximal_cliques. Each meets every maximal set once, and stores none.
#pragma once

#include <functional>
#include <span>

#include "graph/bitset.hpp"
#include "graph/sparsity.hpp"

namespace cm {

// The set is the union of an unsorted list and a bitset, so that counting never has to build it.
using CliqueVisitor = std::function<void(std::span<const int>, const Bitset&)>;

// Without `split`: Bron and Kerbosch's search with Tomita's pivot, extended to forbidden sets.
void visit_maximal_cliques(const Sparsity& sparsity, const CliqueVisitor& visit);

// With `split`: Kuznetsov's Close-by-One search over the intersections of neighborhoods.
void visit_maximal_bicliques(const Sparsity& sparsity, const CliqueVisitor& visit);

}  // namespace cm
