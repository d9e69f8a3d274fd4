// Mumps: the owner of a MUMPS instance for a positive definite matrix whose entries are spread
// over the ranks. Every member is collective, and an error is thrown on every rank.
#pragma once

#include <dmumps_c.h>
#include <mpi.h>

#include <memory>
#include <span>
#include <vector>

#include "solver/linking_entries.hpp"

namespace cm {

class Mumps {
 public:
  // Analyzes the pattern. `places` are those of this rank, and may repeat.
  Mumps(MPI_Comm comm, int order, std::span<const LinkingPlace> places);

  // `values` are in step with the places. False if a pivot is not positive.
  bool factor(std::span<double> values);
  // Reads and writes the right sides on the root only.
  void solve(std::span<double> right_sides);

 private:
  struct Release {
    int exceptions_at_start;
    void operator()(DMUMPS_STRUC_C* instance) const;
  };

  // ICNTL and INFOG, numbered as in the MUMPS manual.
  MUMPS_INT& control(int number) { return instance_->icntl[number - 1]; }
  MUMPS_INT info(int number) const { return instance_->infog[number - 1]; }
  void run(int job);
  void check() const;

  std::vector<MUMPS_INT> rows_;
  std::vector<MUMPS_INT> columns_;
  std::unique_ptr<DMUMPS_STRUC_C, Release> instance_;
};

}  // namespace cm
