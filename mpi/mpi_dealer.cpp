#include "mpi/mpi_dealer.hpp"

#include <cstdint>
#include <optional>
#include <utility>

namespace cm {
namespace {

// A ticket that waits in a busy rank's hand cannot go to an idle one, so ranks ask ahead only
// while this many tickets remain for each.
constexpr std::size_t plenty = 4;

// A receive that has been started, and is withdrawn if its owner goes first.
class Receive {
 public:
  Receive() = default;
  Receive(const Receive&) = delete;
  Receive& operator=(const Receive&) = delete;
  ~Receive() {
    if (request_ == MPI_REQUEST_NULL) return;
    MPI_Cancel(&request_);
    MPI_Wait(&request_, MPI_STATUS_IGNORE);
  }

  void start(MPI_Comm comm, int from, int tag) {
    MPI_Irecv(&value_, 1, MPI_UINT64_T, from, tag, comm, &request_);
  }
  bool has_arrived() {
    int arrived = 0;
    MPI_Request_get_status(request_, &arrived, MPI_STATUS_IGNORE);
    return arrived != 0;
  }
  std::uint64_t wait() {
    MPI_Wait(&request_, MPI_STATUS_IGNORE);
    return value_;
  }

 private:
  MPI_Request request_ = MPI_REQUEST_NULL;
  std::uint64_t value_ = 0;
};

void send_number(MpiCommunicator& communicator, std::uint64_t number, int to, int tag) {
  MPI_Send(&number, 1, MPI_UINT64_T, to, tag, communicator.handle());
  communicator.count_sent(sizeof number);
}

// A request is the asking rank's number. A ticket of `count` or more dismisses that rank.
class RootDealer final : public Dealer {
 public:
  RootDealer(MpiCommunicator& communicator, std::size_t count, int tag)
      : communicator_(communicator),
        count_(count),
        tag_(tag),
        following_(communicator.size()),
        workers_(communicator.size() - 1) {
    listen();
  }

  std::optional<std::size_t> next() override {
    serve();
    const std::size_t ticket = std::exchange(started_, true) ? following_++ : 0;
    if (ticket < count_) return ticket;
    while (workers_ > 0) answer();
    return std::nullopt;
  }

  void serve() override {
    while (workers_ > 0 && request_.has_arrived()) answer();
  }

 private:
  void listen() {
    if (workers_ > 0) request_.start(communicator_.handle(), MPI_ANY_SOURCE, tag_);
  }

  void answer() {
    const int worker = static_cast<int>(request_.wait());
    if (following_ >= count_) --workers_;
    send_number(communicator_, following_++, worker, tag_);
    listen();
  }

  MpiCommunicator& communicator_;
  std::size_t count_;
  int tag_;
  std::size_t following_;
  int workers_;
  bool started_ = false;
  Receive request_;
};

class WorkerDealer final : public Dealer {
 public:
  WorkerDealer(MpiCommunicator& communicator, std::size_t count, int tag)
      : communicator_(communicator), count_(count), tag_(tag) {}

  std::optional<std::size_t> next() override {
    if (dismissed_) return std::nullopt;
    std::size_t ticket = communicator_.rank();
    if (std::exchange(started_, true) || ticket >= count_) {
      if (!asked_) ask();
      ticket = answer_.wait();
      asked_ = false;
    }
    dismissed_ = ticket >= count_;
    if (dismissed_) return std::nullopt;
    if (count_ - ticket > plenty * communicator_.size()) ask();
    return ticket;
  }

  // Some networks move a message only while its sender is inside MPI.
  void serve() override {
    if (asked_) answer_.has_arrived();
  }

 private:
  void ask() {
    answer_.start(communicator_.handle(), 0, tag_);
    send_number(communicator_, communicator_.rank(), 0, tag_);
    asked_ = true;
  }

  MpiCommunicator& communicator_;
  std::size_t count_;
  int tag_;
  bool started_ = false;
  bool asked_ = false;
  bool dismissed_ = false;
  Receive answer_;
};

}  // namespace

std::unique_ptr<Dealer> make_mpi_dealer(MpiCommunicator& communicator, std::size_t count, int tag) {
  if (communicator.is_root()) return std::make_unique<RootDealer>(communicator, count, tag);
  return std::make_unique<WorkerDealer>(communicator, count, tag);
}

}  // namespace cm
