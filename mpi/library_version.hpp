// The name and version of the MPI library, which can be had without starting it.
#pragma once

#include <string>

namespace cm {

std::string mpi_library_version();

}  // namespace cm
