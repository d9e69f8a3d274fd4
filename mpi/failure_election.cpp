#include "mpi/failure_election.hpp"

#include <chrono>
#include <thread>

namespace cm {
namespace {

constexpr double arrival_seconds = 0.05;  // to take in what has been sent earlier
constexpr double crossing_seconds = 1;    // for announcements that cross on the way

}  // namespace

FailureElection::FailureElection(MPI_Comm parent) {
  MPI_Comm_dup(parent, &comm_);
  MPI_Comm_set_errhandler(comm_, MPI_ERRORS_RETURN);
  MPI_Comm_rank(comm_, &rank_);
  MPI_Comm_size(comm_, &size_);
}

FailureElection::~FailureElection() {
  MPI_Comm_free(&comm_);
}

bool FailureElection::stand() {
  if (size_ == 1) return true;
  // Higher ranks listen for longer, so that few announce when all fail at once.
  if (hears_from_below(size_, arrival_seconds + crossing_seconds * rank_ / size_)) return false;
  for (int other = 0; other < size_; ++other) {
    if (other == rank_) continue;
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Isend(nullptr, 0, MPI_BYTE, other, 0, comm_, &request);
    MPI_Request_free(&request);
  }
  return !hears_from_below(rank_, crossing_seconds);
}

// Counts polls instead of reading the clock, so that a starved process still listens in full.
bool FailureElection::hears_from_below(int bound, double seconds) {
  for (int poll = 0; poll < seconds * 1000; ++poll) {
    int arrived = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, 0, comm_, &arrived, &status);
    if (arrived == 0) {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
      continue;
    }
    if (status.MPI_SOURCE < bound) return true;
    MPI_Recv(nullptr, 0, MPI_BYTE, status.MPI_SOURCE, 0, comm_, MPI_STATUS_IGNORE);
  }
  return false;
}

}  // namespace cm
