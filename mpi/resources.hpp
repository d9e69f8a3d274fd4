// Resources: one rank's share of the cores and the memory of its node.
#pragma once

#include "solver/communicator.hpp"

namespace cm {

struct Resources {
  int threads = 1;
  double memory_bytes = 0;
  int ranks_on_node = 1;
};

// Collective. Heeds affinity masks, cgroups, Slurm's variables, OMP_NUM_THREADS and the process's
// own limits. The threads of a node's ranks exceed its usable cores only if the ranks alone do.
Resources rank_resources(Communicator& communicator);

// What `ulimit -v` and `ulimit -d` leave to this process, or infinity.
double free_address_space();

// The most memory that this process has had resident.
double peak_memory_bytes();

}  // namespace cm
