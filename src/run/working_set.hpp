// The working set of clique generation: how it starts, and which cliques enter and leave it.
// Each clique's feasible set is a cone, so some optimum uses no more cliques than there are rows.
#pragma once

#include "run/run_state.hpp"

namespace cm {

// How many violated cliques are worth finding before the next solve.
std::size_t entry_quota(const Job& job);

// The next pass prices violated cliques first, then those never priced, then the nearest misses.
double priority_of(Verdict verdict, double reduced_cost);

// Sets up the first round.
void start_working_set(const Job& job, RunState& state);

// After a pass that found violated cliques: they enter, and idle ones leave.
void exchange_cliques(const Job& job, RunState& state);

// After the lowest level is solved: goes to the model's level, with the cliques that carry mass.
void raise_level(const Job& job, RunState& state);

}  // namespace cm
