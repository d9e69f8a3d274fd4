// Partition: the cliques dealt to the ranks, costliest first, each to the rank with the least work
// so far. The largest load is within 4/3 of the least possible (Graham, 1969).
#pragma once

#include <span>
#include <vector>

namespace cm {

// The rank of each cost. Ties are broken by position, so every rank computes the same answer.
std::vector<int> partition(std::span<const double> costs, int ranks);

}  // namespace cm
