// A job whose rank r does what letter r of the argument says: f fails, l fails half a second
// late, w waits in a collective, and c computes without ever calling MPI.
#include <chrono>
#include <thread>

#include "mpi/signals.hpp"
#include "mpi/world.hpp"

int main(int argc, char** argv) {
  const cm::StopSignals signals;
  cm::World world(argc, argv);
  cm::Communicator& ranks = world.communicator();
  const char part = argv[1][ranks.rank()];
  try {
    // Unwinding past MUMPS must not wait for the other ranks.
    const auto system = ranks.distributed_linking_system(5, {});
    if (part == 'l') std::this_thread::sleep_for(std::chrono::milliseconds(500));
    if (part == 'f' || part == 'l') throw cm::LimitError("planned");
    if (part == 'c') std::this_thread::sleep_for(std::chrono::minutes(2));
    ranks.all_gather("");
  } catch (const cm::Error& error) {
    world.fail(error);
  }
}
