// Communicator: all that the solver knows of the other ranks. The base class is a job of one rank.
// Only a rank's main thread may call it.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/real.hpp"
#include "solver/linking_system.hpp"

namespace cm {

// Hands out the tickets 0 … count−1, each once, to the ranks as they ask. Every rank must call
// next() until it returns nothing.
class Dealer {
 public:
  virtual ~Dealer() = default;
  virtual std::optional<std::size_t> next() = 0;
  // Answers waiting ranks without blocking. Call it often during long work.
  virtual void serve() {}
};

class Communicator {
 public:
  virtual ~Communicator() = default;
  virtual int rank() const { return 0; }
  virtual int size() const { return 1; }
  bool is_root() const { return rank() == 0; }

  // Collective and in place. Every rank gets the same bits.
  virtual void sum(std::span<double> /*values*/) {}
  virtual void sum(std::span<DoubleDouble> /*values*/) {}
  virtual void max(std::span<double> /*values*/) {}
  // Collective: the root's values replace those of the other ranks.
  virtual void broadcast(std::span<std::byte> /*bytes*/) {}
  // Collective: the message of each rank, in rank order, on every rank.
  virtual std::vector<std::string> all_gather(const std::string& message) { return {message}; }

  // Between two different ranks. A send returns once the receiver has asked for the message, so
  // that senders cannot fill the receiver's memory.
  virtual void send(int to, const std::string& message);
  virtual std::string receive(int from);

  // Collective.
  virtual std::unique_ptr<Dealer> deal(std::size_t count);
  // Collective: a sparse linking system that is factored across the ranks, or null if there is
  // only one. `cliques` lists the rows that each of this rank's cliques touches.
  virtual std::unique_ptr<LinkingSystem<double>> distributed_linking_system(
      int /*order*/, const RowSets& /*cliques*/) {
    return nullptr;
  }

  // The payload that this rank has handed to the network so far.
  virtual double bytes_sent() const { return 0; }
};

}  // namespace cm
