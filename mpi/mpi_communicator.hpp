// MpiCommunicator: the solver's Communicator over a private duplicate of an MPI communicator.
#pragma once

#include <mpi.h>

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "solver/communicator.hpp"

namespace cm {

class MpiCommunicator final : public Communicator {
 public:
  // MPI counts in int, so longer messages travel in pieces.
  static constexpr std::size_t default_piece_bytes = std::size_t{1} << 28;

  // Collective, as is the destructor. MPI must have been started.
  explicit MpiCommunicator(MPI_Comm parent, std::size_t piece_bytes = default_piece_bytes);
  MpiCommunicator(const MpiCommunicator&) = delete;
  MpiCommunicator& operator=(const MpiCommunicator&) = delete;
  ~MpiCommunicator() override;

  int rank() const override { return rank_; }
  int size() const override { return size_; }
  MPI_Comm handle() const { return comm_; }

  void sum(std::span<double> values) override;
  void sum(std::span<DoubleDouble> values) override;
  // A NaN on any rank gives NaN.
  void max(std::span<double> values) override;
  void broadcast(std::span<std::byte> bytes) override;
  std::vector<std::string> all_gather(const std::string& message) override;
  void send(int to, const std::string& message) override;
  std::string receive(int from) override;
  // The root's last next() waits until every rank has run out of tickets. Until then no rank may
  // wait for another, in send(), receive() or a collective.
  std::unique_ptr<Dealer> deal(std::size_t count) override;
  std::unique_ptr<LinkingSystem<double>> distributed_linking_system(
      int order, const RowSets& cliques) override;

  double bytes_sent() const override { return bytes_sent_; }
  // For code that sends through handle().
  void count_sent(std::size_t bytes) { bytes_sent_ += static_cast<double>(bytes); }

 private:
  template <class T>
  void reduce(std::span<T> values, MPI_Datatype type, MPI_Op operation);
  void broadcast_from(int root, std::span<std::byte> bytes);

  MPI_Comm comm_ = MPI_COMM_NULL;
  MPI_Datatype double_double_ = MPI_DATATYPE_NULL;
  MPI_Op double_double_sum_ = MPI_OP_NULL;
  MPI_Op strict_max_ = MPI_OP_NULL;
  int rank_ = 0;
  int size_ = 1;
  std::size_t piece_bytes_;
  double bytes_sent_ = 0;
  unsigned deals_ = 0;
};

}  // namespace cm
