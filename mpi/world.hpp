// World: the processes of one job. It starts and ends MPI, and ends the job when a rank fails.
#pragma once

#include <memory>

#include "base/error.hpp"
#include "solver/communicator.hpp"

namespace cm {

class World {
 public:
  // Starts MPI under a launcher (mpirun, or srun with PMI or PMIx). Otherwise the job is this one
  // process, and MPI's slow start is skipped. If a launcher started several copies that cannot
  // reach each other, they end here with one message and the exit code of bad input.
  World(int& argc, char**& argv);
  World(const World&) = delete;
  World& operator=(const World&) = delete;
  // Collective.
  ~World();

  Communicator& communicator() { return *communicator_; }

  // Ends all ranks with the error's exit code, whatever they are doing. However many ranks call
  // this, one of them prints `cliquemoment: error: …`. Call it from the main thread.
  [[noreturn]] void fail(const Error& error);

 private:
  class Session;
  std::unique_ptr<Session> session_;  // null without a launcher
  std::unique_ptr<Communicator> communicator_;
};

}  // namespace cm
