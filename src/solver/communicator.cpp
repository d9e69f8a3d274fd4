#include "solver/communicator.hpp"

#include <stdexcept>

namespace cm {
namespace {

class SoleDealer final : public Dealer {
 public:
  explicit SoleDealer(std::size_t count) : count_(count) {}
  std::optional<std::size_t> next() override {
    if (dealt_ == count_) return std::nullopt;
    return dealt_++;
  }

 private:
  std::size_t count_;
  std::size_t dealt_ = 0;
};

}  // namespace

void Communicator::send(int /*to*/, const std::string& /*message*/) {
  throw std::logic_error("a job of one rank has no rank to send to");
}

std::string Communicator::receive(int /*from*/) {
  throw std::logic_error("a job of one rank has no rank to receive from");
}

std::unique_ptr<Dealer> Communicator::deal(std::size_t count) {
  return std::make_unique<SoleDealer>(count);
}

}  // namespace cm
