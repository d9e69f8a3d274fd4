// The library's three calls on any communicator. They throw as those of run/run.hpp do.
#pragma once

#include <string>

#include "cliquemoment/cliquemoment.hpp"
#include "solver/communicator.hpp"

namespace cliquemoment::detail {

Result solve_on(cm::Communicator& communicator, const Problem& problem, const Options& options);
Result resume_on(cm::Communicator& communicator, const std::string& checkpoint,
                 const Options& options);
Result verify_on(cm::Communicator& communicator, const std::string& result);

}  // namespace cliquemoment::detail
