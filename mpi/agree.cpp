#include "mpi/agree.hpp"

#include <exception>
#include <new>
#include <string>

namespace cm {

Error current_error() {
  try {
    throw;
  } catch (const Error& error) {
    return error;
  } catch (const std::bad_alloc&) {
    return LimitError("out of memory");
  } catch (const std::exception& error) {
    return Failure(error.what());
  } catch (...) {
    return Failure("an unknown exception was thrown");
  }
}

void agree(Communicator& communicator, const std::function<void()>& local_step) {
  std::string outcome;  // nothing, or the exit code as one byte and then the message
  try {
    local_step();
  } catch (...) {
    const Error error = current_error();
    outcome = static_cast<char>(error.code()) + std::string(error.what());
  }
  double failures = outcome.empty() ? 0 : 1;
  communicator.sum(std::span(&failures, 1));
  if (failures == 0) return;

  const std::vector<std::string> outcomes = communicator.all_gather(outcome);
  int rank = 0;
  while (outcomes[rank].empty()) ++rank;
  const std::string place = rank == 0 ? "" : "on rank " + std::to_string(rank) + ": ";
  throw AgreedError(static_cast<ExitCode>(outcomes[rank][0]), place + outcomes[rank].substr(1));
}

}  // namespace cm
