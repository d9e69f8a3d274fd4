// The Dealer over MPI. Rank r starts with ticket r, and the root hands out the rest on request.
// It uses plain messages, because one-sided MPI stalls or fails on many networks.
#pragma once

#include <cstddef>
#include <memory>

#include "mpi/mpi_communicator.hpp"

namespace cm {

// Successive deals must differ in their tag, since a rank may be one deal ahead of the root.
std::unique_ptr<Dealer> make_mpi_dealer(MpiCommunicator& communicator, std::size_t count, int tag);

}  // namespace cm
