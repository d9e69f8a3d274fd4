// Agreement on errors: a step that fails on one rank fails in the same way on all of them.
#pragma once

#include <functional>

#include "base/error.hpp"
#include "solver/communicator.hpp"

namespace cm {

// An error that every rank has thrown, so the root can report it and the job can end in order.
struct AgreedError : Error {
  using Error::Error;
};

// The exception being handled, as an Error: a failed allocation is a LimitError, and a foreign
// exception a Failure. Call it only inside a catch block.
Error current_error();

// Collective: runs the step, which must not communicate. If it throws on any rank, every rank
// throws the error of the lowest such rank as an AgreedError.
void agree(Communicator& communicator, const std::function<void()>& local_step);

}  // namespace cm
