// FailureElection: picks the one failing rank that reports, with no help from the healthy ranks,
// which may be computing or stuck in a collective. A failing rank keeps quiet if it has already
// heard of a failure. Otherwise it tells all ranks, and reports unless a lower rank did so too.
#pragma once

#include <mpi.h>

namespace cm {

class FailureElection {
 public:
  // Collective.
  explicit FailureElection(MPI_Comm parent);
  FailureElection(const FailureElection&) = delete;
  FailureElection& operator=(const FailureElection&) = delete;
  ~FailureElection();

  // Takes a second or two. The job must end after it.
  bool stand();

 private:
  bool hears_from_below(int bound, double seconds);

  MPI_Comm comm_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace cm
