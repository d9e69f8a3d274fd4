// The commands of the program.
#pragma once

#include "base/error.hpp"
#include "base/stopwatch.hpp"
#include "cli/arguments.hpp"

namespace cm {

// Collective. The root prints the report.
ExitCode execute(Communicator& communicator, const Arguments& arguments, const Stopwatch& clock);

}  // namespace cm
